"""What the two printed forms share: broken equations, column widths, the running header."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..working.blocks import Equation, Table
from .latex_tree import Node, Nodes, parse, true_minus
from .model import Facts, Plot, Report, TextTable

# Widths are counted in digits. A renderer shrinks the rare line that is still too wide.
_LINE = 78
_PIECE = 68
_TABLE = 96
_DEEPEST = 12  # more levels cannot be read, and would pass the typesetters' limits
LONG_WORD = 24  # a longer one may be broken anywhere
_RELATIONS = "=<>≤≥≈"
_BREAKS = (_RELATIONS, "+−", "×·/")


def lines(equation: Equation) -> list[Nodes]:
    """Lines that fit the page, broken before a relation if possible, else before an operator."""
    with suppress(ValueError, RecursionError):
        nodes = tuple(_unfolded(parse(equation.latex)))
        if _depth(nodes) <= _DEEPEST:
            return _broken(nodes, _BREAKS)
    return [(Node("text", line),) for line in textwrap.wrap(equation.plain, _LINE)]


def cells(table: Table | TextTable | Facts) -> tuple[tuple[str, ...], Sequence[tuple[str, ...]]]:
    """The header, which may be empty, and the rows."""
    if isinstance(table, Table):
        return table.header, [(row[0], *map(true_minus, row[1:])) for row in table.rows]
    return (() if isinstance(table, Facts) else table.header), table.rows


def shares(table: Table | TextTable | Facts) -> list[float]:
    """Each column's part of the width: room for its longest word, then more for longer texts."""
    if isinstance(table, Facts):
        return [0.3, 0.7]
    columns = list(zip(table.header, *table.rows, strict=True))
    widths = _narrowest(table)
    wanted = [max(map(len, column)) + 5 for column in columns]
    while sum(widths) < _TABLE and (short := [i for i, w in enumerate(widths) if w < wanted[i]]):
        widths[max(short, key=lambda i: wanted[i] / widths[i] ** 2)] += 1
    return [width / sum(widths) for width in widths]


def shrinking(table: Table | TextTable | Facts) -> float:
    """A table of many columns takes smaller type, so that its figures never run together."""
    return 1.0 if isinstance(table, Facts) else min(1.0, _TABLE / sum(_narrowest(table)))


def is_short(rows: Sequence[tuple[str, ...]]) -> bool:
    """Whether a table is kept on one page."""
    return sum(1 + len("".join(row)) // 40 for row in rows) <= 14


def plot_share(plot: Plot) -> float:
    """Its part of the width. A tall plot must still fit under the results of the first page."""
    return round(min(0.9, 0.73 * plot.figure.get_figwidth() / plot.figure.get_figheight()), 2)


def running_header(report: Report) -> tuple[str, list[str]]:
    """The title, and the lines that say which run this is and whether it was simulated."""
    about = [line for line in report.subtitles if line != report.author]
    return (report.title if len(report.title) <= 60 else report.title[:59] + "…"), about


def _narrowest(table: Table | TextTable) -> list[int]:
    columns = zip(table.header, *table.rows, strict=True)
    words = (max(map(len, " ".join(column).split()), default=0) for column in columns)
    return [min(word, LONG_WORD) + 5 for word in words]


def _depth(nodes: Nodes) -> int:
    return 1 + max((_depth(part) for node in nodes for part in node.parts), default=0)


def _width(nodes: Nodes) -> float:
    return sum(map(_node_width, nodes))


def _node_width(node: Node) -> float:
    parts = [_width(part) for part in node.parts]
    match node.kind:
        case "sign":
            return 2.6 if node.text in "".join(_BREAKS) else 1.2
        case "text" | "name":
            return len(node.text)
        case "sup" | "sub":
            return parts[0] + 0.8 * parts[1]
    return max(parts) + (2 if node.kind in ("root", "fence") else 0.5)


def _unfolded(nodes: Nodes) -> Iterator[Node]:
    """Roots, fractions and brackets cannot be broken, so the long ones are written on the line."""
    for node in nodes:
        if not node.parts or _node_width(node) <= _PIECE:
            yield node
        elif node.kind == "fraction":
            yield from (*_enclosed(node.parts[0]), Node("sign", "/"), *_enclosed(node.parts[1]))
        elif node.kind == "fence":
            yield from _enclosed(node.parts[0], node.text)
        elif node.kind == "root":
            *start, end = _enclosed(node.parts[0])
            yield from (*start, Node("sup", parts=((end,), parse(f"1/{node.text or 2}"))))
        elif node.kind == "group":
            yield from _unfolded(node.parts[0])
        else:
            base = tuple(_unfolded(node.parts[0]))
            if len(base) > 1 and [part.kind for part in node.parts[0]] != ["fence"]:
                base = _enclosed(base)  # or the power would seem to raise only the end
            yield from (*base[:-1], node._replace(parts=(base[-1:], node.parts[1])))


def _enclosed(nodes: Nodes, brackets: str = "[]") -> Nodes:
    return (Node("sign", brackets[0]), *_unfolded(nodes), Node("sign", brackets[1]))


def _broken(nodes: Nodes, breaks: Sequence[str]) -> list[Nodes]:
    if not breaks or _width(nodes) <= _LINE:
        return [nodes]
    cuts = [
        i for i, node in enumerate(nodes) if i and node.kind == "sign" and node.text in breaks[0]
    ]
    done: list[Nodes] = []
    for start, end in zip([0, *cuts], [*cuts, len(nodes)], strict=True):
        piece = nodes[start:end]
        if done and (_width(done[-1] + piece) <= _LINE or _width(done[-1]) < 12):
            piece = done.pop() + piece
        done += _broken(piece, breaks[1:])
    return done
