"""The readings that a person set aside, and why. The readings themselves never change."""

import time
from collections.abc import Sequence

from sqlalchemy import func, insert, select

from . import schema
from .readings import Series
from .runs import Run

_LOG = schema.exclusions.c


def excluded(series: Series) -> dict[int, str]:
    """The reason for each reading that is excluded now, by the reading's number."""
    query = select(_LOG.reading, _LOG.excluded, _LOG.reason).where(_LOG.series == series.key)
    with series.database.read() as connection:
        last = {row.reading: row for row in connection.execute(query.order_by(_LOG.number))}
    return {number: row.reason for number, row in sorted(last.items()) if row.excluded}


def record(run: Run, series: Series, numbers: Sequence[int], reason: str, *, restore: bool) -> None:
    """Add one line to the log for each reading."""
    line = {"series": series.key, "time": time.time_ns() // 1000, "reason": reason}
    latest = select(func.max(_LOG.number)).where(_LOG.series == series.key)
    with run.database.write() as connection:
        first = (connection.execute(latest).scalar() or 0) + 1
        lines = [
            line | {"number": place, "reading": number, "excluded": not restore}
            for place, number in enumerate(numbers, start=first)
        ]
        connection.execute(insert(schema.exclusions), lines)
