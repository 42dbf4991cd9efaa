"""A run driven in this process, and its database read with plain SQL."""

import sqlite3
from contextlib import closing, contextmanager

from mesurage.acquisition.opening import Options
from mesurage.acquisition.session import Session
from mesurage.acquisition.store.database import Database
from mesurage.config.bench_file import read_bench
from mesurage.config.section import Section


def query(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def bench_of(address, quantities=None, **schedule):
    """`quantities` gives the further keys of each DC voltage."""
    voltage = {"instrument": "meter", "function": "dcv", "range": 10}
    data = {
        "instruments": {"meter": {"address": address}},
        "quantities": {name: voltage | keys for name, keys in (quantities or {"U": {}}).items()},
        "schedule": schedule,
    }
    return read_bench(Section(data, "test"))


@contextmanager
def running(path, bench, **options):
    with Database(path, create=True) as database:
        session = Session(bench, database, Options(**options))
        try:
            yield session
        finally:
            session.close()
