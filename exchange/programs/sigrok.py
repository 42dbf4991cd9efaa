"""sigrok-cli's CSV: comments that name the channels, then a line of units."""

import re
from dataclasses import replace

from ...vocabulary.numbers import NUMBER
from ..table import Table
from .body import no_readings
from .clock import Clock
from .meters import kind
from .sheet import Sheet, misshapen

_PER_SECOND = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_MESSAGE = r'"?[\w ]+: '  # "A1: 3.09 V DC", which repeats a reading of the table


def read(sheet: Sheet) -> Table | None:
    lines = [sheet.separator.join(cells) for cells in sheet.head]
    if not (marks := [i for i, line in enumerate(lines[:10]) if "by libsigrok" in line.lower()]):
        return None
    below = range(marks[0] + 1, len(lines))
    others = (i for i in below if lines[i] and not re.match(rf";|{_MESSAGE}", lines[i]))
    if (at := next(others, None)) is None:
        raise no_readings()
    headings = sheet.head[at]
    if len(headings) == 1 and re.search("[\t;,]", lines[at]):
        return None  # another separator
    listed = re.search(r"Channels \(\d+/\d+\):(.*)", "\n".join(lines[:at]), re.IGNORECASE)
    names = [name.strip() for name in re.split("[,;\t]", listed[1])] if listed else []
    timed = len(headings) - len(names)
    if (
        timed not in (0, 1)
        or (timed and kind(headings[0]).function)
        or re.fullmatch(NUMBER, headings[0])
    ):
        raise misshapen(at + 1)
    body = sheet.body(at + 1, len(headings), skip=_MESSAGE)
    columns = []
    for position, name in enumerate(names, timed):
        what = kind("" if headings[position] in (name, "logic") else headings[position])
        columns.append(replace(body.column(position, name, what.unit), function=what.function))
    if timed and headings[0].lower() in _PER_SECOND:
        clock = Clock(body.complete(0, whole=True) / _PER_SECOND[headings[0].lower()])
        columns = [clock.axis(), *clock.stamp(columns)]
    elif timed:
        columns.insert(0, replace(body.column(0, headings[0]), axis=True))
    return body.table("sigrok-cli", columns)
