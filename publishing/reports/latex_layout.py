"""What the two printed forms share: broken equations, column widths, the running header."""

from collections.abc import Iterator, Sequence

from ..working.blocks import Equation, Table
from .latex_tree import Node, Nodes, parse, true_minus
from .model import Facts, Report, TextTable

# Widths are counted in digits. A renderer shrinks the rare line that is still too wide.
_LINE = 78
_PIECE = 68
_TABLE = 96
_RELATIONS = "=<>≤≥≈"
_BREAKS = (_RELATIONS, "+−", "×·/")


def lines(equation: Equation) -> list[Nodes]:
    """Lines that fit the page, broken before a relation if possible, else before an operator."""
    try:
        return _broken(tuple(_unfolded(parse(equation.latex))), _BREAKS)
    except ValueError:
        return [(Node("text", equation.plain),)]


def cells(table: Table | TextTable | Facts) -> tuple[tuple[str, ...], Sequence[tuple[str, ...]]]:
    """The header, which may be empty, and the rows."""
    if isinstance(table, Table):
        return table.header, [(row[0], *map(true_minus, row[1:])) for row in table.rows]
    return (() if isinstance(table, Facts) else table.header), table.rows


def shares(table: Table | TextTable | Facts) -> list[float]:
    """Each column's part of the width. The widest columns wrap first, and headings before cells."""
    if isinstance(table, Facts):
        return [0.3, 0.7]
    columns = list(zip(table.header, *table.rows, strict=True))
    widths = [max(map(len, column)) + 3.0 for column in columns]
    if sum(widths) > _TABLE:
        widths = [max(map(len, (*head.split(), *rest, ""))) + 3.0 for head, *rest in columns]
    cap = float(_TABLE)
    while cap > 6 and sum(min(width, cap) for width in widths) > _TABLE:
        cap -= 1
    total = sum(min(width, cap) for width in widths)
    return [min(width, cap) / total for width in widths]


def running_header(report: Report) -> tuple[str, str]:
    """The title, and the lines under it that say which run this is and whether it was simulated."""
    about = " · ".join(line for line in report.subtitles if line != report.author)
    return (report.title if len(report.title) <= 50 else report.title[:49] + "…"), about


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
