"""A result as a function of its sources, through every formula that led to it."""

from typing import Any, NamedTuple

import numpy as np

from ..curvature import in_si
from ..evaluation import Evaluation
from ..formula.numeric import evaluate
from ..formula.tree import Node
from ..interval import Floats
from ..uncertain import Source, Uncertain, combine


class _Step(NamedTuple):
    """One quantity, in SI: its formula if it has one, plus a constant, plus its own sources."""

    root: Node | None
    inputs: dict[str, int]  # the earlier steps, by their name in the formula
    constant: float
    terms: list[tuple[int, float]]  # a row of the draws, and its weight


class Model:
    def __init__(self, output: Evaluation) -> None:
        self._output = output
        self._rows: dict[Source, int] = {}
        self._steps: list[_Step] = []
        self._seen: dict[int, int] = {}
        self._largest = 0.0
        self._add(output)
        self._linear = self._terms(output.estimate, 1.0)
        self.sources = list(self._rows)  # in the order of their appearance
        self.rounding = 2e-15 * self._largest / output.unit.scale  # a spread that floats make

    def values(self, drawn: Floats) -> Any:
        """The result for each draw, in its own unit."""
        found: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self._steps:
                value = step.constant
                if step.root:
                    inputs = {name: found[index] for name, index in step.inputs.items()}
                    value = evaluate(step.root, inputs) + value
                found.append(_plus(value, step.terms, drawn))
            return (found[-1] - self._output.unit.offset) / self._output.unit.scale

    def first_order(self, drawn: Floats) -> Any:
        """What the same draws would give if the formulas were straight."""
        return _plus(self._output.estimate.value, self._linear, drawn)

    def _add(self, quantity: Evaluation) -> int:
        if id(quantity) in self._seen:
            return self._seen[id(quantity)]
        own, constant, root, inputs = quantity.estimate, in_si(quantity), None, {}
        if quantity.unit.dimension == self._output.unit.dimension:
            self._largest = max(self._largest, abs(constant))
        if facts := quantity.derivation:
            root, used = facts.formula.root, [item.evaluation for item in facts.inputs]
            inputs = {x.name: self._add(x) for x in used}
            # Corrections and sources that were added after the formula are what is left over.
            constant -= float(evaluate(root, {x.name: in_si(x) for x in used}))
            through = [(item.sensitivity, item.evaluation.estimate) for item in facts.inputs]
            own = combine(0.0, [(1.0, own), (-1.0, combine(0.0, through))])
        self._steps.append(_Step(root, inputs, constant, self._terms(own, quantity.unit.scale)))
        return self._seen.setdefault(id(quantity), len(self._steps) - 1)

    def _terms(self, estimate: Uncertain, scale: float) -> list[tuple[int, float]]:
        return [
            (self._rows.setdefault(source, len(self._rows)), amount * scale)
            for source, amount in estimate.terms.items()
            if amount
        ]


def _plus(value: Any, terms: list[tuple[int, float]], drawn: Floats) -> Any:
    if not terms:
        return value
    total = drawn[terms[0][0]] * terms[0][1]
    for row, weight in terms[1:]:
        total += drawn[row] * weight
    total += value
    return total
