"""SmuView's exports: four heading lines, and one time column or one for each signal."""

import re
from dataclasses import replace
from itertools import pairwise

from ..table import Column, Table
from .body import Body
from .clock import Clock, read_clock
from .meters import kind
from .sheet import Sheet, misshapen


def read(sheet: Sheet) -> Table | None:
    heads = [at for at, cells in enumerate(sheet.head[:20]) if cells]
    found = (at for above, at in pairwise(heads) if _is_heading(sheet.head[above], sheet.head[at]))
    if (last := next(found, None)) is None:
        return None
    names = sheet.head[last]
    merged = names[0] == sheet.head[heads[heads.index(last) - 1]][0]
    if not merged and len(names) % 2:
        raise misshapen(last + 1)
    body = sheet.body(last + 1, len(names))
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


def _is_heading(channels: list[str], signals: list[str]) -> bool:
    """The last two of the four lines: "A1" above "A1 [V DC]", after a column of times."""
    if min(len(channels), len(signals)) < 2 or not signals[0].lower().startswith("time"):
        return False
    merged = channels[0] == signals[0] and signals[1].startswith(f"{channels[1]} [")
    return merged or (channels[0] == channels[1] and signals[0][5:] == signals[1])


def _signal(body: Body, position: int, heading: str) -> Column:
    found = re.fullmatch(r"(.*) \[(.*)\]", heading)
    name, unit = found.groups() if found else (heading, "")
    what = kind(unit)
    return replace(body.column(position, name, what.unit), function=what.function)
