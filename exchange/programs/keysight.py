"""Keysight's oscilloscopes, and the files that a 34465A saves by itself."""

from ...vocabulary.numbers import parse_number
from ..table import Column, Table
from .clock import Clock, read_clock
from .scopes import scope_table, trace
from .sheet import Sheet, misshapen


def read_scope(sheet: Sheet) -> Table | None:
    at = sheet.find("x-axis")
    if at is None or (units := sheet.cells(below := sheet.after(at)))[:1] != ["second"]:
        return None
    names = [f"CH{name}" if name.isdigit() else name for name in sheet.head[at]]
    if len(units) != len(names):
        raise misshapen(below + 1)
    body = sheet.body(below + 1, len(names))
    traces = [trace(body, i, names[i], units[i]) for i in range(1, len(names))]
    return scope_table(body, "Keysight", body.complete(0), traces)


def read_meter(sheet: Sheet) -> Table | None:
    """The file gives no unit, range or model."""
    at = sheet.find("Reading #", "Reading")
    if at is None or len(sheet.head[at]) > 2:
        return None
    body = sheet.body(at + 1, 2)
    index, readings = body.complete(0, whole=True), body.column(1, "Reading")
    if not (interval := sheet.setting("Sample interval:")):
        return body.table("Keysight", [Column("n", "", index, axis=True), readings])
    start = f"{sheet.setting('Start date:')} {sheet.setting('Start date:', 3)}".strip()
    clock = Clock((index - 1) * parse_number(interval), read_clock(body, [start], "mdy").origin)
    return body.table("Keysight", [clock.axis(), *clock.stamp([readings])], dated=bool(start))
