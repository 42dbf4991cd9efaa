"""Keeping the central database up with a bench's: which runs have changed, and sending them."""

import hashlib
import os
import socket
from collections.abc import Iterator

import psycopg

from ...config.central import Server
from .central import Link, connect, connection_text, trouble
from .central_copy import Copy, Sender, Step
from .database import Database
from .runs import Run, find_run

# What changes whenever a run does, and differs between copies of it that went separate ways.
_MARKS = """
SELECT id, uid, outcome, ended,
    (SELECT number || '@' || time FROM events WHERE run = runs.id ORDER BY number DESC LIMIT 1),
    (SELECT max(number) FROM waveforms WHERE run = runs.id),
    (SELECT group_concat((
        SELECT number || '@' || time FROM readings WHERE series = s.id ORDER BY number DESC LIMIT 1
    )) FROM series s WHERE run = runs.id),
    (SELECT group_concat((
        SELECT number || '@' || time || '@' || reading FROM exclusions WHERE series = s.id
        ORDER BY number DESC LIMIT 1
    )) FROM series s WHERE run = runs.id)
FROM runs
WHERE :run IS NULL OR id = :run OR source = (SELECT nullif(source, '') FROM runs WHERE id = :run)
ORDER BY id
"""


class Syncer:
    """For one thread. It connects when it must, and again after any failure."""

    def __init__(self, server: Server, bench: str) -> None:
        connection_text(server)  # a mistake in it is found at once
        self.server, self._bench = server, bench
        self._link: Link | None = None
        self._settled: dict[str, str] = {}  # by uid, the mark that needs no second look

    def close(self) -> None:
        if self._link:
            self._link.close()
        # The server may come back from a backup.
        self._link, self._settled = None, {}

    def steps(self, database: Database, like: int | None = None) -> Iterator[tuple[Run, Step]]:
        """Send what is new, oldest run first. `like` keeps to the runs of that run's bench file."""
        try:
            self._link = self._link or connect(self.server, create=True)
            yield from self._steps(self._link, database, like)
        except psycopg.Error as error:
            self.close()
            raise trouble(self.server, error) from error

    def _steps(
        self, link: Link, database: Database, like: int | None
    ) -> Iterator[tuple[Run, Step]]:
        sender = Sender(self._bench, _digest(socket.gethostname(), os.fsencode(database.name)))
        with database.read() as local:
            rows = local.exec_driver_sql(_MARKS, {"run": like}).all()
        marks = {uid: (number, _digest(*facts)) for number, uid, *facts in rows}
        due = [uid for uid, (_number, mark) in marks.items() if self._settled.get(uid) != mark]
        query = "SELECT uid, mark FROM runs JOIN origins ON run = id WHERE uid = ANY(%s)"
        theirs: dict[str, str] = dict(link.execute(query, [due]))
        for uid in due:
            number, mark = marks[uid]
            if theirs.get(uid) == mark:
                self._settled[uid] = mark
                continue
            while True:
                run = find_run(database, number)
                # One that is running must go on saying so, and may die with nothing changed.
                running = run.state == "running"
                with database.read() as local:
                    step = Copy(run, local, link, sender).step("" if running else mark)
                yield run, step
                if step.verdict != "partial":
                    break
            if not running:
                self._settled[uid] = mark


def _digest(*facts: object) -> str:
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:32]
