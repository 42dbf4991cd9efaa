"""Tektronix oscilloscopes, which write their settings beside the trace or above it."""

from ..table import Table
from .scopes import scope_table, trace
from .sheet import Sheet


def read_beside(sheet: Sheet) -> Table | None:
    """TDS and TBS1000: the trace fills columns 4 and 5 from the very first line."""
    at = sheet.find("Record Length")
    if at is None or len(sheet.head[at]) < 5 or sheet.setting("Horizontal Units") not in ("s", ""):
        return None
    body = sheet.body(at, 5)
    body.expect(sheet.setting("Record Length"))
    name, unit = sheet.setting("Source") or "CH", sheet.setting("Vertical Units")
    traces = [trace(body, 4, name, unit, sheet.setting("Vertical Scale"))]
    return scope_table(body, "Tektronix", body.complete(3), traces, sheet.setting("Model Number"))


def read_below(sheet: Sheet) -> Table | None:
    """MSO, DPO and MDO: each setting stands above its channel."""
    at = sheet.find("TIME")
    if at is None or sheet.setting("Horizontal Units").lower() != "s":
        return None
    names = sheet.head[at]
    body = sheet.body(at + 1, len(names))
    body.expect(sheet.setting("Record Length"))
    traces = [
        trace(body, i, name, sheet.setting("Vertical Units", i), sheet.setting("Vertical Scale", i))
        for i, name in enumerate(names[1:], 1)
    ]
    return scope_table(body, "Tektronix", body.complete(0), traces, sheet.setting("Model"))
