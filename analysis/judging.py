"""Whether a result agrees with a reference, and whether it meets a tolerance."""

from dataclasses import replace
from uuid import uuid4

from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.units import Unit
from .conformity import assess
from .evaluation import Evaluation
from .tolerance import parse_tolerance, value_in
from .typed import parse_quantity
from .uncertain import Source, Uncertain, combine, covariance
from .verdicts import Comparison

THRESHOLD = 2.0
MAX_THRESHOLD = 100


def judge(
    evaluation: Evaluation,
    *,
    reference: str | float | None = None,
    tolerance: str | None = None,
    threshold: float | None = None,
    strict: bool = False,
) -> Evaluation:
    """`strict`: a score equal to the threshold is not compatible."""
    _threshold(threshold)
    if reference is not None:
        expected = parse_quantity(str(reference), "reference", evaluation.unit)
        comparison = compare(evaluation, expected, strict=strict, threshold=threshold)
        notices = (*evaluation.notices, *expected.notices)
        evaluation = replace(evaluation, comparison=comparison, notices=notices)
    if tolerance is not None:
        limits = parse_tolerance(str(tolerance), evaluation.unit)
        evaluation = replace(evaluation, conformity=assess(evaluation, limits))
    return evaluation


def check_judging(
    unit: Unit,
    *,
    reference: str | float | None = None,
    tolerance: str | None = None,
    threshold: float | None = None,
) -> None:
    """Refuse, before anything is measured, what `judge` could not read."""
    _threshold(threshold)
    if reference is not None:
        _expressed_in(parse_quantity(str(reference), "reference", unit), unit)
    if tolerance is not None:
        parse_tolerance(str(tolerance), unit)


def compare(
    result: Evaluation, reference: Evaluation, *, strict: bool, threshold: float | None = None
) -> Comparison:
    """The normalised error, which is the z-score when one of the two is exact."""
    from_draws = False
    # The draws of two results say nothing of an error that they share.
    if not covariance(result.estimate, reference.estimate):
        from_draws = _fails(result) or _fails(reference)
        result, reference = as_drawn(result), as_drawn(reference)
    limit, other = _threshold(threshold), _expressed_in(reference, result.unit)
    bias = result.estimate.value - other.value
    u = combine(bias, [(1.0, result.estimate), (-1.0, other)]).u
    if not u:
        raise InputError(
            _(
                "The difference between the two values has no uncertainty, so it cannot be "
                "judged. Give at least one uncertainty, as in 340 ± 2 m/s."
            )
        )
    score = abs(bias) / u
    # Float noise must not decide a score that is exactly the threshold.
    noise = 1e-9 + 4e-16 * abs(other.value) / u
    compatible = not strict if abs(score - limit) < min(noise, 1e-3) else score < limit
    own, has_zero = result.estimate, not result.unit.offset
    return Comparison(
        other,
        bias,
        u,
        score,
        limit,
        compatible,
        spread=result.series.type_a.s if result.series else None,
        relative_bias=bias / abs(other.value) if other.value and has_zero else None,
        relative_u=own.u / abs(own.value) if own.value and has_zero else None,
        from_draws=from_draws,
    )


def as_drawn(evaluation: Evaluation) -> Evaluation:
    """With the mean and u of its draws, where they showed that first order fails."""
    drawn = evaluation.monte_carlo
    if not drawn or not _fails(evaluation):
        return evaluation
    value, u = drawn.mean, drawn.u
    if drawn.unstable:  # such a u would make any reference compatible
        low, high = drawn.interval_95
        value, u = (low + high) / 2, (high - low) / 4
    return replace(evaluation, estimate=Uncertain(value, {Source(uuid4().hex, "Monte Carlo"): u}))


def _fails(evaluation: Evaluation) -> bool:
    codes = {notice.code for notice in evaluation.notices}
    return evaluation.monte_carlo is not None and "first-order-fails" in codes


def _expressed_in(reference: Evaluation, unit: Unit) -> Uncertain:
    own = reference.unit if reference.unit.symbol else unit
    value = value_in(reference.estimate.value, own, unit)
    return combine(value, [(own.factor_to(unit), reference.estimate)])


def _threshold(threshold: float | None) -> float:
    if threshold is None:
        return THRESHOLD
    if not 0 < threshold <= MAX_THRESHOLD:
        raise InputError(
            _("The threshold must be above 0 and at most {limit}. Try 2.", limit=MAX_THRESHOLD)
        )
    return float(threshold)
