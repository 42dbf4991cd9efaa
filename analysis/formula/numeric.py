"""The value and exact derivatives of a formula, on numbers or on whole arrays."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from .tree import CONSTANTS, OPERATIONS, Name, Node, Number


def evaluate(node: Node, values: Mapping[str, Any]) -> Any:
    """Outside a function's domain the value is NaN or infinite; the caller says what it means."""
    return differentiate(node, values, ())[0]


def differentiate(
    node: Node, values: Mapping[str, Any], variables: Collection[str]
) -> tuple[Any, dict[str, Any]]:
    """The value, and its partial derivative for each of the variables that the formula uses."""
    with np.errstate(all="ignore"):
        return _forward(node, values, variables)


def _forward(
    node: Node, values: Mapping[str, Any], variables: Collection[str]
) -> tuple[Any, dict[str, Any]]:
    if isinstance(node, Number):
        return np.float64(node.value), {}
    if isinstance(node, Name):
        value = values[node.name] if node.name in values else CONSTANTS[node.name]
        return np.asarray(value), {node.name: 1.0} if node.name in variables else {}
    operands, gradients = zip(*(_forward(x, values, variables) for x in node.operands), strict=True)
    function = OPERATIONS[node.operator]
    result = function.apply(*operands)
    gradient: dict[str, Any] = {}
    if any(gradients):
        for slope, inner in zip(function.slopes(result, *operands), gradients, strict=True):
            for name, derivative in inner.items():
                gradient[name] = gradient.get(name, 0.0) + slope * derivative
    return result, gradient
