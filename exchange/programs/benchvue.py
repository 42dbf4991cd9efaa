"""BenchVue's data-acquisition logs. Despite its heading, the first column is a date and time."""

import re
from dataclasses import replace

from ..table import Column, Table
from .body import Body
from .clock import read_clock
from .meters import kind
from .sheet import Sheet

_TEMPERATURES = {"C": "°C", "F": "°F"}


def read(sheet: Sheet) -> Table | None:
    if (at := sheet.find("Scan Sweep Time (Sec)", "Scan Number")) is None:
        return None
    names = sheet.head[at]
    body = sheet.body(at + 1, len(names))
    clock = read_clock(body, body.cells[0])
    channels = [_channel(body, i, names[i]) for i in range(2, len(names))]
    return body.table("BenchVue", [clock.axis(), *clock.stamp(channels)], dated=True)


def _channel(body: Body, position: int, heading: str) -> Column:
    found = re.fullmatch(r"([^(]*)\(([^()]*)\)[- ]*(.*)", heading)
    number, unit, label = found.groups() if found else (heading, "", "")
    what = kind(_TEMPERATURES.get(unit, unit))
    return replace(
        body.column(position, label or number.strip(), what.unit), function=what.function
    )
