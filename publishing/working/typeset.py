"""A formula's syntax tree, in LaTeX, with its names or with their values."""

from collections.abc import Mapping

from ...analysis.formula.parser import replace_names
from ...analysis.formula.tree import Formula, Name, Node, Number, Operation
from .maths import Math, bracket, symbol, words

_RANKS = {"+": 1, "-": 1, "neg": 1, "*": 2, "/": 3, "^": 3}
_ATOM = 4
_ENCLOSED = {"sqrt": r"\sqrt{%s}", "cbrt": r"\sqrt[3]{%s}", "abs": r"\left|%s\right|"}


def typeset(formula: Formula, values: Mapping[str, Math] | None = None) -> Math:
    shown = {name: _enclosed(value) for name, value in (values or {}).items()}
    plain = replace_names(formula.text, {name: value.plain for name, value in shown.items()})
    return Math(plain, _latex(formula.root, shown))


def _enclosed(value: Math) -> Math:
    """A sign or a unit would bind to its neighbours."""
    return bracket(value) if value.plain.strip("0123456789.,") else value


def _latex(node: Node, shown: Mapping[str, Math], least: int = 0) -> str:
    """In brackets if it binds less tightly than `least`."""
    if isinstance(node, Name):
        return shown.get(node.name, symbol("π" if node.name == "pi" else node.name)).latex
    if isinstance(node, Number):
        return words(node.text).latex
    text = _operation(node, shown)
    return rf"\left({text}\right)" if _RANKS.get(node.operator, _ATOM) < least else text


def _operation(node: Operation, shown: Mapping[str, Math]) -> str:
    first, last = node.operands[0], node.operands[-1]
    match node.operator:
        case "+" | "-":
            return f"{_latex(first, shown)} {node.operator} {_latex(last, shown, 2)}"
        case "neg":
            return f"-{_latex(first, shown, 2)}"
        case "*":
            return rf"{_latex(first, shown, 2)} \cdot {_latex(last, shown, 2)}"
        case "/":
            return rf"\frac{{{_latex(first, shown)}}}{{{_latex(last, shown)}}}"
        case "^":
            return f"{{{_latex(first, shown, _ATOM)}}}^{{{_latex(last, shown)}}}"
        case name if name in _ENCLOSED:
            return _ENCLOSED[name] % _latex(first, shown)
        case name:
            operands = ", ".join(_latex(operand, shown) for operand in node.operands)
            return rf"\mathrm{{{name}}}\left({operands}\right)"
