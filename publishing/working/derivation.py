"""A derived quantity: its formula, and what each input brings to its uncertainty."""

import re

from ...analysis.evaluation import Evaluation, FormulaFacts, Input
from ...vocabulary.language import _
from ...vocabulary.writing import Style, write_number
from .blocks import Block, Prose, Section, Table
from .figures import Figures
from .maths import Math, equation, quadrature, root, row, square, symbol, u_of, words
from .short_rule import propagation_rule
from .typeset import typeset


def explain_derivation(
    evaluation: Evaluation, facts: FormulaFacts, style: Style, figures: Figures
) -> Section:
    value = figures.value(evaluation.estimate.value)
    numbers = {x.name: _value(x, style) for x in (item.evaluation for item in facts.inputs)}
    sides = typeset(facts.formula), typeset(facts.formula, numbers), value
    blocks: list[Block] = [equation(symbol(evaluation.name), *sides)]
    if facts.inputs:
        header = (_("Input"), _("Value"), "u", _("Sensitivity c"), "|c| × u")
        blocks.append(Table(header, tuple(_row(item, style, figures) for item in facts.inputs)))
    blocks += [
        Prose(_("{name} was read as: {how}", name=x.name, how=x.typed))
        for item in facts.inputs
        if (x := item.evaluation).typed
    ]
    if evaluation.estimate.u:
        blocks.append(propagation_rule(evaluation, facts))
        total = figures.amount(evaluation.estimate.u)
        blocks.append(equation(u_of(evaluation.name), _sum(evaluation, figures), total))
    return Section(_("Propagation"), tuple(blocks))


def _value(quantity: Evaluation, style: Style) -> Math:
    return Figures(quantity, style).value(quantity.estimate.value)


def _row(item: Input, style: Style, figures: Figures) -> tuple[str, ...]:
    x, own = item.evaluation, Figures(item.evaluation, style)
    known = (x.name, _value(x, style).plain)
    if not x.estimate.u:
        return (*known, _("exact"), "", "")
    sensitivity = item.sensitivity * figures.factor / own.factor
    return (
        *known,
        own.amount(x.estimate.u).plain,
        write_number(sensitivity, 5, _per(figures.unit, own.unit)),
        figures.amount(abs(item.sensitivity) * x.estimate.u).plain,
    )


def _per(top: str, bottom: str) -> str:
    if top == bottom:
        return ""
    if not bottom:
        return top
    top, bottom = (re.sub("^/", "1/", unit) for unit in (top, bottom))
    top, bottom = (f"({unit})" if re.search(r"[/·.* ]", unit) else unit for unit in (top, bottom))
    return f"{top}/{bottom}"


def _sum(evaluation: Evaluation, figures: Figures) -> Math:
    lines = evaluation.budget()
    parts = [figures.amount(line.u) for line in lines if line.sensitivity is not None]
    if lines[-1].sensitivity is not None:
        return quadrature(*parts) if len(parts) > 1 else parts[0]
    sign = " − " if lines[-1].share < 0 else " + "
    cross = row(square(figures.amount(lines[-1].u)), words(f" [{_('correlation')}]"))
    return root(row(row(*map(square, parts), between=" + "), sign, cross))
