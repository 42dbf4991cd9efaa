"""The central database's tables: a bench's own, where each run came from, and two views."""

from typing import Any

from psycopg import Connection
from sqlalchemy import create_mock_engine
from sqlalchemy.schema import CreateTable

from ...vocabulary.errors import StoreError
from ...vocabulary.language import _
from . import schema

VERSION = 1  # goes up with any change here, or in a bench's tables
NEWS_SECONDS = 30  # how long a bench's word that a run is running holds

_CREATION_LOCK = int.from_bytes(b"Msrg")
_TIME = "to_timestamp({}::float8 / 1e6::float8)"
_STATUSES = ", ".join(f"'{status.value}'" for status in schema.STATUSES)

_ADDITIONS = f"""
CREATE TABLE mesurage_version AS SELECT {VERSION} AS version;

CREATE TABLE origins (
    run integer PRIMARY KEY REFERENCES runs,
    bench text NOT NULL,
    bench_run integer NOT NULL, -- its number there
    file text NOT NULL,         -- a digest of the computer's name and the database's path
    state text NOT NULL,        -- as last reported
    mark text NOT NULL,         -- what the run then held; empty while more is to come
    synced timestamptz NOT NULL
);

CREATE INDEX flagged_readings ON readings (series, number, status) WHERE status <> 0;
CREATE INDEX readings_by_time ON readings USING brin ({_TIME.format("time")});

CREATE VIEW run_list AS
SELECT r.id AS run, o.bench, o.bench_run, r.uid, r.title, r.simulated,
    CASE WHEN o.state = 'running' AND o.synced < now() - interval '{NEWS_SECONDS} s'
        THEN 'unknown' ELSE o.state END AS state,
    {_TIME.format("r.started")} AS started, {_TIME.format("r.ended")} AS ended, o.synced
FROM runs r JOIN origins o ON o.run = r.id;

CREATE VIEW measurements AS
SELECT {_TIME.format("g.time")} AS time, o.bench, r.id AS run, r.title, r.simulated,
    s.name AS quantity, g.number, g.value, s.unit, c.range, c.resolution,
    CASE WHEN g.status = 0 AND x.excluded THEN 'excluded'
        ELSE (ARRAY[{_STATUSES}])[g.status + 1] END AS status
FROM readings g
JOIN series s ON s.id = g.series
JOIN runs r ON r.id = s.run
JOIN origins o ON o.run = r.id
LEFT JOIN scales c ON (c.series, c.number) = (g.series, g.scale)
LEFT JOIN (
    SELECT DISTINCT ON (series, reading) series, reading, excluded
    FROM exclusions ORDER BY series, reading, number DESC
) x ON (x.series, x.reading) = (g.series, g.number);
"""


class Unfit(StoreError):
    """Trying again would not help."""


def prepare(connection: Connection[Any], name: str, *, create: bool) -> None:
    """Prove that the schema `mesurage` is ours. Nothing is written to one that is refused."""
    if _is_ours(connection, name):
        return
    if not create:
        problem = _("{database} holds no run yet. Fill it with: mesurage sync", database=name)
        raise StoreError(problem)
    if connection.info.parameter_status("server_encoding") not in ("UTF8", "SQL_ASCII"):
        problem = _("{database} cannot hold all text. Create it with ENCODING UTF8.", database=name)
        raise Unfit(problem)
    connection.execute("SELECT pg_advisory_lock(%s)", [_CREATION_LOCK])
    with connection.transaction():
        if not _is_ours(connection, name):  # again: another bench may have been quicker
            _create(connection)
    connection.execute("SELECT pg_advisory_unlock(%s)", [_CREATION_LOCK])


def _is_ours(connection: Connection[Any], name: str) -> bool:
    """False if it is missing or empty."""
    query = "SELECT relname::text FROM pg_class WHERE relnamespace = to_regnamespace('mesurage')"
    tables = {table for (table,) in connection.execute(query)}
    if not tables:
        return False
    query = "SELECT version FROM mesurage.mesurage_version"
    found = connection.execute(query).fetchone() if "mesurage_version" in tables else None
    if found and found[0] == VERSION:
        return True
    if found and isinstance(found[0], int) and found[0] > VERSION:
        raise Unfit(schema.too_new(name))
    raise Unfit(
        _(
            "The schema mesurage of {database} belongs to another program, and was left "
            "untouched. Name another database.",
            database=name,
        )
    )


def _create(connection: Connection[Any]) -> None:
    # IF NOT EXISTS would ask for a right that the owner of an empty schema need not have.
    if connection.execute("SELECT to_regnamespace('mesurage')").fetchone() == (None,):
        connection.execute("CREATE SCHEMA mesurage")
    dialect = create_mock_engine("postgresql+psycopg://", print).dialect
    for table in schema.metadata.sorted_tables:
        connection.execute(str(CreateTable(table).compile(dialect=dialect)))
    connection.execute(_ADDITIONS)
