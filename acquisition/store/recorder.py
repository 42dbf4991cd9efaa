"""The one writer of a run: it commits whatever is queued, as soon as it can."""

import logging
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextvars import copy_context
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from sqlalchemy import Connection, Table, func, select

from ...vocabulary.errors import StoreError
from ...vocabulary.language import _
from ...vocabulary.reading import Reading, Scale
from . import schema
from .readings import StoredReading, series_of
from .runs import Run

COMMIT_SECONDS = 0.02  # slow runs commit each reading; fast ones batch by themselves
OVERDUE_SECONDS = 0.015
RETRY_SECONDS = 0.5
MAX_BACKLOG = 50_000  # readings; beyond it, polling waits for the disk

log = logging.getLogger("mesurage")

Batch = dict[Table, list[tuple[Any, ...]]]


@dataclass
class _Track:
    key: int
    count: int
    scales: dict[Scale, int]
    committed: int = 0
    waiting_since: float = 0.0  # when the reading before the last one was taken
    latest: float = 0.0


class Recorder:
    def __init__(self, run: Run, stamp: Callable[[float], int]) -> None:
        """`stamp` turns an instant of time.perf_counter() into a time of the store."""
        self._run, self._stamp = run, stamp
        self._tracks = {
            one.name: _Track(one.key, one.count(), {s: n for n, s in one.scales().items()})
            for one in series_of(run)
        }
        for track in self._tracks.values():
            track.committed = track.count
        last = select(func.max(schema.events.c.number)).where(schema.events.c.run == run.id)
        with run.database.read() as connection:
            self._events: int = connection.execute(last).scalar() or 0
        # For a follower in this process, which then need not poll the database.
        self.commits = self.committed_events = 0
        self._queued: Batch = defaultdict(list)
        self._backlog = 0  # rows queued or being written
        self._changed = threading.Condition()
        self._closed = False
        self.trouble: StoreError | None = None
        self._thread = threading.Thread(
            target=copy_context().run, args=(self._write_all,), name="recorder", daemon=True
        )
        self._thread.start()

    def add(self, name: str, first_round: int, part: int, readings: Sequence[Reading]) -> None:
        """Readings of consecutive rounds."""
        track, stamp, codes = self._tracks[name], self._stamp, schema.STATUS_CODES
        with self._changed:
            rows, previous, known = [], None, 0
            for turn, (value, status, scale, instant) in enumerate(readings, first_round):
                if scale is not previous:
                    previous, known = scale, self._scale_number(track, scale)
                track.count += 1
                rows.append(
                    (
                        track.key,
                        track.count,
                        turn,
                        part,
                        stamp(instant),
                        value,
                        known,
                        codes[status],
                    )
                )
            track.waiting_since, track.latest = track.latest, time.perf_counter()
            self._queue(schema.readings, rows)

    def note(self, kind: str, message: str, *, subject: str = "", cause: str = "") -> None:
        """An event, for the log and the store."""
        # A file's name can hold bytes that are not text, which the database would refuse for ever.
        message = message.encode(errors="replace").decode()
        calm = kind in ("back", "resumed", "cleared", "target")
        log.log(logging.INFO if calm else logging.WARNING, "%s", message)
        with self._changed:
            self._events += 1
            now = self._stamp(time.perf_counter())
            row = (self._run.id, self._events, now, kind, subject, cause, message)
            self._queue(schema.events, [row])

    @property
    def full(self) -> bool:
        return self._backlog >= MAX_BACKLOG

    def catch_up(self, name: str) -> None:
        """Wait for a late commit, so that a crash cannot cost a slow run more than two readings."""
        track = self._tracks[name]
        # A run that has more under way is a fast one, which batches; and trouble may last.
        if track.count - track.committed == 2 and not self.trouble:
            with self._changed:
                if time.perf_counter() - track.waiting_since > OVERDUE_SECONDS:
                    self._changed.wait_for(lambda: track.count - track.committed < 2, 0.2)

    def flush(self, timeout: float) -> bool:
        """Whether all that was queued is now committed."""
        with self._changed:
            return self._changed.wait_for(lambda: not self._backlog, timeout)

    def close(self) -> list[StoredReading]:
        """Stop writing, and hand back the readings that the database never took."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self._thread.join()
        known = {
            track.key: (name, {number: scale for scale, number in track.scales.items()})
            for name, track in self._tracks.items()
        }
        left = []
        for key, number, turn, part, when, value, scale, code in self._queued[schema.readings]:
            (name, scales), status = known[key], schema.STATUSES[code]
            unit = self._run.series[name][1]
            left.append(
                StoredReading(when, name, number, turn, part, value, unit, scales[scale], status)
            )
        return left

    def _scale_number(self, track: _Track, scale: Scale) -> int:
        if scale not in track.scales:
            track.scales[scale] = len(track.scales)
            self._queue(schema.scales, [(track.key, track.scales[scale], *scale)])
        return track.scales[scale]

    def _queue(self, table: Table, rows: list[tuple[Any, ...]]) -> None:
        self._queued[table] += rows
        self._backlog += len(rows)
        self._changed.notify_all()

    def _write_all(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._backlog or self._closed)
                if self._closed:
                    return
                batch, self._queued = self._queued, defaultdict(list)
                counts = [(track, track.count) for track in self._tracks.values()]
            began = time.perf_counter()
            pause = COMMIT_SECONDS if self._commit(batch, counts) else RETRY_SECONDS
            time.sleep(max(0.0, began + pause - time.perf_counter()))

    def _commit(self, batch: Batch, counts: list[tuple[_Track, int]]) -> bool:
        try:
            with self._run.database.write(patience=RETRY_SECONDS) as connection:
                for table, rows in batch.items():
                    _insert(connection, table, rows, again=self.trouble is not None)
        except Exception as cause:  # whatever it is, the batch must not die with this thread
            error = cause if isinstance(cause, StoreError) else StoreError(repr(cause))
            with self._changed:
                for table, rows in batch.items():
                    self._queued[table][:0] = rows
            if not self.trouble:
                held = _("Readings are held in memory until they can be written.")
                # An event goes to a class and into reports: it must not name anyone's folders.
                path = self._run.database.name
                self.note("storage", f"{error} {held}".replace(path, PurePath(path).name))
            self.trouble = error
            return False
        if self.trouble:
            self.trouble = None
            self.note("back", _("The database takes readings again. None was lost."))
        with self._changed:
            for track, count in counts:
                track.committed = count
            self.commits += 1
            self.committed_events += len(batch.get(schema.events, ()))
            self._backlog -= sum(map(len, batch.values()))
            self._changed.notify_all()
        return True


def _insert(
    connection: Connection, table: Table, rows: list[tuple[Any, ...]], *, again: bool
) -> None:
    statement = f"INSERT INTO {table.name} VALUES ({', '.join('?' * len(table.c))})"
    # A commit that reported a failure may have reached the disk all the same.
    connection.exec_driver_sql(statement + (" ON CONFLICT DO NOTHING" if again else ""), rows)
