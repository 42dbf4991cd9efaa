"""Bringing one run's central copy a step nearer to the bench's, in one transaction.

A run is a few logs, whose rows are numbered and never change. Rows are sent only if every central
log is a beginning of the bench's, so the copy always holds one history.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from sqlalchemy import Connection, Table

from . import schema
from .central import Link, escaped
from .runs import Run

MOST_READINGS = 100_000  # in one step, which is what an interruption can cost
MOST_WAVEFORMS = 24

# The first column of each is its owner, a run or a series; the second is the row's number.
_LOGS = (schema.scales, schema.events, schema.readings, schema.waveforms, schema.exclusions)
_TYPES = {
    "Integer": "int4",
    "BigInteger": "int8",
    "SmallInteger": "int2",
    "Double": "float8",
    "Boolean": "bool",
    "Text": "text",
    "LargeBinary": "bytea",
}
_CHANGING = ("title", "bench", "bench_text", "ended", "outcome")

Values = tuple[Any, ...]


class Sender(NamedTuple):
    bench: str
    file: str


class Step(NamedTuple):
    verdict: Literal["whole", "partial", "behind", "diverged"]
    run: int  # its central number
    readings: int = 0


@dataclass
class _Log:
    table: Table
    here: int  # its owner's key on the bench
    there: int
    last: Values | None  # without the owner
    last_there: Values | None = None

    @property
    def end(self) -> int:
        return self.last[0] if self.last else self._none

    @property
    def end_there(self) -> int:
        return self.last_there[0] if self.last_there else self._none

    @property
    def _none(self) -> int:
        return -1 if self.table is schema.scales else 0


class Copy:
    def __init__(self, run: Run, local: Connection, link: Link, sender: Sender) -> None:
        self._run, self._local, self._link, self._sender = run, local, link, sender

    def step(self, mark: str) -> Step:
        """`mark` is kept with a whole copy. It must have been taken before this call."""
        link = self._link
        with link.transaction():
            # Before the bench is read, so that no other sync of this file can be ahead of us.
            link.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [self._run.uid])
            self._local.exec_driver_sql("BEGIN")  # the run's row and its logs, at one instant
            try:
                return self._step(mark)
            finally:
                self._local.rollback()

    def _step(self, mark: str) -> Step:
        (values,) = self._own(schema.runs, "id = ?", self._run.id)
        row = dict(zip(_names(schema.runs), values, strict=True))
        query = "SELECT id, ended, file FROM runs JOIN origins ON run = id WHERE uid = %s"
        found = self._link.execute(query, [self._run.uid]).fetchone()
        number, ended, file = found or (self._add_run(row), None, self._sender.file)
        logs = list(self._logs(number))
        ahead = {log.table for log in logs if log.end > log.end_there}
        behind = any(log.end < log.end_there for log in logs)
        if (ahead and behind) or not all(map(self._agrees, logs)):
            return Step("diverged", number)
        state = row["outcome"] or ("interrupted" if self._run.state == "interrupted" else "running")
        # A copy of the file made in mid-run has no lock, though the run goes on in the original.
        if behind or (state == "interrupted" and not ahead and file != self._sender.file):
            return Step("behind", number)
        readings, whole = self._send(logs)
        if not whole:
            row |= {"ended": None, "outcome": None}
            state, mark = "running" if state == "running" else "unknown", ""
        # Only resuming, which leaves an event, undoes an end.
        if ended is None or schema.events in ahead:
            self._report(number, row, state, mark)
        elif whole:
            query = "UPDATE origins SET mark = %s, synced = now() WHERE run = %s"
            self._link.execute(query, [mark, number])
        return Step("whole" if whole else "partial", number, readings)

    def _add_run(self, row: dict[str, Any]) -> int:
        number: int = self._insert("runs", row, "id")
        for table, order in ((schema.instruments, "name"), (schema.series, "id")):
            for values in self._own(table, f"run = ? ORDER BY {order}", self._run.id):
                own = dict(zip(_names(table), values, strict=True))
                self._insert(table.name, own | {"run": number}, "run")
        origin = {"run": number, "bench_run": self._run.id, **self._sender._asdict()}
        self._insert("origins", origin | {"state": "unknown", "mark": "", "synced": "now"}, "run")
        return number

    def _insert(self, table: str, row: dict[str, Any], returned: str) -> Any:
        row = {name: escaped(value) for name, value in row.items() if name != "id"}
        if "simulated" in row:
            row["simulated"] = bool(row["simulated"])
        marks = ", ".join(["%s"] * len(row))
        query = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({marks}) RETURNING {returned}"
        return self._link.execute(query, list(row.values())).fetchall()[0][0]

    def _report(self, number: int, row: dict[str, Any], state: str, mark: str) -> None:
        names, marks = ", ".join(_CHANGING), ", ".join(["%s"] * len(_CHANGING))
        values = [escaped(row[name]) for name in _CHANGING]
        self._link.execute(
            f"UPDATE runs SET ({names}) = ({marks}) "
            f"WHERE id = %s AND ({names}) IS DISTINCT FROM ({marks})",
            [*values, number, *values],
        )
        self._link.execute(
            "UPDATE origins SET (file, state, mark, synced) = (%s, %s, %s, clock_timestamp()) "
            "WHERE run = %s",
            [self._sender.file, state, mark, number],
        )

    def _logs(self, number: int) -> Iterator[_Log]:
        query = "SELECT name, id FROM series WHERE run = %s"
        keys: dict[str, int] = dict(self._link.execute(query, [number]))
        series = {keys[name]: key for name, (key, _unit) in self._run.series.items()}
        for table in _LOGS:
            owner = _names(table)[0]
            owners = series if owner == "series" else {number: self._run.id}
            lasts = self._link.execute(
                f"SELECT last.* FROM unnest(%s::int[]) AS owner, LATERAL (SELECT * FROM "
                f"{table.name} WHERE {owner} = owner ORDER BY number DESC LIMIT 1) AS last",
                [list(owners)],
            )
            theirs = {last[0]: last[1:] for last in lasts}
            for there, here in owners.items():
                ours = self._own(table, f"{owner} = ? ORDER BY number DESC LIMIT 1", here)
                yield _Log(table, here, there, ours[0][1:] if ours else None, theirs.get(there))

    def _agrees(self, log: _Log) -> bool:
        """Whether the last row that both have is the same. Rows are dated to the microsecond."""
        if not log.last or not log.last_there:
            return True
        table, owner = log.table, _names(log.table)[0]
        if log.end > log.end_there:
            rows = self._own(table, f"{owner} = ? AND number = ?", log.here, log.end_there)
            return [row[1:] for row in rows] == [log.last_there]
        if log.end < log.end_there:
            query = f"SELECT * FROM {table.name} WHERE {owner} = %s AND number = %s"
            return [row[1:] for row in self._link.execute(query, [log.there, log.end])] == [
                log.last
            ]
        return log.last == log.last_there

    def _send(self, logs: list[_Log]) -> tuple[int, bool]:
        """How many readings were sent, and whether nothing is left."""
        share = max(1, MOST_READINGS // max(1, len(self._run.series)))
        limits = {schema.readings: share, schema.waveforms: MOST_WAVEFORMS}
        readings, whole = 0, True
        for table in _LOGS:
            due = [log for log in logs if log.table is table and log.end > log.end_there]
            if not due or (table is schema.exclusions and not whole):  # they follow their readings
                continue
            spans = [
                (log, min(log.end, log.end_there + limits.get(table, log.end + 1))) for log in due
            ]
            self._copy(table, spans)
            whole = whole and all(until == log.end for log, until in spans)
            if table is schema.readings:
                readings = sum(until - log.end_there for log, until in spans)
        return readings, whole

    def _copy(self, table: Table, spans: list[tuple[_Log, int]]) -> None:
        owner, *others = _names(table)
        query = (
            f"SELECT ?, {', '.join(others)} FROM {table.name} "
            f"WHERE {owner} = ? AND number > ? AND number <= ? ORDER BY number"
        )
        types = [_TYPES[type(column.type).__name__] for column in table.c]
        driver: Any = self._local.connection  # SQLAlchemy's rows would double the time
        with self._link.cursor().copy(f"COPY {table.name} FROM STDIN (FORMAT binary)") as copy:
            copy.set_types(types)
            for log, until in spans:
                rows = driver.execute(query, (log.there, log.here, log.end_there, until))
                if "text" in types:
                    rows = (tuple(map(escaped, row)) for row in rows)
                for row in rows:
                    copy.write_row(row)

    def _own(self, table: Table, condition: str, *values: object) -> list[Values]:
        driver: Any = self._local.connection
        query = f"SELECT {', '.join(_names(table))} FROM {table.name} WHERE {condition}"
        return list(driver.execute(query, values))


def _names(table: Table) -> list[str]:
    return [column.name for column in table.c]
