"""The general law of propagation, or the course's short form of it where one applies."""

import math
from collections.abc import Sequence

from ...analysis.evaluation import Evaluation, FormulaFacts, Input
from ...analysis.formula.shapes import is_product, is_sum
from ...vocabulary.language import _
from ...vocabulary.writing import write_number, write_percent
from .blocks import Equation
from .maths import Math, equation, fraction, quadrature, root, row, symbol, u_of, words


def propagation_rule(evaluation: Evaluation, facts: FormulaFacts) -> Equation:
    inputs = [item for item in facts.inputs if item.evaluation.estimate.u]
    names, u = [item.evaluation.name for item in inputs], u_of(evaluation.name)
    terms = Math("Σ (cᵢ × uᵢ)²", r"\sum_i (c_i u_i)^2")
    if evaluation.budget()[-1].sensitivity is None:
        cross = Math("2 Σ cᵢ × cⱼ × cov(i, j)", r"2 \sum_{i<j} c_i c_j \,\mathrm{cov}(i, j)")
        return equation(u, root(row(terms, " + ", cross)), caption=_("correlated inputs"))
    tree, everything = facts.formula.root, [item.evaluation.name for item in facts.inputs]
    # A relative uncertainty needs values that are not zero, on a scale with a true zero.
    quantities = [evaluation, *(item.evaluation for item in inputs)]
    if is_product(tree, names) and all(x.estimate.value and not x.unit.offset for x in quantities):
        return _product_rule(evaluation, inputs)
    if is_sum(tree, everything):
        parts = [_times(_factor(item, evaluation), u_of(item.evaluation.name)) for item in inputs]
        return equation(u, _total(parts), caption=_("rule for a sum"))
    return equation(u, root(terms), caption=_("independent inputs"))


def _product_rule(evaluation: Evaluation, inputs: Sequence[Input]) -> Equation:
    letters, numbers = [], []
    for item in inputs:
        x = item.evaluation
        power = item.sensitivity * x.estimate.value / evaluation.estimate.value
        letters.append(_times(power, _relative(x)))
        numbers.append(_times(power, _percent(x)))
    sides = _relative(evaluation), _total(letters), _total(numbers), _percent(evaluation)
    return equation(*sides, caption=_("rule for a product of powers"))


def _factor(item: Input, evaluation: Evaluation) -> float:
    """The coefficient as the formula has it, without the conversion of units."""
    return item.sensitivity * evaluation.unit.scale / item.evaluation.unit.scale


def _times(factor: float, term: Math) -> Math:
    if math.isclose(abs(factor), 1):
        return term
    return row(words(write_number(abs(factor), 5)), " × ", term)


def _total(parts: Sequence[Math]) -> Math:
    return quadrature(*parts) if len(parts) > 1 else parts[0]


def _relative(x: Evaluation) -> Math:
    name = symbol(x.name)
    return fraction(u_of(x.name), name if x.estimate.value > 0 else row("|", name, "|"))


def _percent(x: Evaluation) -> Math:
    return words(write_percent(x.estimate.u / abs(x.estimate.value), 3))
