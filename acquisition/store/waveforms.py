"""The waveforms of a run, by acquisition."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Row, func, insert, select

from ...vocabulary.errors import StoreError
from ...vocabulary.language import _
from ...vocabulary.reading import Scale
from ...vocabulary.waveform import Waveform
from . import schema
from .runs import Run


@dataclass(frozen=True)
class Acquisition:
    """The channels that an oscilloscope recorded together."""

    round: int
    time: int
    forced: bool  # no trigger came, so the zero of time means nothing
    waveforms: Sequence[Waveform]

    @property
    def times(self) -> NDArray[np.float64]:
        """In seconds from the trigger."""
        first = self.waveforms[0]
        times = first.start + first.interval * np.arange(len(first.volts), dtype=np.float64)
        return np.where(np.abs(times) < first.interval * 1e-6, 0.0, times)

    @property
    def volts(self) -> dict[int, NDArray[np.float64]]:
        """By channel. A sample that left the screen is NaN, as its true value is unknown."""
        return {waveform.channel: _on_screen(waveform) for waveform in self.waveforms}


def add_acquisition(run: Run, acquisition: Acquisition) -> None:
    table = schema.waveforms
    shared = {"round": acquisition.round, "time": acquisition.time, "forced": acquisition.forced}
    with run.database.write() as connection:
        last = connection.scalar(select(func.max(table.c.number)).where(table.c.run == run.id))
        for number, waveform in enumerate(acquisition.waveforms, (last or 0) + 1):
            row = {"run": run.id, "number": number, **shared, **_columns(waveform)}
            connection.execute(insert(table), row)


def acquisitions_of(run: Run) -> list[Acquisition]:
    table = schema.waveforms
    query = select(table).where(table.c.run == run.id).order_by(table.c.number)
    with run.database.read() as connection:
        groups = groupby(connection.execute(query), lambda row: (row.round, row.time, row.forced))
        return [Acquisition(*key, [_waveform(row) for row in rows]) for key, rows in groups]


def _columns(waveform: Waveform) -> dict[str, Any]:
    return {
        "channel": waveform.channel,
        "start": waveform.start,
        "step": waveform.interval,
        "range": waveform.scale.range,
        "resolution": waveform.scale.resolution,
        "centre": waveform.scale.offset,
        "probe": waveform.scale.probe,
        "clipped": bool(waveform.clipped),
        "volts": zlib.compress(waveform.volts.astype("<f8").tobytes()),
    }


def _waveform(row: Row[Any]) -> Waveform:
    try:
        volts = np.frombuffer(zlib.decompress(row.volts), "<f8")
    except (zlib.error, ValueError) as error:
        problem = _("A waveform of run {run} is damaged. Use a copy of the database.", run=row.run)
        raise StoreError(problem) from error
    scale = Scale(row.range, row.resolution, offset=row.centre, probe=row.probe)
    return Waveform(row.channel, row.start, row.step, volts, scale, row.clipped)


def _on_screen(waveform: Waveform) -> NDArray[np.float64]:
    volts, scale = waveform.volts, waveform.scale
    if not waveform.clipped or scale.range is None:
        return volts.copy()
    edge = (scale.range - (scale.resolution or 0.0)) / 2
    return np.where(np.abs(volts - (scale.offset or 0.0)) < edge, volts, np.nan)
