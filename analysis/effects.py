"""Further type B sources on a quantity, and the correction of its known errors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..vocabulary.accuracy import Accuracy
from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit
from .effect_facts import Contribution, Correction, Statement
from .evaluation import Evaluation
from .loading import correct_loading, read_loading
from .source_words import tidy
from .statements import (
    RELATIVE,
    apply_statements,
    read_statements,
    refuse_ratio,
    source_terms,
)
from .typed import Typed, parse_quantity, read_typed, read_wordings
from .uncertain import Uncertain, combine


@dataclass(frozen=True)
class Effects:
    key: str = ""
    unit: Unit | None = None  # of the sources and the offset
    sources: tuple[Statement, ...] = ()
    offset: Uncertain | None = None  # what the instrument reads in excess
    gain: Uncertain | None = None  # reading over true value
    certificate: Typed | None = None  # a correction to add, in `unit`
    loading: Evaluation | None = None  # the voltmeter's resistance

    def __bool__(self) -> bool:
        return any((self.sources, self.offset, self.gain, self.certificate, self.loading))


def read_effects(
    unit: Unit,
    *,
    key: str,
    sources: Sequence[str | float] = (),
    offset: str | float | None = None,
    gain: str | float | None = None,
    certificate: str | float | None = None,
    loading: str | float | None = None,
) -> Effects:
    """Check all that can be checked without readings. One `key` gives the same sources."""
    texts = [sources] if isinstance(sources, str) else sources
    return Effects(
        key,
        unit,
        tuple(statement for text in texts for statement in _read_source(text, unit)),
        None if offset is None else _read_offset(offset, unit, key),
        None if gain is None else _read_gain(gain, unit, key),
        None if certificate is None else _read_certificate(certificate, unit),
        None if loading is None else read_loading(str(loading), unit, f"{key}/loading"),
    )


def apply_effects(evaluation: Evaluation, effects: Effects) -> Evaluation:
    """The sources, then the certificate, the offset, the gain and the loading."""
    if not effects:
        return evaluation
    if effects.unit and effects.unit.factor_to(evaluation.unit) != 1:
        raise InputError(_("The sources and corrections were read for another unit."))
    if evaluation.derivation and replace(effects, loading=None):
        raise InputError(
            _(
                "{name} comes from a formula. Put its sources and corrections on the inputs, or "
                "write them in the formula.",
                name=evaluation.name,
            )
        )
    step, full_scale = _scale(evaluation)
    if effects.certificate:
        evaluation = _without_data_sheet(evaluation, f"{effects.key}/display")
    found = apply_statements(effects.sources, evaluation.estimate.value, step, full_scale)
    evaluation = _add(evaluation, found, f"{effects.key}/source")
    if effects.certificate:
        evaluation = _certify(evaluation, effects.certificate, f"{effects.key}/certificate")
    if offset := effects.offset:
        after = evaluation.estimate.value - offset.value
        evaluation = _correct(evaluation, "offset", offset, after, (1.0, -1.0))
    if gain := effects.gain:
        after = evaluation.estimate.value / gain.value
        evaluation = _correct(
            evaluation, "gain", gain, after, (1 / gain.value, -after / gain.value)
        )
    return correct_loading(evaluation, effects.loading) if effects.loading else evaluation


def _read_source(text: str | float, unit: Unit) -> list[Statement]:
    label, colon, rest = tidy(text).partition(":")
    first, *others = (rest if colon else label).strip().removeprefix("±").split("±")
    wordings = read_wordings([f"{label}: {first}" if colon else first, *others])
    return [statement for wording in wordings for statement in read_statements(wording, unit)]


def _read_offset(text: str | float, unit: Unit, key: str) -> Uncertain:
    found = parse_quantity(str(text), unit=unit, key=f"{key}/offset")
    return found.estimate.scaled(found.unit.factor_to(unit))


def _read_gain(text: str | float, unit: Unit, key: str) -> Uncertain:
    refuse_ratio(unit)
    found = parse_quantity(str(text), key=f"{key}/gain")
    share = RELATIVE.get(found.unit.symbol)
    gain = found.estimate.scaled(share, 1.0) if share else found.estimate
    # "1.2 ± 0.1 %" may be a factor of 1.2 or an error of 1.2 %.
    unclear = not share and (found.unit.symbol or any(mark in str(text) for mark in RELATIVE))
    if unclear or not 0.5 <= gain.value <= 1.5:
        raise InputError(
            _(
                'The gain {text} is unclear. Give a factor from 0.5 to 1.5, "1.002 ± 0.001", or '
                'an error, "(0.2 ± 0.1) %". A probe\'s ratio belongs in a formula.',
                text=quote(text),
            )
        )
    return gain


def _read_certificate(text: str | float, unit: Unit) -> Typed:
    tidied = tidy(text)
    typed = read_typed(f"0 {tidied}" if tidied.startswith("±") else tidied, unit)
    if not typed.statements or any(
        said.kind == "stated" or said.law != "normal" for said in typed.statements
    ):
        raise InputError(
            _(
                "The certificate {text} must give a correction and its expanded uncertainty, as "
                'in "+0.12 ± 0.05 V k=2".',
                text=quote(text),
            )
        )
    factor = typed.unit.factor_to(unit)
    statements = tuple(
        replace(
            said,
            kind="certificate",
            size=replace(said.size, absolute=said.size.absolute * factor),
            range=said.range and said.range * factor,
            step=said.step and said.step * factor,
        )
        for said in typed.statements
    )
    return Typed(typed.value * factor, unit, statements, None)


def _scale(evaluation: Evaluation) -> tuple[float | None, float | None]:
    """The display's step and the range, as means over the readings, where they are known."""
    if not evaluation.series:
        own = [e.statement for e in evaluation.effects if isinstance(e, Contribution)]
        meters = [said for said in own if said.kind in ("accuracy", "step")]
        return (meters[0].step, meters[0].range) if meters else (None, None)
    limits = evaluation.series.limits
    count = sum(limit.count for limit in limits)
    step = sum(limit.count * (limit.resolution or 0.0) / count for limit in limits)
    full_scale = sum(limit.count * (limit.range or 0.0) / count for limit in limits)
    return step or None, full_scale if all(limit.range for limit in limits) and limits else None


def _without_data_sheet(evaluation: Evaluation, key: str) -> Evaluation:
    """The maker's accuracy held the display's step, which now counts by itself."""
    step, series = _scale(evaluation)[0], evaluation.series
    own = [e.statement for e in evaluation.effects if isinstance(e, Contribution)]
    dropped = {"accuracy", "resolution"} | {s.label for s in own if s.kind == "accuracy"}
    if series:
        analogue = any(limit.specification.accuracy.analogue for limit in series.limits)
        kind = "graduation" if analogue else "step"
        dropped.add("graduation")
    else:
        kind = "step"
        step = None if any(said.kind in ("graduation", "step") for said in own) else step
    terms = {s: a for s, a in evaluation.estimate.terms.items() if s.label not in dropped}
    bare = replace(
        evaluation,
        estimate=Uncertain(evaluation.estimate.value, terms),
        series=series and replace(series, limits=()),
        effects=tuple(
            effect
            for effect in evaluation.effects
            if not (isinstance(effect, Contribution) and effect.statement.kind == "accuracy")
        ),
        notices=tuple(n for n in evaluation.notices if not n.code.startswith("accuracy-")),
    )
    display = Statement(kind, Accuracy(digits=0.5), "rect", step=step)
    return _add(bare, [Contribution(display, 0.0)] if step else [], key)


def _add(evaluation: Evaluation, found: list[Contribution], key: str) -> Evaluation:
    if not found:
        return evaluation
    estimate = evaluation.estimate
    return replace(
        evaluation,
        estimate=Uncertain(estimate.value, {**estimate.terms, **source_terms(found, key)}),
        effects=(*evaluation.effects, *found),
        notices=tuple(n for n in evaluation.notices if n.code != "type-a-only"),
    )


def _certify(evaluation: Evaluation, certificate: Typed, key: str) -> Evaluation:
    before = evaluation.estimate.value
    added = _add(evaluation, apply_statements(certificate.statements, before), key)
    fact = Correction("certificate", before, before + certificate.value, certificate.value)
    estimate = Uncertain(fact.after, added.estimate.terms)
    return replace(added, estimate=estimate, effects=(*added.effects, fact))


def _correct(
    evaluation: Evaluation, kind: str, error: Uncertain, after: float, slopes: tuple[float, float]
) -> Evaluation:
    """`slopes` are the sensitivities to the value and to the error."""
    named = Uncertain(error.value, {replace(s, label=kind): a for s, a in error.terms.items()})
    estimate = combine(after, zip(slopes, (evaluation.estimate, named), strict=True))
    before, u = evaluation.estimate.value, abs(slopes[1]) * error.u
    notices = [n for n in evaluation.notices if not (u and n.code == "type-a-only")]
    if not error.u:
        message = _("A correction was given with no uncertainty, so it counts as exact.")
        notices.append(Notice("correction-exact", message))
    return replace(
        evaluation,
        estimate=estimate,
        effects=(
            *evaluation.effects,
            Correction(kind, before, after, error.value, error.u, slopes[0], u),
        ),
        notices=tuple(dict.fromkeys(notices)),
    )
