"""The syntax tree of a formula, and the functions that it may call."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np


@dataclass(frozen=True)
class Number:
    value: float
    text: str  # as typed, with its significant zeros


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Operation:
    operator: str  # + - * / ^, "neg", or a key of FUNCTIONS
    operands: tuple["Node", ...]


Node = Number | Name | Operation


class Function(NamedTuple):
    apply: Callable[..., Any]
    slopes: Callable[..., tuple[Any, ...]]  # the partial derivatives, from the result and operands


CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}  # unless the user has an input of that name

OPERATORS = {
    "+": Function(np.add, lambda y, a, b: (1.0, 1.0)),
    "-": Function(np.subtract, lambda y, a, b: (1.0, -1.0)),
    "*": Function(np.multiply, lambda y, a, b: (b, a)),
    "/": Function(np.divide, lambda y, a, b: (1 / b, -y / b)),
    "^": Function(
        np.power,
        lambda y, a, b: (
            np.where(b == 0, 0.0, b * np.power(a, b - 1)),
            np.where(y == 0, 0.0, y * np.log(a)),
        ),
    ),
    "neg": Function(np.negative, lambda y, a: (-1.0,)),
}
FUNCTIONS = {
    "sqrt": Function(np.sqrt, lambda y, a: (0.5 / y,)),
    "cbrt": Function(np.cbrt, lambda y, a: (1 / (3 * y * y),)),
    "abs": Function(np.abs, lambda y, a: (np.copysign(1.0, a),)),
    "exp": Function(np.exp, lambda y, a: (y,)),
    "ln": Function(np.log, lambda y, a: (1 / a,)),
    "log": Function(np.log, lambda y, a: (1 / a,)),
    "log10": Function(np.log10, lambda y, a: (1 / (a * math.log(10)),)),
    "log2": Function(np.log2, lambda y, a: (1 / (a * math.log(2)),)),
    "sin": Function(np.sin, lambda y, a: (np.cos(a),)),
    "cos": Function(np.cos, lambda y, a: (-np.sin(a),)),
    "tan": Function(np.tan, lambda y, a: (1 + y * y,)),
    "asin": Function(np.arcsin, lambda y, a: (1 / np.sqrt(1 - a * a),)),
    "acos": Function(np.arccos, lambda y, a: (-1 / np.sqrt(1 - a * a),)),
    "atan": Function(np.arctan, lambda y, a: (1 / (1 + a * a),)),
    "sinh": Function(np.sinh, lambda y, a: (np.cosh(a),)),
    "cosh": Function(np.cosh, lambda y, a: (np.sinh(a),)),
    "tanh": Function(np.tanh, lambda y, a: (1 - y * y,)),
    "atan2": Function(np.arctan2, lambda y, a, b: (b / (a * a + b * b), -a / (a * a + b * b))),
    "hypot": Function(np.hypot, lambda y, a, b: (a / y, b / y)),
}
OPERATIONS = OPERATORS | FUNCTIONS


@dataclass(frozen=True)
class Formula:
    text: str
    root: Node

    @property
    def names(self) -> tuple[str, ...]:
        """In the order of their first use."""
        return tuple(dict.fromkeys(node.name for node in walk(self.root) if isinstance(node, Name)))

    @property
    def numbers(self) -> set[float]:
        return {node.value for node in walk(self.root) if isinstance(node, Number)}

    def calls(self, *functions: str) -> bool:
        return any(isinstance(n, Operation) and n.operator in functions for n in walk(self.root))


def walk(node: Node) -> Iterator[Node]:
    yield node
    if isinstance(node, Operation):
        for operand in node.operands:
            yield from walk(operand)
