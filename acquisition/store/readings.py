"""Reading a run's readings back, also while it is being written."""

import heapq
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import ColumnElement, bindparam, func, literal_column, select

from ...vocabulary.reading import Scale, Status
from . import schema
from .runs import Run

PAGE = 2000
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_COLUMNS = schema.readings.c
# Written out, not bound, or the database could not tell that its partial index applies.
_FLAGGED = _COLUMNS.status != literal_column("0")

# Built once: a follower asks for these at each reading, and building costs more than running.
_OWN = _COLUMNS.series == bindparam("key")
_COUNT = select(func.max(_COLUMNS.number)).where(_OWN)
_SCALES = select(schema.scales).where(schema.scales.c.series == bindparam("key"))
_ROWS = (
    select(schema.readings)
    .where(_OWN, _COLUMNS.number > bindparam("after"), _COLUMNS.number <= bindparam("until"))
    .order_by(_COLUMNS.number)
)


class StoredReading(NamedTuple):
    time: int
    quantity: str
    number: int
    round: int
    part: int
    value: float | None
    unit: str
    scale: Scale
    status: Status

    def record(self) -> dict[str, Any]:
        """The keys of an export, and of a stream."""
        return {
            "time": iso_time(self.time),
            "quantity": self.quantity,
            "value": self.value,
            "unit": self.unit,
            "range": self.scale.range,
            "resolution": self.scale.resolution,
            "status": self.status.value,
        }


def to_datetime(time: int) -> datetime:
    return _EPOCH + timedelta(microseconds=time)


def iso_time(time: int) -> str:
    return to_datetime(time).isoformat(timespec="microseconds").replace("+00:00", "Z")


class Series:
    """The readings of one quantity. They are numbered from 1, and never change."""

    def __init__(self, run: Run, name: str) -> None:
        self.name = name
        self.key, self.unit = run.series[name]
        self.database = run.database
        self._known: dict[int, Scale] = {}  # a scale never changes either

    def count(self) -> int:
        """Gaps included."""
        with self.database.read() as connection:
            return connection.execute(_COUNT, {"key": self.key}).scalar() or 0

    def latest(self) -> StoredReading | None:
        count = self.count()
        return next(self.rows(count - 1, count), None)

    def scales(self) -> dict[int, Scale]:
        with self.database.read() as connection:
            rows = connection.execute(_SCALES, {"key": self.key})
            return {row[1]: Scale(*row[2:]) for row in sorted(rows, key=lambda row: row[1])}

    def flagged(self, after: int, until: int) -> Counter[Status]:
        query = select(_COLUMNS.status, func.count()).where(*self._between(after, until), _FLAGGED)
        with self.database.read() as connection:
            counts = connection.execute(query.group_by(_COLUMNS.status))
            return Counter({schema.STATUSES[code]: count for code, count in sorted(counts)})

    def usable(self, names: Sequence[str], after: int, until: int) -> dict[str, NDArray[Any]]:
        """Columns of the readings whose status is ok. Each one asked for costs time."""
        query = (
            select(*(_COLUMNS[name] for name in names))
            .where(*self._between(after, until), _COLUMNS.status == 0)
            .order_by(_COLUMNS.number)
        )
        with self.database.read() as connection:
            # Straight from the driver's cursor: SQLAlchemy's rows would triple the time.
            result = connection.execute(query)
            cursor: Any = result.cursor
            flat = np.fromiter(chain.from_iterable(cursor), dtype=np.float64)
            result.close()
        table = flat.reshape(-1, len(names))
        return {name: table[:, column] for column, name in enumerate(names)}

    def span_of(self, part: int) -> tuple[int, int]:
        """The readings of a part are those after the first number, up to the second."""

        def part_of(number: int) -> int:
            return next(self.rows(number - 1, number)).part

        numbers = range(1, self.count() + 1)
        return bisect_left(numbers, part, key=part_of), bisect_right(numbers, part, key=part_of)

    def nth_usable(self, after: int, index: int) -> int:
        """The number of the reading at that index of `usable`."""
        query = select(_COLUMNS.number).where(
            _COLUMNS.series == self.key, _COLUMNS.number > after, _COLUMNS.status == 0
        )
        with self.database.read() as connection:
            query = query.order_by(_COLUMNS.number).offset(index).limit(1)
            return int(connection.execute(query).scalar_one())

    def rows(self, after: int, until: int) -> Iterator[StoredReading]:
        """A page at a time, so that memory stays flat and no transaction stays open."""
        for start in range(max(after, 0), until, PAGE):
            span = {"key": self.key, "after": start, "until": min(start + PAGE, until)}
            with self.database.read() as connection:
                page = connection.execute(_ROWS, span).all()
            for _key, number, turn, part, time, value, scale, code in page:
                if scale not in self._known:
                    self._known = self.scales()
                status = schema.STATUSES[code]
                yield StoredReading(
                    time,
                    self.name,
                    number,
                    turn,
                    part,
                    value,
                    self.unit,
                    self._known[scale],
                    status,
                )

    def sample(self, until: int, most: int) -> list[tuple[int, int, float | None, Status]]:
        """The number, time, value and status of evenly spread readings, at a cost that is flat."""
        numbers = np.unique(np.linspace(1, until, min(most, until)).round()).astype(int).tolist()
        query = (
            select(_COLUMNS.number, _COLUMNS.time, _COLUMNS.value, _COLUMNS.status)
            .where(_COLUMNS.series == self.key)
            .where(_COLUMNS.number <= until if until <= most else _COLUMNS.number.in_(numbers))
        )
        with self.database.read() as connection:
            rows = connection.execute(query.order_by(_COLUMNS.number)).all()
        return [(number, time, value, schema.STATUSES[code]) for number, time, value, code in rows]

    def _between(self, after: int, until: int) -> tuple[ColumnElement[bool], ...]:
        return _COLUMNS.series == self.key, _COLUMNS.number > after, _COLUMNS.number <= until


def series_of(run: Run) -> list[Series]:
    return [Series(run, name) for name in run.series]


class Follower:
    """Gives each committed reading of a run once, in the order of time."""

    def __init__(self, run: Run, seen: Mapping[str, int] | None = None) -> None:
        self._series = series_of(run)
        self.seen = dict.fromkeys(run.series, 0) | dict(seen or {})

    def fresh(self, most: int | None = None) -> Iterator[StoredReading]:
        streams = [
            one.rows(self.seen[one.name], self.seen[one.name] + most if most else one.count())
            for one in self._series
        ]
        for reading in islice(heapq.merge(*streams, key=lambda reading: reading.time), most):
            self.seen[reading.quantity] = reading.number
            yield reading
