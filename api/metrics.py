"""The runs of a database as Prometheus metrics. A scrape reads only what is new since the last."""

import threading
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from ..acquisition.store import schema
from ..acquisition.store.database import Database
from ..acquisition.store.latest_events import active_alarms, last_events
from ..acquisition.store.readings import Series, series_of
from ..acquisition.store.runs import UNFINISHED, Run, list_runs
from ..publishing.feeds.prometheus import Sample, exposition
from ..publishing.feeds.status_text import STATES
from ..vocabulary.reading import Status
from ..vocabulary.version import VERSION
from .status import last_delivered, links_of

MOST_RUNNING = 64
LATEST = 8  # whatever their state, so that a run that has just ended or died is seen to have


class Metrics:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._tallies: dict[str, _Tally] = {}
        self._lock = threading.Lock()

    def text(self) -> str:
        with self._lock:
            return exposition(self._samples())

    def _samples(self) -> Iterator[Sample]:
        unfinished = list_runs(self._database, schema.runs.c.outcome.is_(None))
        running = [run for run in unfinished if run.state == "running"]
        shown = {run.uid: run for run in running[-MOST_RUNNING:]}
        shown |= {run.uid: run for run in list_runs(self._database, limit=LATEST)}
        self._tallies = {uid: self._tallies.get(uid) or _Tally(run) for uid, run in shown.items()}
        yield Sample("build_info", {"version": VERSION}, 1)
        for state in UNFINISHED:
            yield Sample("runs", {"state": state}, sum(run.state == state for run in unfinished))
        for uid, run in shown.items():
            own = {"run": str(run.id), "simulated": str(run.simulated).lower()}
            for name, labels, value in self._tallies[uid].samples(run):
                yield Sample(name, {**own, **labels}, value)


class _Tally:
    """What has been counted of one run."""

    def __init__(self, run: Run) -> None:
        self._series = series_of(run)
        self._counts: dict[str, Counter[Status]] = defaultdict(Counter)
        self._signs: object = None
        self._links: list[dict[str, Any]] = []
        self._alarms = 0

    def samples(self, run: Run) -> Iterator[Sample]:
        yield Sample("run_info", {"title": run.title}, 1)
        yield Sample("run_start_time_seconds", {}, run.started / 1e6)
        for state in STATES:
            yield Sample("run_state", {"state": state}, int(state == run.state))
        for series in self._series:
            yield from self._quantity(series, run.state == "running")
        if run.state == "running":
            if (signs := last_events(run, 1)) != self._signs:
                self._links, self._alarms = links_of(run), len(active_alarms(run))
                self._signs = signs
            yield Sample("alarms_active", {}, self._alarms)
            for link in self._links:
                up = int(link["link"] == "connected")
                yield Sample("instrument_up", {"instrument": link["name"]}, up)

    def _quantity(self, series: Series, running: bool) -> Iterator[Sample]:
        counts, rows, own = self._counts[series.name], series.count(), {"quantity": series.name}
        if (fresh := rows - counts.total()) > 0:
            flagged = series.flagged(rows - fresh, rows)
            counts.update(flagged)
            counts[Status.OK] += fresh - flagged.total()
        # Zeros too: Prometheus sees no increase in a counter that first appears at 1.
        for status in Status:
            yield Sample("readings_total", own | {"status": status.value}, counts[status])
        if last := last_delivered(series, rows):
            yield Sample("reading_time_seconds", own, last.time / 1e6)
            # Prometheus dates a value from its scrape, so an old one would pass for a new one.
            current = running and last.number == rows and last.status == Status.OK
            if current and last.value is not None:
                yield Sample("reading_value", own | {"unit": series.unit}, last.value)
