"""Whether a result agrees with a reference."""

from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from .evaluation import Comparison, Evaluation
from .uncertain import combine


def compare(
    result: Evaluation, reference: Evaluation, *, strict: bool, threshold: float = 2.0
) -> Comparison:
    """The normalised error, which is the z-score when one of the two is exact."""
    unit = reference.unit if reference.unit.symbol else result.unit
    factor = unit.factor_to(result.unit)
    value = reference.estimate.value
    if result.unit.offset or not unit.offset or result.unit.symbol == "K":
        value = unit.convert(value, result.unit)
    else:
        value *= factor  # the result is a difference of temperatures, so the reference is one too
    other = combine(value, [(factor, reference.estimate)])
    difference = combine(result.estimate.value - value, [(1.0, result.estimate), (-1.0, other)])
    if not difference.u:
        raise InputError(
            _(
                "The difference between the two values has no uncertainty, so it cannot be "
                "judged. Give at least one uncertainty, as in 340 ± 2 m/s."
            )
        )
    score = abs(difference.value) / difference.u
    level = round(score, 9)  # float noise must not decide a score that is exactly the threshold
    compatible = level < threshold if strict else level <= threshold
    return Comparison(other, difference.value, difference.u, score, threshold, compatible)
