"""A result against its reference."""

from ...analysis.evaluation import Comparison, Evaluation
from ...vocabulary.language import _
from ...vocabulary.writing import Style, write_number, write_percent
from .blocks import Block, Prose, Section
from .figures import Figures
from .maths import equation, fraction, row, symbol, u_of, words


def explain_comparison(
    evaluation: Evaluation, comparison: Comparison, style: Style, figures: Figures
) -> Section:
    reference = comparison.reference
    name, other = symbol(evaluation.name), words(_("ref"))
    kind = _("reference") if reference.u else _("reference, taken as exact")
    blocks: list[Block] = [equation(other, figures.amount(reference.value, 12), caption=kind)]
    if reference.u:
        blocks.append(equation(row("u(", other, ")"), figures.amount(reference.u)))
    difference, bias = row(name, " − ", other), _("bias")
    if reference.value and not evaluation.unit.offset:
        percent = write_percent(comparison.bias / abs(reference.value), 2)
        bias = _("bias, {percent} of the reference", percent=percent)
    blocks.append(equation(difference, figures.value(comparison.bias), caption=bias))
    spread = row("u(", difference, ")") if reference.u else u_of(evaluation.name)
    blocks.append(
        equation(
            symbol(_letter(comparison)),
            fraction(row("|", difference, "|"), spread),
            fraction(figures.value(abs(comparison.bias)), figures.amount(comparison.u)),
            words(_score(comparison)),
        )
    )
    blocks.append(Prose(verdict(comparison, style)))
    return Section(_("Comparison with the reference"), tuple(blocks))


def verdict(comparison: Comparison, style: Style) -> str:
    below, above = ("<", "≥") if style.rules.strict else ("≤", ">")
    sign = below if comparison.compatible else above
    limit = write_number(comparison.threshold)
    test = f"{_letter(comparison)} = {_score(comparison)} {sign} {limit}"
    if comparison.compatible:
        return _("Compatible with the reference: {test}.", test=test)
    return _("Not compatible with the reference: {test}.", test=test)


def _letter(comparison: Comparison) -> str:
    return "E_N" if comparison.reference.u else "z"


def _score(comparison: Comparison) -> str:
    """Three figures, or as many as it takes to tell the score from the threshold."""
    limit = write_number(comparison.threshold)
    written = (write_number(comparison.score, figures) for figures in range(3, 11))
    return next((score for score in written if score != limit), limit)
