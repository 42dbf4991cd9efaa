"""The two shapes of formula for which a course gives a short rule."""

from collections.abc import Collection

from .tree import Name, Node, Operation, walk


def is_sum(node: Node, variables: Collection[str]) -> bool:
    """Whether it only adds the variables, each times a constant."""
    if not isinstance(node, Operation) or _is_constant(node, variables):
        return True
    first, last = (_is_constant(node.operands[i], variables) for i in (0, -1))
    allowed = {"+": True, "-": True, "neg": True, "*": first or last, "/": last}
    return allowed.get(node.operator, False) and all(is_sum(x, variables) for x in node.operands)


def is_product(node: Node, variables: Collection[str]) -> bool:
    """Whether it only multiplies the variables, each to a constant power."""
    if not isinstance(node, Operation) or _is_constant(node, variables):
        return True
    power = node.operator == "^" and _is_constant(node.operands[1], variables)
    allowed = power or node.operator in ("*", "/", "neg", "sqrt", "cbrt")
    return allowed and all(is_product(x, variables) for x in node.operands)


def _is_constant(node: Node, variables: Collection[str]) -> bool:
    return not any(isinstance(part, Name) and part.name in variables for part in walk(node))
