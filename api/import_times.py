"""When each reading of an imported file was taken."""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analysis.interval import Floats
from ..exchange.table import Column, Table
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import parse_unit
from .columns import skipped
from .fit_units import read_unit

_LONGEST = 1e10  # seconds


class Timing(NamedTuple):
    started: int
    stamps: list[NDArray[np.int64]]  # for each column, then for each of `kept`
    kept: list[Column]  # times too fine for the store's clock, to be kept as quantities
    notices: list[Notice]


def timing(table: Table, columns: Sequence[Column]) -> Timing:
    axes = [_axis_of(table, column) for column in columns]
    seconds = [_seconds(column, axis) for column, axis in zip(columns, axes, strict=True)]
    known = [one for one in seconds if one is not None]
    dated = table.dated and bool(known) and min(one.min() for one in known) > 1e8
    started = round(min(one.min() for one in known) * 1e6) if dated else time.time_ns() // 1000
    origin, still = 0 if dated else started, np.full(len(table.rows), started)
    stamps = [still if x is None else origin + np.rint(x * 1e6).astype(np.int64) for x in seconds]
    taken, used = {column.name for column in columns}, {axis.name for axis in axes if axis}
    kept = {
        axis.name: (axis, stamp)
        for axis, one, stamp in zip(axes, seconds, stamps, strict=True)
        if axis and axis.name not in taken and one is not None and not dated and _too_fine(one)
    }
    notices = skipped([c for c in table.numeric if c.axis and c.name not in taken | used])
    if untimed := [c.name for c, one in zip(columns, seconds, strict=True) if one is None]:
        message = _(
            "The file does not give a time to every reading of {names}, so all are dated from "
            "the start of the run.",
            names=", ".join(untimed),
        )
        notices.append(Notice("times-missing", message))
    if known and not dated:
        message = _("The file has no date: its times are counted from the import.")
        notices.append(Notice("date-missing", message))
    if bare := sorted({axis.name for axis in axes if axis and not axis.unit}):
        message = _("{name} has no unit, and was taken to be in seconds.", name=", ".join(bare))
        notices.append(Notice("seconds-assumed", message))
    for name in kept:
        message = _(
            "A run keeps its times to the microsecond, which is too coarse here. {name} is also "
            "stored as a quantity: fit against it, not against time.",
            name=name,
        )
        notices.append(Notice("times-rounded", message))
    stamps += [stamp for _axis, stamp in kept.values()]
    return Timing(started, stamps, [axis for axis, _stamp in kept.values()], notices)


def _axis_of(table: Table, column: Column) -> Column | None:
    """The nearest time on its left, as each curve may have its own; or else the first."""
    place = next(i for i, one in enumerate(table.numeric) if one is column)
    return next(filter(_is_time, [*table.numeric[place::-1], *table.numeric[place:]]), None)


def _is_time(column: Column) -> bool:
    if column.unit:
        return column.axis and read_unit(column.unit).dimension == parse_unit("s").dimension
    return column.axis and column.name.casefold().startswith("t")


def _seconds(column: Column, axis: Column | None) -> Floats | None:
    seconds = column.times
    if seconds is None and axis:
        seconds = axis.values * read_unit(axis.unit or "s").scale
    if seconds is None or not (known := np.isfinite(seconds)).any():
        return None
    if (~known & np.isfinite(column.values)).any() or abs(seconds[known]).max() > _LONGEST:
        return None
    # A row with neither a time nor a value may still be a gap, which needs a place in the order.
    return np.asarray(np.interp(np.arange(len(known)), np.flatnonzero(known), seconds[known]))


def _too_fine(seconds: Floats) -> bool:
    error = np.abs(seconds - np.round(seconds, 6)).max()
    return bool(error > 1e-3 * np.ptp(seconds) / len(seconds) > 0)
