"""A stored run whose readings are chosen by the test."""

import sqlite3
from contextlib import closing

from mesurage.acquisition.store.database import Database
from mesurage.acquisition.store.runs import Identified, create_run, end_run
from mesurage.acquisition.store.schema import STATUS_CODES
from mesurage.config.catalogue import load_model
from mesurage.vocabulary.reading import Status
from sessions import bench_of

START = 1_700_000_000_000_000
SECOND = 1_000_000


def fill(path, readings, *, started=START, identity="Maker,34461A,MY123,1.0"):
    """One reading of U each second: a number of volts, or a status."""
    meter = {"meter": Identified(identity, load_model("34461a"))}
    with Database(path, create=True) as database:
        bench = bench_of("sim:34461a", count=len(readings))
        run = create_run(
            database, bench, meter, uid=f"uid{started}", started=started, seed=1, source=""
        )
        key = run.series["U"][0]
        end_run(run, "complete", started + len(readings) * SECOND)

    def row(index, reading):
        value, code = (None, STATUS_CODES[reading]) if isinstance(reading, Status) else (reading, 0)
        return key, index + 1, index, 0, started + index * SECOND, value, 0, code

    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(
            "insert into scales (series, number, range, resolution, nplc)"
            " values (?, 0, 10, 1e-5, 10)",
            [key],
        )
        rows = (row(index, reading) for index, reading in enumerate(readings))
        connection.executemany("insert into readings values (?, ?, ?, ?, ?, ?, ?, ?)", rows)
    return path
