"""A formula seen as a curve with parameters, for many fits at once.

Throughout this package the last axis counts the fits: parameters are (p, fits), points (n, fits).
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..formula.numeric import differentiate, evaluate
from ..formula.tree import CONSTANTS, Formula, Name, Node, Number, Operation, walk

Array = NDArray[Any]


@dataclass(frozen=True)
class Model:
    formula: Formula
    variable: str
    names: tuple[str, ...]

    @cached_property
    def linear(self) -> list[int]:
        """The parameters that, together, need no starting value."""
        chosen: list[str] = []
        for name in self.names:
            if _degree(self.formula.root, [*chosen, name]) <= 1:
                chosen.append(name)
        return [self.names.index(name) for name in chosen]

    @property
    def is_linear(self) -> bool:
        return len(self.linear) == len(self.names)

    @cached_property
    def is_straight(self) -> bool:
        return _degree(self.formula.root, [self.variable]) <= 1

    def value(self, theta: Array, x: Array) -> Array:
        return _spread(evaluate(self.formula.root, self._inputs(theta, x)), theta, x)

    def slope(self, theta: Array, x: Array) -> tuple[Array, Array]:
        """The value, and its derivative along x."""
        value, (slope,) = self._derive(theta, x, [self.variable])
        return value, slope

    def gradient(
        self, theta: Array, x: Array, which: list[int] | None = None
    ) -> tuple[Array, list[Array]]:
        """The value, and its derivative along each parameter."""
        names = self.names if which is None else [self.names[index] for index in which]
        value, columns = self._derive(theta, x, names)
        if not self.is_linear:
            # Where x = 0 pins the curve, as in sqrt(a*x), the chain rule meets 0 × ∞.
            pinned = (x == 0) & np.isfinite(value)
            if pinned.any():
                columns = [np.where(pinned & np.isnan(c), 0.0, c) for c in columns]
        return value, columns

    def _derive(self, theta: Array, x: Array, names: Collection[str]) -> tuple[Array, list[Array]]:
        value, slopes = differentiate(self.formula.root, self._inputs(theta, x), names)
        return _spread(value, theta, x), [_spread(slopes.get(n, 0.0), theta, x) for n in names]

    def _inputs(self, theta: Array, x: Array) -> dict[str, Any]:
        return {**dict(zip(self.names, theta, strict=True)), self.variable: x}


def parameter_names(formula: Formula, variable: str, given: Collection[str] = ()) -> list[str]:
    """Every name but the variable and the constants. `e` is Euler's number only in e^…"""
    bases = [
        node.operands[0]
        for node in walk(formula.root)
        if isinstance(node, Operation) and node.operator == "^"
    ]
    constants = set(CONSTANTS) - set(given) - (set() if Name("e") in bases else {"e"})
    return [name for name in formula.names if name != variable and name not in constants]


def _spread(value: Any, theta: Array, x: Array) -> Array:
    return np.broadcast_to(value, np.broadcast_shapes(theta.shape[1:], x.shape))


def _degree(node: Node, names: Collection[str]) -> int:
    """0 if the node does not use the names, 1 if it is affine in them, more otherwise."""
    if isinstance(node, Number):
        return 0
    if isinstance(node, Name):
        return int(node.name in names)
    degrees = [_degree(operand, names) for operand in node.operands]
    if node.operator in ("+", "-", "neg"):
        return max(degrees)
    if node.operator == "*":
        return sum(degrees)
    if node.operator == "/":
        return degrees[0] + 2 * degrees[1]
    return 2 * max(degrees)
