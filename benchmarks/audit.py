"""What a database holds, read with plain SQL, against what the stand-in meter served."""

import sqlite3
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from stand_in import NPLC, OVERLOAD, Served

OK, OVER, GAP = 0, 1, 8  # as stored


class Row(NamedTuple):
    value: float | None
    status: int
    range: float | None
    nplc: float | None
    time: int


def sql(path: Path, statement: str) -> list[Any]:
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(statement).fetchall()


def stored(path: Path) -> list[Row]:
    query = (
        "SELECT value, status, range, nplc, time FROM readings r JOIN scales s "
        "ON s.series = r.series AND s.number = r.scale ORDER BY r.series, r.number"
    )
    return [Row(*row) for row in sql(path, query)]


def doubled(rows: Sequence[Row]) -> int:
    values = [row.value for row in rows if row.value is not None]
    return len(values) - len(set(values))


def audit(rows: Sequence[Row], log: Sequence[Served]) -> Counter[str]:
    """Gaps apart, row k must be the k-th reading that arrived whole."""
    readings = [row for row in rows if row.status != GAP]
    received = [served for served in log if served.received]
    tally = Counter({"readings": len(readings), "gaps": len(rows) - len(readings)})
    tally["lost"] = max(0, len(received) - len(readings))
    tally["doubled"] = max(doubled(rows), len(readings) - len(received))
    tally["out of order"] = sum(a.time > b.time for a, b in pairwise(rows))
    for row, served in zip(readings, received, strict=False):
        overload = served.value == float(OVERLOAD)
        if row.value not in (None, served.value) or row.status == (OK if overload else OVER):
            tally["shifted"] += 1
        elif row.status != OK:
            tally["flagged"] += 1
        elif not _as_asked(row, served):
            tally["wrong settings"] += 1
    return tally


def _as_asked(row: Row, served: Served) -> bool:
    true = (served.value, served.range, served.nplc) == (row.value, row.range, row.nplc)
    return true and served.function == "VOLT" and served.nplc == NPLC and not served.impostor
