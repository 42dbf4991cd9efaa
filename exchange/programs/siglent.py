"""Siglent oscilloscopes. Times are in seconds, whatever "Horizontal Units" says."""

import re

from ..table import Table
from .scopes import scope_table, trace
from .sheet import Sheet, misshapen


def read(sheet: Sheet) -> Table | None:
    at, source = sheet.find("Second"), sheet.find("Source")
    if at is None or source is None:
        return None
    names, headings = sheet.head[source], sheet.head[at]
    if len(names) != len(headings):
        raise misshapen(at + 1)
    body = sheet.body(at + 1, len(names))
    body.expect(sheet.setting("Record Length").removeprefix("Analog:"))
    units, scales = _by_channel(sheet, "Vertical Units"), _by_channel(sheet, "Vertical Scale")
    traces = [
        trace(body, i, name, units.get(name, headings[i]), scales.get(name, ""))
        for i, name in enumerate(names[1:], 1)
    ]
    return scope_table(body, "Siglent", body.complete(0), traces, sheet.setting("Model Number"))


def _by_channel(sheet: Sheet, setting: str) -> dict[str, str]:
    at = sheet.find(setting)
    return {} if at is None else dict(re.findall(r"(\w+): ?(\S+)", " ".join(sheet.head[at][1:])))
