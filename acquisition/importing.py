"""Readings that another program took become a stored run."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import repeat
from typing import NamedTuple
from uuid import uuid4

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, Table

from ..analysis.interval import Floats
from ..config.bench import Bench
from ..vocabulary.notice import Notice
from ..vocabulary.reading import Scale
from .store import schema
from .store.database import BUSY_SECONDS, Database
from .store.runs import Identified, Run, create_run, end_run, find_run

_PAGE = 50_000


class Imported(NamedTuple):
    """The readings of one quantity. NaN stands for what is unknown."""

    rounds: NDArray[np.intp]
    times: NDArray[np.int64]
    values: Floats
    statuses: NDArray[np.uint8]
    ranges: Floats
    resolutions: Floats
    u: Floats


class _Transaction(Database):
    """A database in which every write joins one that has begun."""

    def __init__(self, database: Database, connection: Connection) -> None:
        vars(self).update(vars(database))
        self._connection = connection

    @contextmanager
    def read(self) -> Iterator[Connection]:
        yield self._connection

    @contextmanager
    def write(self, patience: float = BUSY_SECONDS) -> Iterator[Connection]:
        yield self._connection


def store_run(
    database: Database,
    bench: Bench,
    quantities: Mapping[str, Imported],
    started: int,
    notices: Sequence[Notice],
) -> Run:
    """All of it, or nothing. The notices are kept as its events."""
    found = {name: Identified("", x.model) for name, x in bench.instruments.items() if x.model}
    with database.write() as connection:
        within = _Transaction(database, connection)
        run = create_run(
            within, bench, found, uid=uuid4().hex, started=started, seed=None, source=""
        )
        for name, readings in quantities.items():
            _store(connection, run.series[name][0], readings)
        for number, (code, message) in enumerate(((n.code, n.message) for n in notices), 1):
            row = (run.id, number, started, "imported", "", code, message)
            _insert(connection, schema.events, [row])
        end_run(run, "complete", max(started, *(int(x.times.max()) for x in quantities.values())))
    return find_run(database, run.id)


def _store(connection: Connection, key: int, readings: Imported) -> None:
    settings = np.nan_to_num([readings.ranges, readings.resolutions, readings.u])
    numbers = np.zeros(len(readings.values), np.intp)
    for setting in settings:
        distinct, which = np.unique(setting, return_inverse=True)
        combined = numbers * len(distinct) + which
        _combinations, first, numbers = np.unique(combined, return_index=True, return_inverse=True)
    scales = [Scale(a or None, b or None, u=u or None) for a, b, u in settings.T[first].tolist()]
    _insert(connection, schema.scales, [(key, n, *scale) for n, scale in enumerate(scales)])
    arrays = (readings.rounds, readings.times, readings.values, numbers, readings.statuses)
    for start in range(0, len(numbers), _PAGE):
        rounds, *rest = (array[start : start + _PAGE].tolist() for array in arrays)
        # SQLite stores NaN as NULL.
        rows = zip(repeat(key), range(start + 1, len(numbers) + 1), rounds, repeat(0), *rest)
        _insert(connection, schema.readings, list(rows))


def _insert(connection: Connection, table: Table, rows: list[tuple[object, ...]]) -> None:
    marks = ", ".join("?" * len(table.c))
    connection.exec_driver_sql(f"INSERT INTO {table.name} VALUES ({marks})", rows)
