"""The readings, and what their scatter says (type A)."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...analysis.description import decimal_step
from ...analysis.series_facts import SeriesFacts
from ...vocabulary.language import _, current_language
from ...vocabulary.reading import status_words
from ...vocabulary.writing import write_number
from .blocks import Block, Prose, Section
from .diagnostics import explain_correction
from .figures import Figures
from .groups import explain_groups
from .histogram import histogram
from .maths import equation, fraction, root, symbol, words

SHOWN = 10


def explain_readings(series: SeriesFacts, figures: Figures) -> Section:
    title = _("Readings (type A)") if series.type_a.n > 1 else _("Reading")
    return Section(title, tuple(_blocks(series, figures)))


def list_separator() -> str:
    return "\u00a0; " if current_language() == "fr" else ", "


def _blocks(series: SeriesFacts, figures: Figures) -> Iterator[Block]:
    type_a = series.type_a
    if series.order != "classes":
        yield Prose(_first_readings(series, figures))
    if left_out := [
        f"{count} ({status_words(status)})" for status, count in series.left_out.items() if count
    ]:
        yield Prose(_("Left out: {readings}.", readings=", ".join(left_out)))
    yield from _exclusions(series)
    if type_a.s is None:
        return
    if type_a.s and type_a.n >= 5:
        yield histogram(series.values, figures)
        yield Prose(_description(series, figures))
    if series.anova:
        yield from explain_groups(series.anova, type_a, figures)
        return
    n, s = str(type_a.n), figures.amount(type_a.s)
    yield equation("n", n, caption=_("readings used"))
    yield equation(words(_("mean")), figures.value(type_a.mean), caption=_("of the readings used"))
    yield equation("s", s, caption=_("experimental standard deviation"))
    plain = fraction("s", root("n")), fraction(s, root(n)), figures.amount(type_a.u_independent)
    if type_a.correction:
        yield equation(*plain, caption=_("not used: it needs independent readings"))
        yield from explain_correction(type_a, type_a.correction, figures)
    else:
        yield equation(symbol("u_A"), *plain)
    if (factor := round(type_a.caution, 2)) > 1:
        yield Prose(
            _(
                "Neighbouring readings look a little alike, which may be chance. To be safe, the "
                "95 % interval counts u_A {factor} times.",
                factor=write_number(factor),
            )
        )
    if series.independent and type_a.correlated:
        yield Prose(_("The readings look correlated, but are taken as independent, as you asked."))
    if not type_a.s:
        yield Prose(_("The readings are identical: their scatter is below the display's step."))


def _exclusions(series: SeriesFacts) -> Iterator[Prose]:
    by_reason = defaultdict(list)
    for number, reason in series.reasons.items():
        by_reason[reason].append(number)
    for reason, numbers in by_reason.items():
        listed = ", ".join(map(str, numbers[:SHOWN])) + ("…" if len(numbers) > SHOWN else "")
        yield Prose(_("Excluded, no. {numbers}: {reason}", numbers=listed, reason=reason))


def _description(series: SeriesFacts, figures: Figures) -> str:
    described = series.description
    step = decimal_step(np.array(described[:3]))
    low, median, high = (figures.with_unit(figures.reading(x, step)) for x in described[:3])
    parts = [_("From {low} to {high}; median {median}", low=low, high=high, median=median)]
    if described.mode is not None:
        mode = figures.with_unit(figures.reading(described.mode, None))
        parts.append(_("mode {mode}", mode=mode))
    deviation = figures.amount(series.type_a.s_population).plain
    parts.append(_("standard deviation in 1/n (not used) {deviation}", deviation=deviation))
    return ("\u00a0; " if current_language() == "fr" else "; ").join(parts) + "."


def _first_readings(series: SeriesFacts, figures: Figures) -> str:
    first = series.values[:SHOWN]
    step = decimal_step(first)
    if step:
        # Put back the trailing zeros that the display showed.
        coarsest = max((limit.resolution or 0.0 for limit in series.limits), default=0.0)
        step = min(step, coarsest or step)
    shown = [figures.reading(value, step) for value in first.tolist()]
    text = figures.with_unit(list_separator().join(shown))
    more = len(series.values) - len(first)
    return _("{readings}, and {count} more", readings=text, count=more) if more else text
