"""Rigol oscilloscopes: a line of channels and a line of units, then times or sample numbers."""

from ...vocabulary.numbers import parse_number
from ..table import Table
from .scopes import scope_table, trace
from .sheet import Sheet, misshapen


def read(sheet: Sheet) -> Table | None:
    if (at := sheet.find("X")) is None:
        return None
    below = sheet.after(at)
    names, units = sheet.head[at], sheet.cells(below)
    counted = [name.lower() for name in names[-2:]] == ["start", "increment"]
    if not counted and units[:1] not in (["Second"], ["Sequence"]):
        return None
    if len(units) != len(names) or counted != (units[0] == "Sequence"):
        raise misshapen(below + 1)
    width = len(names) - 2 * counted
    body = sheet.body(below + 1, width)
    times = body.complete(0, whole=counted)
    if counted:
        times = parse_number(units[-2]) + times * parse_number(units[-1])
    traces = [trace(body, i, names[i], units[i]) for i in range(1, width)]
    return scope_table(body, "Rigol", times, traces)
