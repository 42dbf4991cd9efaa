"""Waveforms: taking them, and getting them back from the database."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..acquisition.capture import capture_bench, capture_run
from ..acquisition.opening import Options
from ..acquisition.store.database import Database, Location
from ..acquisition.store.readings import iso_time
from ..acquisition.store.runs import Run, find_run
from ..acquisition.store.waveforms import Acquisition, acquisitions_of
from ..exchange.waveforms import write_waveforms
from ..publishing.heading import heading
from ..publishing.results import Results
from ..vocabulary.errors import InputError, MesurageError
from ..vocabulary.files import replacing
from ..vocabulary.language import _, language
from ..vocabulary.notice import Notice
from ..vocabulary.writing import Style, choose_style
from .acquiring import Amount
from .stored import results_of

# CSV under one of these names would not open.
_NOT_CSV = (".xlsx", ".xls", ".ods", ".json", ".png", ".svg", ".pdf", ".html")


@dataclass(frozen=True)
class Capture:
    """The records of one run, and each channel's peak-to-peak value."""

    run: int
    simulated: bool
    records: Sequence[Acquisition] = field(repr=False)
    results: Results = field(repr=False)
    _lang: str = field(repr=False)
    _database: Path | None = field(repr=False)

    def export(self, path: str | os.PathLike[str]) -> None:
        """As CSV, in seconds and volts."""
        with language(self._lang):
            if Path(path).resolve() == self._database:
                raise InputError(_("That file is the database itself. Choose another name."))
            if Path(path).suffix.lower() in _NOT_CSV:
                problem = _(
                    "Waveforms are written as CSV. Use: mesurage capture --run {run} -o traces.csv",
                    run=self.run,
                )
                raise InputError(problem)
            with replacing(Path(path)) as file:
                write_waveforms(self.records, file)

    def plot(self, path: str | os.PathLike[str]) -> None:
        from ..publishing.plots.canvas import save
        from ..publishing.plots.waveforms import draw_waveforms

        traces = [(record.times, record.volts) for record in self.records]
        with language(self._lang):
            title = heading("", self.run, self.simulated)
            save(draw_waveforms(traces, title, _clipped(self.records)), path)

    def as_dict(self) -> dict[str, Any]:
        """The results, and what describes each waveform. The samples go to `export`."""
        described = [
            {
                "record": number,
                "time": iso_time(record.time),
                "forced": record.forced,
                "channel": waveform.channel,
                "points": len(waveform.volts),
                "start": waveform.start,
                "interval": waveform.interval,
                "range": waveform.scale.range,
                "clipped": waveform.clipped,
            }
            for number, record in enumerate(self.records, 1)
            for waveform in record.waveforms
        ]
        return self.results.as_dict() | {"waveforms": described}


def capture(
    address: str | None = None,
    *,
    run: int | str | None = None,
    model: str | None = None,
    channels: Sequence[int] | None = None,
    n: int | None = None,
    range: Amount = None,
    timebase: Amount = None,
    probe: Amount = None,
    offset: Amount = None,
    timeout: Amount = None,
    seed: int | None = None,
    db: Location = None,
    lang: str | None = None,
) -> Capture:
    """Store `n` records of an oscilloscope's channels, or give those of a stored `run` again."""
    style = choose_style(lang)
    keys = {"model": model, "range": range, "timebase": timebase, "probe": probe}
    keys |= {"offset": offset, "timeout": timeout}
    with language(style.lang):
        if address is not None and run is None:
            chosen = (1,) if channels is None else channels
            bench = capture_bench(address, chosen, 1 if n is None else n, keys)
            with Database(db, create=True) as database:
                return _stored(capture_run(bench, database, Options(seed=seed)), style)
        if run is None or any(v is not None for v in (address, channels, n, seed, *keys.values())):
            raise InputError(
                _("Give either an oscilloscope's address and its settings, or a run with --run.")
            )
        with Database(db) as database:
            return _stored(find_run(database, run), style)


def _stored(run: Run, style: Style) -> Capture:
    if not (records := acquisitions_of(run)):
        raise MesurageError(
            _("Run {run} has no waveform. Take one with: mesurage capture ADDRESS", run=run.id)
        )
    results = results_of(run, style)
    if forced := sum(record.forced for record in records):
        message = _(
            "Records taken without a trigger: {forced} of {all}. Check the trigger's source and "
            "level, or wait longer with --timeout.",
            forced=forced,
            all=len(records),
        )
        results.warnings = [*results.warnings, Notice("trigger-forced", message)]
    return Capture(run.id, run.simulated, records, results, style.lang, run.database.path)


def _clipped(records: Sequence[Acquisition]) -> set[int]:
    return {one.channel for record in records for one in record.waveforms if one.clipped}
