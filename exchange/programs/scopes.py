"""What the traces of every oscilloscope have in common."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...vocabulary.numbers import parse_number
from ..table import Column, Floats, Table
from .body import Body
from .clock import Clock
from .meters import kind

DIVISIONS = 8


def trace(body: Body, position: int, name: str, unit: str, per_division: str = "") -> Column:
    column = body.column(position, name, kind(unit).unit)
    if not per_division or (scale := parse_number(per_division)) <= 0:
        return column
    return replace(column, ranges=np.full(len(body.lines), DIVISIONS * scale))


def scope_table(
    body: Body, maker: str, times: Floats, traces: Sequence[Column], model: str = ""
) -> Table:
    clock = Clock(times)
    known = _catalogue_name(maker, model) if model else ""
    return body.table(maker, [clock.axis(), *clock.stamp(traces)], model=known)


def _catalogue_name(maker: str, model: str) -> str:
    from ...config.catalogue import identify

    found = identify(f"{maker},{model},0,0")
    return found.id if found else ""
