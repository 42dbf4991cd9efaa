"""The small part of LaTeX that equations are written in, read back as a tree."""

import re
from typing import NamedTuple

from ..working.maths import COMMANDS, ESCAPES

SIGNS = {command.strip(): sign for sign, command in COMMANDS.items()} | {r"\sum": "∑"}
_UNESCAPED = {escape: mark for mark, escape in ESCAPES.items()}
_ESCAPE = "|".join(map(re.escape, _UNESCAPED))
_TOKEN = re.compile(
    rf"\\text\{{(?:{_ESCAPE}|[^\\{{}}])*\}}|\\mathrm\{{\w+\}}|\{{\}}\^\{{\\circ\}}"
    r"|\\sqrt\[3\]|\\[A-Za-z]+|\\.|\S"
)
_OPERATORS = ("×", "·", "±")


class Node(NamedTuple):
    kind: str  # text, sign, name, group, fraction, root, fence, sup or sub
    text: str = ""  # for a root its degree, for a fence its two brackets
    parts: tuple[tuple["Node", ...], ...] = ()


Nodes = tuple[Node, ...]


def parse(latex: str) -> Nodes:
    """Raises ValueError on anything outside that part."""
    tokens = ["}", *reversed(_TOKEN.findall(latex))]
    try:
        nodes = _until("}", tokens)
    except IndexError as error:
        raise ValueError(latex) from error
    if tokens:
        raise ValueError(latex)
    return nodes


def true_minus(text: str) -> str:
    return re.sub(r"(?<![^\s(\[])-(?=[\d∞])", "−", text)


def _until(end: str, tokens: list[str]) -> Nodes:
    nodes: list[Node] = []
    while (token := tokens.pop()) != end:
        if token in ("^", "_"):
            base = nodes.pop()
            if base == Node("group", parts=((),)) and nodes:  # {}^{2} raises what comes before
                base = nodes.pop()
            kind = "sup" if token == "^" else "sub"
            nodes.append(Node(kind, parts=(_opened(base), _argument(tokens))))
        else:
            _append(nodes, _node(token, tokens))
    return tuple(nodes)


def _node(token: str, tokens: list[str]) -> Node:
    command, _brace, content = token.partition("{")
    match command:
        case "":
            return Node("text", "°") if content else Node("group", parts=(_until("}", tokens),))
        case r"\text":
            text = re.sub(_ESCAPE, lambda found: _UNESCAPED[found[0]], content[:-1])
            return Node("text", true_minus(text))
        case r"\mathrm":
            return Node("name", content[:-1])
        case r"\frac":
            return Node("fraction", parts=(_argument(tokens), _argument(tokens)))
        case r"\sqrt" | r"\sqrt[3]":
            return Node("root", command[6:-1], (_argument(tokens),))
        case r"\left":
            opening, inner = tokens.pop(), _until(r"\right", tokens)
            return Node("fence", opening + tokens.pop(), (inner,))
        case r"\,":
            return Node("text", SIGNS[token])
    if len(token) > 1 and token not in SIGNS:
        raise ValueError(token)
    return Node("sign", SIGNS.get(token, token))


def _argument(tokens: list[str]) -> Nodes:
    return _opened(_node(tokens.pop(), tokens))


def _opened(node: Node) -> Nodes:
    return node.parts[0] if node.kind == "group" else (node,)


def _append(nodes: list[Node], node: Node) -> None:
    """Put a number and its unit back in one upright piece. Operators bring their own spaces."""
    last = nodes[-1] if nodes else Node("group")
    in_unit = node.text == "Ω" or (node.text in ("µ", "μ") and last.text.endswith((" ", "/")))
    if last.kind == "text" and (node.kind == "text" or in_unit):
        nodes[-1] = Node("text", last.text + node.text)
    elif last.kind == "text" and node.text in _OPERATORS:
        nodes[-1:] = [Node("text", last.text.rstrip()), node]
    elif node.kind == "text" and last.text in _OPERATORS:
        nodes.append(Node("text", node.text.lstrip()))
    else:
        nodes.append(node)
