"""A result against its reference, or against another result."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ...analysis.evaluation import Evaluation
from ...analysis.judging import as_drawn
from ...analysis.verdicts import Comparison
from ...vocabulary.language import _
from ...vocabulary.writing import Style, write_number, write_percent
from .blocks import Block, Prose, Section
from .figures import Figures
from .maths import Math, equation, fraction, quadrature, row, symbol, u_of, words


def explain_comparison(
    evaluation: Evaluation, comparison: Comparison, style: Style, figures: Figures
) -> Section:
    reference = comparison.reference
    if comparison.from_draws:
        evaluation = as_drawn(evaluation)
        figures = Figures(evaluation, style)
    if reference.u and not evaluation.estimate.u:
        figures = Figures(replace(evaluation, estimate=reference), style)
    other = symbol(comparison.name) if comparison.name else words(_("ref"))
    difference = row(symbol(evaluation.name), " − ", other)
    spread = row("u(", difference, ")") if reference.u else u_of(evaluation.name)
    kind = _("reference") if reference.u else _("reference, taken as exact")
    blocks: list[Block] = [
        equation(other, figures.amount(reference.value, 12), caption=kind),
        equation(difference, figures.value(comparison.bias), caption=_bias(comparison)),
        *_quality(evaluation, comparison, figures),
    ]
    if reference.u:
        blocks.insert(1, equation(row("u(", other, ")"), figures.amount(reference.u)))
        blocks += _u_of_difference(evaluation, comparison, spread, figures)
    blocks.append(
        equation(
            symbol(_letter(comparison)),
            fraction(row("|", difference, "|"), spread),
            fraction(figures.value(abs(comparison.bias)), figures.amount(comparison.u)),
            words(write_score(comparison)),
        )
    )
    if comparison.from_draws:
        blocks.insert(0, Prose(_from_draws(evaluation)))
    blocks.append(Prose(verdict(comparison, style)))
    title = _("Comparison") if comparison.name else _("Comparison with the reference")
    return Section(title, tuple(blocks))


def _from_draws(evaluation: Evaluation) -> str:
    if evaluation.monte_carlo and evaluation.monte_carlo.unstable:
        return _(
            "First order fails and the mean of the draws is unstable, so the middle of their 95 % "
            "interval is used, with a quarter of its width as u."
        )
    return _("First order fails, so the mean and u of the draws are used.")


def verdict(comparison: Comparison, style: Style) -> str:
    below, above = ("<", "≥") if style.rules.strict else ("≤", ">")
    sign = below if comparison.compatible else above
    limit = write_number(comparison.threshold)
    test = f"{_letter(comparison)} = {write_score(comparison)} {sign} {limit}"
    if comparison.name and comparison.compatible:
        return _("The two values are compatible: {test}.", test=test)
    if comparison.name:
        return _("The two values are not compatible: {test}.", test=test)
    if comparison.compatible:
        return _("Compatible with the reference: {test}.", test=test)
    return _("Not compatible with the reference: {test}.", test=test)


def _bias(comparison: Comparison) -> str:
    if comparison.relative_bias is None:
        return _("bias, a measure of trueness")
    percent = write_percent(comparison.relative_bias, 2)
    return _("bias, {percent} of the reference, a measure of trueness", percent=percent)


def _quality(evaluation: Evaluation, comparison: Comparison, figures: Figures) -> Iterator[Block]:
    if comparison.spread is not None:
        caption = _("spread of the readings, a measure of precision")
        yield equation("s", figures.amount(comparison.spread), caption=caption)
    if comparison.relative_u:
        ratio = fraction(u_of(evaluation.name), row("|", symbol(evaluation.name), "|"))
        percent = words(write_percent(comparison.relative_u, 2))
        yield equation(ratio, percent, caption=_("relative uncertainty"))


def _u_of_difference(
    evaluation: Evaluation, comparison: Comparison, name: Math, figures: Figures
) -> Iterator[Block]:
    parts = (evaluation.estimate.u, comparison.reference.u)
    total, apart = figures.amount(comparison.u), quadrature(*map(figures.amount, parts))
    if math.isclose(comparison.u, math.hypot(*parts), rel_tol=1e-9):
        yield equation(name, apart, total)
    else:
        yield equation(apart, figures.amount(math.hypot(*parts)), caption=_("if independent"))
        yield equation(name, total, caption=_("given the error that the two values share"))


def _letter(comparison: Comparison) -> str:
    return "E_N" if comparison.reference.u else "z"


def write_score(comparison: Comparison) -> str:
    """Three figures, or as many as it takes to tell the score from the threshold."""
    limit = write_number(comparison.threshold)
    written = (write_number(comparison.score, figures) for figures in range(3, 11))
    return next((score for score in written if score != limit), limit)
