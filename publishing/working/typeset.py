"""A formula's syntax tree, in LaTeX."""

from ...analysis.formula.tree import Formula, Name, Node, Number, Operation
from .maths import Math, symbol, words

_RANKS = {"+": 1, "-": 1, "neg": 1, "*": 2, "/": 3, "^": 3}
_ATOM = 4
_ENCLOSED = {"sqrt": r"\sqrt{%s}", "cbrt": r"\sqrt[3]{%s}", "abs": r"\left|%s\right|"}


def typeset(formula: Formula) -> Math:
    return Math(formula.text, _latex(formula.root))


def _latex(node: Node, least: int = 0) -> str:
    """In brackets if it binds less tightly than `least`."""
    if isinstance(node, Name):
        return symbol("π" if node.name == "pi" else node.name).latex
    if isinstance(node, Number):
        return words(node.text).latex
    text = _operation(node)
    return rf"\left({text}\right)" if _RANKS.get(node.operator, _ATOM) < least else text


def _operation(node: Operation) -> str:
    first, last = node.operands[0], node.operands[-1]
    match node.operator:
        case "+" | "-":
            return f"{_latex(first)} {node.operator} {_latex(last, 2)}"
        case "neg":
            return f"-{_latex(first, 2)}"
        case "*":
            return rf"{_latex(first, 2)} \cdot {_latex(last, 2)}"
        case "/":
            return rf"\frac{{{_latex(first)}}}{{{_latex(last)}}}"
        case "^":
            return f"{{{_latex(first, _ATOM)}}}^{{{_latex(last)}}}"
        case name if name in _ENCLOSED:
            return _ENCLOSED[name] % _latex(first)
        case name:
            return rf"\mathrm{{{name}}}\left({', '.join(map(_latex, node.operands))}\right)"
