"""Each analysis is worked out once for all who watch, and no more often than its cost allows."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

from ..acquisition.session import Session
from ..acquisition.store.exclusions import excluded
from ..acquisition.store.readings import series_of
from ..acquisition.store.runs import Run, find_run
from ..publishing.as_json import as_json
from ..vocabulary.writing import Style
from .run_view import analysis, condition

LONG_RUN = 20_000  # readings; a longer one opens with a sample of them
TIME_SHARE = 0.15  # for all the runs in progress together
SHORTEST_PAUSE = 0.5
MOST_KEPT = 200

T = TypeVar("T")


class Analysis(NamedTuple):
    json: str
    state: str
    partial: bool = False


@dataclass
class _Kept:
    run: Run  # which remembers its bench, parsed
    analysis: Analysis
    counts: dict[str, int]
    exclusions: list[dict[int, str]]
    cost: float
    due: float = 0.0


class Views:
    """Called from the event loop. Its threads are its own, so no slow request holds up a stream."""

    def __init__(self) -> None:
        self._kept: dict[tuple[int, Style], _Kept] = {}
        self._reading = ThreadPoolExecutor(1, "reading")
        # One thread each: whoever waits behind the same request finds it already answered.
        self._short, self._long = ThreadPoolExecutor(1, "view"), ThreadPoolExecutor(1, "long view")

    def close(self) -> None:
        for pool in (self._reading, self._short, self._long):
            pool.shutdown(cancel_futures=True)

    async def read(self, work: Callable[[], T]) -> T:
        """For a quick look at the store."""
        return await on(self._reading, work)

    async def analysis(self, run: Run, style: Style, *, wait: bool) -> Analysis:
        """Unless told to wait, a long run that is not ready gives a partial one."""
        long = sum((await self.read(partial(_counts, run))).values()) > LONG_RUN
        pool = self._long if long and wait else self._short
        return await on(pool, partial(self._analyse, run, style, quick=long and not wait))

    async def whole(self, run: Run, session: Session | None, analysed: Analysis) -> str:
        """The view, as JSON: two objects joined, so that the large one is encoded only once."""
        now = await self.read(lambda: as_json(condition(_as_now(run), session)))
        return f"{now[:-1]}, {analysed.json[1:]}"

    def due(self, run: Run, style: Style) -> float:
        """When a run in progress may next be analysed, on the monotonic clock."""
        kept = self._kept.get((run.id, style))
        return kept.due if kept else 0.0

    def _analyse(self, run: Run, style: Style, *, quick: bool) -> Analysis:
        began, key = time.perf_counter(), (run.id, style)
        kept = self._kept.get(key)
        run = _as_now(kept.run if kept else run)
        counts, exclusions = _counts(run), [excluded(one) for one in series_of(run)]
        if kept and (kept.analysis.state, kept.exclusions) == (run.state, exclusions):
            resting = run.state == "running" and time.monotonic() < kept.due
            if resting or counts == kept.counts:
                return kept.analysis
        found = Analysis(as_json(analysis(run, counts, style, partial=quick)), run.state, quick)
        if not quick:
            cost = time.perf_counter() - began  # by the clock, so that a busy server backs off
            self._keep(key, _Kept(run, found, counts, exclusions, cost))
        return found

    def _keep(self, key: tuple[int, Style], new: _Kept) -> None:
        now = time.monotonic()
        others = {known: kept for known, kept in self._kept.items() if known != key}
        live = [
            o.cost for o in others.values() if o.analysis.state == "running" and o.due > now - 2
        ]
        # Watched runs take turns, but a cheap one does not wait for a costly one.
        turn = min(new.cost * (len(live) + 1), new.cost + sum(live))
        new.due = now + max(SHORTEST_PAUSE, turn / TIME_SHARE)
        self._kept = dict([*others.items(), (key, new)][-MOST_KEPT:])


async def on(pool: ThreadPoolExecutor, work: Callable[[], T]) -> T:
    """In the language of the request."""
    return await asyncio.get_running_loop().run_in_executor(pool, copy_context().run, work)


def _counts(run: Run) -> dict[str, int]:
    return {series.name: series.count() for series in series_of(run)}


def _as_now(run: Run) -> Run:
    """The same object while nothing in it has changed, which spares parsing its bench again."""
    found = find_run(run.database, run.id)
    return run if (found.state, found.bench_json) == (run.state, run.bench_json) else found
