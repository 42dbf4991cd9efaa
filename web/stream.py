"""A run's server-sent events. Readings come from the store, so each is already committed."""

import asyncio
import re
import time
from collections.abc import AsyncIterator

from ..acquisition.store.latest_events import last_events
from ..acquisition.store.readings import Follower, series_of
from ..acquisition.store.runs import Run, find_run
from ..publishing.as_json import as_json
from ..vocabulary.errors import InputError, StoreError
from ..vocabulary.language import _
from ..vocabulary.writing import Style
from .classroom import Group
from .run_view import cursor_of
from .state import ServerState
from .traces import reading_record
from .views import SHORTEST_PAUSE, Analysis

TICK_SECONDS = 0.07
POLL_SECONDS = 0.2  # for a run that another process drives
SILENCE_SECONDS = 15.0
BATCH = 250
MOST_BEHIND = 10_000  # readings of one quantity; a stream that lags more skips ahead, and says so
_OPEN = ("running", "unknown")  # a silent bench may come back


def follower_from(run: Run, cursor: str | None) -> Follower:
    """With no cursor, from now on."""
    counts = {series.name: series.count() for series in series_of(run)}
    if cursor is None:
        return Follower(run, counts)
    numbers = ["0"] * len(counts) if cursor == "0" else cursor.split(",")
    if len(numbers) != len(counts) or not all(re.fullmatch("[0-9]{1,18}", n) for n in numbers):
        raise InputError(_("This is not a cursor of that run. Use a view's, or an event's id."))
    pairs = zip(counts.items(), numbers, strict=True)
    return Follower(run, {name: min(int(number), count) for (name, count), number in pairs})


class Stream:
    def __init__(self, state: ServerState, run: Run, style: Style, follower: Follower) -> None:
        self._runner, self._views = state.runner, state.views
        self._run, self._style, self._follower = run, style, follower
        self._behind = True
        self._commits: object = None
        self._signs: object = None  # of what the view's cheap part would now say
        self._polled = self._asked = 0.0
        self._shown: Analysis | None = None
        self._analysing: asyncio.Task[Analysis] | None = None
        self._ended = False

    async def events(self, group: Group | None) -> AsyncIterator[str]:
        yield f"retry: 1000\nid: {cursor_of(self._follower.seen)}\n\n"
        spoke = time.monotonic()
        try:
            while not self._runner.closing and not (group and group.removed):
                try:
                    text = await self._news()
                except StoreError:  # the browser comes back, with its cursor
                    return
                shown = self._shown
                if shown and shown.state not in _OPEN and not shown.partial and not self._behind:
                    yield text + _event("end", as_json({"state": shown.state}))
                    return
                if text or time.monotonic() > spoke + SILENCE_SECONDS:
                    yield text or ": still there\n\n"
                    spoke = time.monotonic()
                await asyncio.sleep(TICK_SECONDS)
        finally:
            if self._analysing and not self._analysing.cancel():
                self._analysing.exception()  # or asyncio would report it

    async def _news(self) -> str:
        session, now = self._runner.session(self._run.id), time.monotonic()
        commits, signs = self._commits, self._signs
        if session:
            commits = session.recorder.commits
            signs = session.recorder.committed_events, session.questions.open
        elif now > self._polled + POLL_SECONDS:
            commits = self._polled = now
            signs = await self._views.read(self._stored_signs)
        analysed = self._analysed(now)
        # After the analysis, so that the last view is never ahead of the readings.
        text = ""
        if commits != self._commits or self._behind or analysed is not self._shown:
            self._commits = commits
            text = await self._views.read(self._readings)
        if analysed and (analysed is not self._shown or signs != self._signs):
            self._shown, self._signs = analysed, signs
            text += _event("view", await self._views.whole(self._run, session, analysed))
        return text

    def _analysed(self, now: float) -> Analysis | None:
        """The latest one. The next is begun when it is due, and never awaited."""
        shown = self._shown
        if self._analysing:
            if not self._analysing.done():
                return shown
            task, self._analysing = self._analysing, None
            return task.result()
        due = max(self._views.due(self._run, self._style), self._asked + SHORTEST_PAUSE)
        if not shown or shown.partial or (shown.state in _OPEN and (self._ended or now > due)):
            work = self._views.analysis(self._run, self._style, wait=shown is not None)
            self._analysing, self._asked = asyncio.create_task(work), now
        return shown

    def _stored_signs(self) -> object:
        self._ended = find_run(self._run.database, self._run.id).state not in _OPEN
        # An ended run is announced by its last analysis, not by an older one.
        return self._signs if self._ended else last_events(self._run, 1)

    def _readings(self) -> str:
        follower, skipped = self._follower, 0
        if self._behind:
            for series in series_of(self._run):
                if (lag := series.count() - follower.seen[series.name]) > MOST_BEHIND:
                    follower.seen[series.name] += lag - 1
                    skipped += lag - 1
        fresh = [reading_record(self._run, one) for one in follower.fresh(BATCH)]
        self._behind = len(fresh) == BATCH
        if not fresh:
            return ""
        data = as_json({"readings": fresh, "skipped": skipped})
        return f"id: {cursor_of(follower.seen)}\n{_event('reading', data)}"


def _event(kind: str, json: str) -> str:
    return f"event: {kind}\ndata: {json}\n\n"
