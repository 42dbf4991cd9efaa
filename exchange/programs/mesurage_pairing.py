"""An export lists readings one under the other. This finds those that belong to one round."""

import numpy as np
from numpy.typing import NDArray

from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ..table import Floats

Indices = NDArray[np.intp]


def pair(places: list[Indices], times: Floats | None) -> tuple[list[Indices], list[Notice]]:
    """From the places of each quantity's readings in the file, the table's row for each."""
    if len({len(one) for one in places}) == 1:
        stacked = np.array(places)
        in_turn = (stacked.max(axis=0)[:-1] < stacked.min(axis=0)[1:]).all()
        if in_turn and (times is None or not _slipped(times[stacked])):
            return [np.arange(len(one)) for one in places], []
    if times is None or any((np.diff(times[one]) <= 0).any() for one in places):
        message = _(
            "The quantities were not read in step and their times cannot tell which readings go "
            "together, so none were paired. To fit them, use the run itself."
        )
        return places, [Notice("not-paired", message)]
    longest = max(places, key=len)
    leaders = [_leaders(one, longest, times) for one in places]
    rows = np.unique(np.concatenate(leaders))
    message = _("The quantities were not read in step: readings were paired by nearest time.")
    return [np.searchsorted(rows, one) for one in leaders], [Notice("paired-by-time", message)]


def _slipped(times: Floats) -> bool:
    """Two instruments that each skip a different round of a schedule still seem to take turns."""
    intervals = np.diff(times)
    if not intervals.size or (period := np.median(intervals, axis=1).min()) <= 0:
        return False
    if np.ptp(times, axis=0).min() > period / 2:
        return False  # a slow meter sets the pace, so its reading is always nearer the next round
    rounds = np.round(intervals / period)
    on_schedule = (np.abs(intervals / period - rounds) < 0.25).all()
    return bool(on_schedule and (rounds != rounds[0]).any())


def _leaders(own: Indices, other: Indices, times: Floats) -> Indices:
    """Two readings share a row when each is the other's nearest."""
    partner = _nearest(times[own], times[other])
    mutual = _nearest(times[other], times[own])[partner] == np.arange(len(own))
    return np.where(mutual, other[partner], own)


def _nearest(times: Floats, among: Floats) -> Indices:
    return np.searchsorted((among[1:] + among[:-1]) / 2, times)
