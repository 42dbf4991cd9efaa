"""The progress bar, with each quantity's last reading and its running result."""

import sys
import time
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TextColumn, TimeElapsedColumn

from ..acquisition.results import evaluate_run
from ..acquisition.session import Session
from ..acquisition.store.readings import Series
from ..publishing.displayed import displayed
from ..vocabulary.language import _
from ..vocabulary.reading import Status
from ..vocabulary.writing import write_number
from .console import spell

REFRESH_SECONDS = 0.2
RECENT = 10_000  # readings behind the running result, so that its cost stays flat


class LiveProgress:
    def __init__(self) -> None:
        self._bars: dict[str, TaskID] = {}
        self._due = 0.0
        self._progress = Progress(
            TextColumn("{task.description}", style="bold", markup=False),
            BarColumn(bar_width=16),
            TextColumn("{task.fields[count]}", markup=False, justify="right"),
            TextColumn("{task.fields[reading]}", style="cyan", markup=False),
            TextColumn("{task.fields[result]}", markup=False),
            TimeElapsedColumn(),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._progress.stop()

    def __call__(self, session: Session, final: bool) -> None:
        began = time.perf_counter()
        if final or began < self._due:
            return
        if not self._bars:
            self._begin(session)
        sweep, point = session.bench.sweep, session.sweeper.point if session.sweeper else None
        found = evaluate_run(session.run, last=RECENT, part=point).evaluations
        running = {one.name: one.estimate.u for one in found}
        schedule = session.bench.schedule
        for name, bar in self._bars.items():
            series = Series(session.run, name)
            count = series.count()
            count -= series.flagged(0, count)[Status.GAP]
            done = [count / schedule.count] if schedule.count else []
            done += [session.clock.elapsed() / schedule.duration] if schedule.duration else []
            counted = f"{count}/{schedule.count}" if schedule.count else str(count)
            if sweep and point:
                done = [count / (len(sweep.values) * sweep.count)]
                counted = _("point {number}/{count}", number=point, count=len(sweep.values))
            u = running.get(name)
            spread = f"u = {write_number(u, 2, series.unit, prefix=True)}" if u else ""
            self._progress.update(
                bar,
                completed=min(max(done, default=0), 0.999),
                count=counted,
                reading=spell(displayed(series.latest()), sys.stderr),
                result=spell(spread, sys.stderr),
            )
        self._progress.refresh()
        now = time.perf_counter()
        self._due = now + max(REFRESH_SECONDS, 10 * (now - began))

    def _begin(self, session: Session) -> None:
        run, schedule = session.run, session.bench.schedule
        heading = (
            _("Run {run}, simulated. Ctrl-C ends it, and gives the result so far.", run=run.id)
            if run.simulated
            else _("Run {run}. Ctrl-C ends it, and gives the result so far.", run=run.id)
        )
        self._progress.console.print(heading, style="dim", markup=False, highlight=False)
        total = 1 if schedule.count or schedule.duration or session.sweeper else None
        for name in run.series:
            self._bars[name] = self._progress.add_task(
                name, total=total, count="", reading="", result=""
            )
        self._progress.start()
