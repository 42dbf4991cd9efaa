"""Several series of one quantity: their means, repeatability and reproducibility."""

from collections.abc import Iterator

from ...analysis.anova import Anova
from ...analysis.type_a import TypeA
from ...vocabulary.language import _
from ...vocabulary.writing import write_number
from .blocks import Block, Prose, Table
from .diagnostics import number
from .figures import Figures
from .maths import bracket, equation, fraction, quadrature, root, row, symbol, words

_MOST_ROWS = 30
_RISK = 0.05


def explain_groups(anova: Anova, type_a: TypeA, figures: Figures) -> Iterator[Block]:
    each = zip(anova.counts, anova.means, anova.deviations, strict=True)
    rows = tuple(
        (str(i), str(n), figures.value(mean).plain, figures.amount(s).plain if n > 1 else "")
        for i, (n, mean, s) in enumerate(each, start=1)
    )
    if len(rows) <= _MOST_ROWS:
        yield Table((_("Series"), "n", _("mean"), "s"), rows)
    k, u = str(len(rows)), figures.amount(type_a.u)
    yield equation("k", k, caption=_("series used"))
    yield equation(words(_("mean")), figures.value(type_a.mean), caption=_("mean of the means"))
    if anova.means_coincide:
        caption = _("the means are equal, so the readings count as one series")
        yield equation(symbol("u_A"), fraction("s", root("n")), u, caption=caption)
    else:
        formula = fraction(row("s", bracket(words(_("means")))), root("k"))
        yield equation(symbol("u_A"), formula, fraction(figures.amount(anova.s_means), root(k)), u)
    yield from _variances(anova, figures)


def _variances(anova: Anova, figures: Figures) -> Iterator[Block]:
    if anova.repeatability is None:
        return
    within, between = symbol("s_r"), symbol("s_L")
    caption = _("repeatability: within a series")
    yield equation(within, figures.amount(anova.repeatability), caption=caption)
    yield equation(between, figures.amount(anova.between), caption=_("between series"))
    total = figures.amount(anova.reproducibility)
    yield equation(symbol("s_R"), quadrature(within, between), total, caption=_("reproducibility"))
    if anova.f is None or anova.p_value is None:
        return
    yield equation("F", number(anova.f), caption=_("one-way analysis of variance"))
    p = write_number(anova.p_value, 2)
    if anova.p_value < _RISK:
        yield Prose(_("The series differ by more than their scatter explains (p = {p}).", p=p))
    else:
        yield Prose(_("Their scatter can explain how the series differ (p = {p}).", p=p))
