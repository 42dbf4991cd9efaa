"""The instrument's accuracy on each range, with its numbers put in (type B)."""

from collections.abc import Iterator, Sequence

from ...analysis.evaluation import Evaluation
from ...analysis.source_sentences import LAWS
from ...analysis.type_b import Limit, instrument_terms, mean_half_width
from ...analysis.uncertain import DIVISORS
from ...vocabulary.accuracy import Accuracy
from ...vocabulary.language import N_, _, current_language
from ...vocabulary.writing import write_number, write_percent
from .blocks import Block, Prose, Section
from .budget import source_name
from .figures import Figures
from .maths import Math, equation, fraction, quadrature, root, row, symbol, words

MOST_RANGES = 4
INTERVALS = {
    "24h": N_("within 24 hours of calibration"),
    "90d": N_("within 90 days of calibration"),
    "1y": N_("within a year of calibration"),
    "2y": N_("within two years of calibration"),
}
STATUSES = {
    "cross-checked": N_("cross-checked"),
    "sourced": N_("from the maker's document"),
    "second-hand": N_("second-hand"),
    "derived": N_("derived, unverified"),
    "recalled": N_("recalled, unverified"),
    "unverified": N_("unverified"),
}


def explain_accuracy(evaluation: Evaluation, limits: Sequence[Limit], figures: Figures) -> Section:
    blocks: list[Block] = []
    shown = sorted(limits, key=lambda limit: -limit.count)[:MOST_RANGES]
    for limit in shown:
        blocks += _on_range(limit, figures, alone=len(limits) == 1)
    if rest := len(limits) - len(shown):
        blocks.append(Prose(_("Other ranges, not shown: {count}.", count=rest)))
    blocks += map(Prose, dict.fromkeys(filter(None, map(_origin, limits))))
    half_width = figures.amount(mean_half_width(limits))
    if len(limits) > 1:
        blocks.append(equation("Δ", half_width, caption=_("mean over all the readings")))
    blocks += _standard(evaluation, limits, half_width, figures)
    return Section(_("Instrument (type B)"), tuple(blocks))


def _on_range(limit: Limit, figures: Figures, *, alone: bool) -> Iterator[Block]:
    specification = limit.specification

    def terms_of(accuracy: Accuracy) -> list[tuple[str, Math]]:
        scale = (limit.magnitude, limit.range, limit.resolution)
        return list(accuracy_terms(accuracy, *scale, figures))

    terms = terms_of(specification.row or specification.accuracy)
    line = " + ".join(name for name, _numbers in terms)
    if limit.specification.status == "missing":
        line = _("unknown, so half the display's step")
    if limit.range:
        on = range_name(limit, figures)
        text = _("Accuracy on the {range} range: {line}", range=on, line=line)
    else:
        text = _("Accuracy: {line}", line=line)
    yield Prose(text if alone else f"{text} (n = {limit.count})")
    for adder in specification.adders:
        added = terms_of(adder.accuracy)
        line = " + ".join(name for name, _numbers in added)
        yield Prose(_("Added {reason}: {line}", reason=adder.reason, line=line))
        terms += added
    numbers = row(*(numbers for _name, numbers in terms), between=" + ")
    yield equation("Δ", numbers, figures.amount(limit.half_width))


def range_name(limit: Limit, figures: Figures) -> str:
    if not limit.range:
        return "—"
    if limit.timed:
        return write_number(limit.range, 6, "s", prefix=True)
    return figures.setting(limit.range).plain


def accuracy_terms(
    accuracy: Accuracy,
    magnitude: float,
    full_scale: float | None,
    step: float | None,
    figures: Figures,
) -> Iterator[tuple[str, Math]]:
    """Each term of the accuracy, in words and with its numbers."""
    if accuracy.of_reading:
        percent = write_percent(accuracy.of_reading, 6)
        numbers = row(words(percent), " × ", figures.value(magnitude))
        yield _("{percent} of reading", percent=percent), numbers
    if accuracy.of_range:
        percent = write_percent(accuracy.of_range, 6)
        numbers = row(words(percent), " × ", figures.amount(full_scale or 0.0, 6))
        yield _("{percent} of range", percent=percent), numbers
    if accuracy.digits:
        count = write_number(accuracy.digits)
        numbers = row(words(count), " × ", figures.amount(step or 0.0))
        several = _("{count} digits", count=count)
        yield several if accuracy.digits > 1 else _("{count} digit", count=count), numbers
    if accuracy.absolute:
        numbers = figures.amount(accuracy.absolute)
        yield numbers.plain, numbers


def divisor_of(law: str, k: float) -> Math:
    return words(write_number(k)) if law == "normal" else root(str(round(DIVISORS[law] ** 2)))


def _origin(limit: Limit) -> str:
    specification = limit.specification
    if specification.status == "missing":
        return ""
    if specification.status == "user":
        return _("This accuracy is the one you gave.")
    # The catalogue's prose is English; a document's name is the same in any language.
    english = current_language() == "en"
    status = _(STATUSES.get(specification.status, specification.status))
    named = english or specification.status not in ("second-hand", "recalled", "derived")
    parts = (
        specification.origin if named else "",
        _(INTERVALS[specification.interval]) if specification.interval else "",
        specification.conditions if english else "",
    )
    if not any(parts):
        return _("Origin: {status}", status=status)
    origin = ", ".join(filter(None, parts))
    return _("Origin ({status}): {origin}", status=status, origin=origin)


def _standard(
    evaluation: Evaluation, limits: Sequence[Limit], half_width: Math, figures: Figures
) -> Iterator[Block]:
    """From the limits themselves: a correction may since have rescaled the result's terms."""
    sources = instrument_terms("", limits)
    alone = sum(source.type == "B" for source in evaluation.estimate.terms) == 1
    laws = {limit.distribution for limit in limits}
    for number, (source, u) in enumerate(sources.items(), 1):
        if source.label == "graduation":
            sides = [fraction(figures.amount(u * DIVISORS["rect"]), root("3"))]
            caption = source_name(source.label)
        elif len(laws) > 1:
            sides, caption = [], _("mean over all the readings, each with its own law")
        else:
            law, k = limits[0].distribution
            divisor = divisor_of(law, k)
            sides = [fraction("Δ", "k" if law == "normal" else divisor)]
            sides.append(fraction(half_width, divisor))
            caption = _(LAWS[law])
        name = symbol("u_B" if alone else f"u_B{number}")
        yield equation(name, *sides, figures.amount(u), caption=caption)
    if len(sources) > 1 and not evaluation.effects:
        parts = (symbol(f"u_B{index + 1}") for index in range(len(sources)))
        total = figures.amount(evaluation.estimate.u_of("B"))
        yield equation(symbol("u_B"), quadrature(*parts), total)
