"""From the sources to the result as it is written: u, intervals and rounding."""

import math
from decimal import ROUND_UP

from ...analysis.evaluation import Evaluation
from ...vocabulary.language import _
from ...vocabulary.writing import Style, write_number, write_percent
from .blocks import Block, Equation, Prose, Section
from .figures import Figures
from .maths import equation, fraction, quadrature, row, symbol, u_of, words
from .readings import list_separator


def explain_combination(
    evaluation: Evaluation, style: Style, k: float, interval: tuple[float, float], figures: Figures
) -> Section:
    estimate, u = evaluation.estimate, u_of(evaluation.name)
    blocks: list[Block] = [] if evaluation.derivation else [_combined(evaluation, figures)]
    if k != 1:
        numbers = row(words(write_number(k)), " × ", figures.amount(estimate.u))
        expanded = u_of(evaluation.name, "U"), row("k × ", u), numbers
        blocks.append(
            equation(*expanded, figures.amount(k * estimate.u), caption=_("expanded uncertainty"))
        )
    # A ratio means nothing on a scale whose zero is arbitrary, such as °C.
    if abs(estimate.value) > estimate.u and not evaluation.unit.offset:
        ratio = fraction(u, row("|", symbol(evaluation.name), "|"))
        percent = words(write_percent(estimate.u / abs(estimate.value), 2))
        blocks.append(equation(ratio, percent, caption=_("relative uncertainty")))
    blocks.append(_dof(estimate.dof))
    ends = list_separator().join(map(figures.bound, interval))
    blocks.append(Prose(_("95 % interval, from the laws of the sources: [{ends}]", ends=ends)))
    blocks.append(_rounding(style, "u" if k == 1 else "U"))
    return Section(_("Combined uncertainty"), tuple(blocks))


def _combined(evaluation: Evaluation, figures: Figures) -> Equation:
    estimate = evaluation.estimate
    name, total = u_of(evaluation.name), figures.amount(estimate.u)
    parts = {f"u_{kind}": u for kind in "AB" if (u := estimate.u_of(kind))}
    if len(parts) == 1:
        return equation(name, *map(symbol, parts), total)
    numbers = quadrature(*map(figures.amount, parts.values()))
    return equation(name, quadrature(*map(symbol, parts)), numbers, total)


def _dof(dof: float) -> Equation:
    # Beyond a thousand, Student's law is the normal law to the figures shown.
    many = 1000 < dof < math.inf
    relation = row("ν > 1000") if many else row("ν = ", words(write_number(dof, 3)))
    return equation(relation, caption=_("degrees of freedom"))


def _rounding(style: Style, letter: str) -> Prose:
    if style.rules.digits == 1:
        rule = _("{u} is rounded to one significant figure", u=letter)
    elif style.rules.rounding == ROUND_UP:
        rule = _("{u} is rounded up to two significant figures", u=letter)
    else:
        rule = _("{u} is rounded to two significant figures", u=letter)
    return Prose(_("{rule}, and the value ends on the same digit.", rule=rule))
