"""Two loggers of UNI-T's UT61E family: dmm-tools, and es51922 from ut61e_python."""

import math
import re
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ...vocabulary.reading import FUNCTION_UNITS, Status
from ...vocabulary.units import PREFIXES, parse_amount, tidy_symbol
from ..table import Table
from .clock import read_clock
from .meters import Kind, by_kind, flag, kind
from .sheet import Sheet

_ES51922 = "timestamp value unit mode current operation peak battery_low relative hold"
_FLAGS = {"HOLD|MIN|MAX": Status.HELD, "REL": Status.RELATIVE, "BAT": Status.INVALID}


def read_dmm_tools(sheet: Sheet) -> Table | None:
    if (at := sheet.find("timestamp", "mode", "value", "unit", "range", "flags")) is None:
        return None
    body = sheet.body(at + 1, len(sheet.head[at]))
    stamps, modes, _values, units, ranges, flags, *others = body.cells
    kinds, scales = zip(*map(_measured, units, modes), strict=True)
    column = body.column(2, "value")
    column = replace(
        column,
        values=column.values * scales,
        step=column.step and column.step * scales[0] if len(set(scales)) == 1 else None,
        ranges=np.array([_range(r, k.unit) for r, k in zip(ranges, kinds, strict=True)]),
    )
    for words, status in _FLAGS.items():
        column = flag(column, status, [bool(re.search(words, cell)) for cell in flags])
    if any(map(any, others)):
        message = _("Only the main display is read. Add --header {line} for the rest.", line=at + 1)
        body.notices.append(Notice("columns-left", message))
    clock = read_clock(body, stamps)
    model = "ut61e+" if "".join(sheet.cells(0)).upper().endswith("UT61E+") else ""
    columns = [clock.axis(), *clock.stamp(by_kind(column, kinds))]
    return body.table("dmm-tools", columns, model=model, dated=True)


def read_es51922(sheet: Sheet) -> Table | None:
    if (at := sheet.find(*_ES51922.split())) is None:
        return None
    body = sheet.body(at + 1, 10)
    stamps, _values, units, modes, currents, operations, peaks, low, relative, held = body.cells
    column = flag(body.column(1, "value"), Status.OVERLOAD, [c == "overload" for c in operations])
    column = flag(column, Status.INVALID, [cell != "normal" for cell in operations])
    for cells, status in (
        (low, Status.INVALID),
        (held, Status.HELD),
        (peaks, Status.HELD),
        (relative, Status.RELATIVE),
    ):
        column = flag(column, status, [cell not in ("", "0") for cell in cells])
    settings = [f"{mode} {current}".strip() for mode, current in zip(modes, currents, strict=True)]
    kinds = [what for what, _scale in map(_measured, units, settings)]
    clock = read_clock(body, stamps)
    return body.table("es51922", [clock.axis(), *clock.stamp(by_kind(column, kinds))], dated=True)


@lru_cache(maxsize=256)
def _measured(unit: str, mode: str) -> tuple[Kind, float]:
    """What a row measures, and the factor to its base unit: autoranging turns mV into V."""
    unit, scale = tidy_symbol(unit), 1.0
    if unit[:1] in PREFIXES and unit[1:] in ("V", "A", "Ω", "F", "Hz"):
        unit, scale = unit[1:], 10.0 ** PREFIXES[unit[0]]
    if unit in ("V", "A"):
        found = re.fullmatch(r"(AC|DC) \w?[VA]|(?:voltage|current) (AC|DC)", mode)
        function = kind(unit + (found[1] or found[2])).function if found else ""
    else:
        function = "cap" if unit == "F" else "" if "ontinu" in mode else kind(unit).function
    return (Kind(FUNCTION_UNITS[function], function) if function else Kind(unit, "", mode)), scale


@lru_cache(maxsize=256)
def _range(text: str, unit: str) -> float:
    try:
        return parse_amount(text, unit)
    except InputError:
        return math.nan
