"""The reading buffers of Keithley's touchscreen meters and source-meters."""

from dataclasses import replace

import numpy as np

from ...vocabulary.reading import Status
from ..table import Column, Table
from .body import Body
from .clock import Clock, read_clock
from .meters import Kind, by_kind, flag, kind
from .sheet import Sheet

_NEEDED = {"reading", "unit", "range digits"}
_RANGED = ("dcv", "acv", "dci", "aci", "ohm", "cap")  # a frequency's range is not in hertz


def read(sheet: Sheet) -> Table | None:
    headings = ([cell.lower() for cell in cells] for cells in sheet.head[:20])
    found = next(((at, row) for at, row in enumerate(headings) if set(row) >= _NEEDED), None)
    if found is None:
        return None
    at, names = found
    own = names.index("unit")
    body = sheet.body(at + 1, len(names), least=len(names) - (names[-1] == "ch label"))
    body.expect(sheet.setting("Count"))
    cells = dict(zip(names, body.cells, strict=True))
    blank = [""] * len(body.lines)
    keys = list(zip(body.cells[own], cells.get("channel", blank), strict=True))
    known = {key: kind(key[0], key[1].replace("None", "")) for key in set(keys)}
    kinds = [known[key] for key in keys]
    readings = _scaled(body, names, kinds, cells.get("math", blank))
    readings = flag(readings, Status.INVALID, [c == "T" for c in cells.get("questionable", blank)])
    columns = by_kind(readings, kinds)
    if "unit" in names[own + 1 :]:
        unit = names.index("unit", own + 1)
        columns += by_kind(body.column(unit - 1, "Source"), list(map(kind, body.cells[unit])))
    if (clock := _clock(body, names)) is None:
        return body.table("Keithley", columns)
    dated = clock.origin is not None
    return body.table("Keithley", [clock.axis(), *clock.stamp(columns)], dated=dated)


def _scaled(body: Body, names: list[str], kinds: list[Kind], computed: list[str]) -> Column:
    """The column headed "Range Digits" is the range. It does not apply to a result of Math."""
    ranges = body.numbers(names.index("range digits"))
    direct = [k.function in _RANGED and c != "T" for k, c in zip(kinds, computed, strict=True)]
    ranges = np.where(np.array(direct) & (ranges > 0) & np.isfinite(ranges), ranges, np.nan)
    column = replace(body.column(names.index("reading"), "Reading"), ranges=ranges)
    if "disp digits" not in names:
        return column
    digits = np.floor(body.numbers(names.index("disp digits")))
    digits[(digits < 3) | (digits > 8)] = np.nan
    return replace(column, resolutions=10.0 ** (np.floor(np.log10(ranges) + 1e-9) - digits))


def _clock(body: Body, names: list[str]) -> Clock | None:
    if {"date", "time", "fractional seconds"} <= set(names):
        days, hours = body.cells[names.index("date")], body.cells[names.index("time")]
        stamps = [f"{day} {hour}" for day, hour in zip(days, hours, strict=True)]
        return read_clock(body, stamps, "mdy", body.complete(names.index("fractional seconds")))
    return Clock(body.complete(names.index("relative time"))) if "relative time" in names else None
