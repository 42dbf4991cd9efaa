"""The instrument's accuracy on each range, with its numbers put in (type B)."""

from collections.abc import Iterator, Sequence

from ...analysis.evaluation import Evaluation
from ...analysis.type_b import Limit, mean_half_width
from ...analysis.uncertain import DIVISORS
from ...vocabulary.language import N_, _
from ...vocabulary.writing import write_number, write_percent
from .blocks import Block, Prose, Section
from .budget import source_name
from .figures import Figures
from .maths import Math, equation, fraction, quadrature, root, row, symbol, words

MOST_RANGES = 4
LAWS = {
    "rect": N_("rectangular law"),
    "tri": N_("triangular law"),
    "arcsine": N_("arcsine law"),
    "normal": N_("normal law"),
}
_STATUSES = {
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
    blocks += _standard(evaluation, half_width, figures)
    return Section(_("Instrument (type B)"), tuple(blocks))


def _on_range(limit: Limit, figures: Figures, *, alone: bool) -> Iterator[Block]:
    terms = list(_terms(limit, figures))
    line = " + ".join(name for name, _numbers in terms)
    if limit.specification.status == "missing":
        line = _("unknown, so half the display's step")
    if limit.range:
        on = figures.setting(limit.range).plain
        text = _("Accuracy on the {range} range: {line}", range=on, line=line)
    else:
        text = _("Accuracy: {line}", line=line)
    yield Prose(text if alone else f"{text} (n = {limit.count})")
    numbers = row(*(numbers for _name, numbers in terms), between=" + ")
    yield equation("Δ", numbers, figures.amount(limit.half_width))


def _terms(limit: Limit, figures: Figures) -> Iterator[tuple[str, Math]]:
    """Each term of the accuracy, in words and with its numbers."""
    accuracy = limit.specification.accuracy
    if accuracy.of_reading:
        percent = write_percent(accuracy.of_reading, 6)
        numbers = row(words(percent), " × ", figures.value(limit.magnitude))
        yield _("{percent} of reading", percent=percent), numbers
    if accuracy.of_range:
        percent = write_percent(accuracy.of_range, 6)
        numbers = row(words(percent), " × ", figures.amount(limit.range or 0.0, 6))
        yield _("{percent} of range", percent=percent), numbers
    if accuracy.digits:
        count = write_number(accuracy.digits)
        numbers = row(words(count), " × ", figures.amount(limit.resolution or 0.0))
        several = _("{count} digits", count=count)
        yield several if accuracy.digits > 1 else _("{count} digit", count=count), numbers
    if accuracy.absolute:
        numbers = figures.amount(accuracy.absolute)
        yield numbers.plain, numbers


def _origin(limit: Limit) -> str:
    specification = limit.specification
    if specification.status == "missing":
        return ""
    if specification.status == "user":
        return _("This accuracy is the one you gave.")
    return _(
        "Origin ({status}): {origin}",
        status=_(_STATUSES.get(specification.status, specification.status)),
        origin="; ".join(filter(None, (specification.origin, specification.conditions))),
    )


def _standard(evaluation: Evaluation, half_width: Math, figures: Figures) -> Iterator[Block]:
    sources = {s: abs(a) for s, a in evaluation.estimate.terms.items() if s.type == "B"}
    for source, u in sources.items():
        divisor = root(str(round(DIVISORS[source.law] ** 2)))
        name = symbol("u_B" if len(sources) == 1 else f"u_B{list(sources).index(source) + 1}")
        if source.label in ("accuracy", "resolution"):
            sides = [fraction("Δ", divisor), fraction(half_width, divisor)]
            caption = _(LAWS[source.law])
        else:
            sides = [fraction(figures.amount(u * DIVISORS[source.law]), divisor)]
            caption = source_name(source.label)
        yield equation(name, *sides, figures.amount(u), caption=caption)
    if len(sources) > 1:
        parts = (symbol(f"u_B{index + 1}") for index in range(len(sources)))
        total = figures.amount(evaluation.estimate.u_of("B"))
        yield equation(symbol("u_B"), quadrature(*parts), total)
