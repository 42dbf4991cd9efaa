"""SmuView's exports: four heading lines, and one time column or one for each signal."""

import re
from dataclasses import replace

from ..table import Column, Table
from .body import Body
from .clock import Clock, read_clock
from .meters import kind
from .sheet import Sheet


def read(sheet: Sheet) -> Table | None:
    heads = [at for at, cells in enumerate(sheet.head[:12]) if cells][:4]
    rows = [sheet.head[at] for at in heads]
    if len(rows) < 4 or len({len(row) for row in rows}) > 1 or len(names := rows[3]) < 2:
        return None
    merged = all(row[0] == "Time" for row in rows)
    if not merged and names[::2] != [f"Time {name}" for name in names[1::2]]:
        return None
    body = sheet.body(heads[3] + 1, len(names))
    dated = any(":" in cell for cell in body.cells[0])
    clocks = {
        at: read_clock(body, body.cells[at]) if dated else Clock(body.numbers(at))
        for at in ([0] if merged else range(0, len(names), 2))
    }
    origin = min((clock.origin for clock in clocks.values() if clock.origin), default=0.0)
    columns = []
    for at, own in clocks.items():
        clock = Clock(own.elapsed + ((own.origin or origin) - origin), origin)
        positions = range(1, len(names)) if merged else [at + 1]
        signals = clock.stamp([_signal(body, i, names[i]) for i in positions])
        columns += [clock.axis("t" if merged else f"t_{signals[0].name}"), *signals]
    return body.table("SmuView", columns, dated=dated)


def _signal(body: Body, position: int, heading: str) -> Column:
    found = re.fullmatch(r"(.*) \[(.*)\]", heading)
    name, unit = found.groups() if found else (heading, "")
    what = kind(unit)
    return replace(body.column(position, name, what.unit), function=what.function)
