"""The tables, and the steps that bring an older database up to them.

Times are microseconds since 1970, in UTC. Apart from a run's own row, nothing is ever updated or
deleted, so a reader or a copy only needs to know the last number that it has seen.
"""

from collections.abc import Callable

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Connection,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    SmallInteger,
    Table,
    Text,
    UniqueConstraint,
    text,
)

from ...vocabulary.language import _
from ...vocabulary.reading import Status

# Step i takes a database from version i + 1 to the next. Released steps never change.
MIGRATIONS: tuple[Callable[[Connection], None], ...] = ()
VERSION = len(MIGRATIONS) + 1

STATUSES = tuple(Status)
STATUS_CODES = {status: code for code, status in enumerate(STATUSES)}

metadata = MetaData()

runs = Table(
    "runs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("uid", Text, nullable=False, unique=True),  # the same in every copy of the run
    Column("title", Text, nullable=False),
    Column("started", BigInteger, nullable=False),
    Column("ended", BigInteger),
    Column("outcome", Text),
    Column("simulated", Boolean, nullable=False),
    Column("seed", BigInteger),
    Column("source", Text, nullable=False),  # a digest of the bench file's path
    Column("bench", Text, nullable=False),  # the keys in force, as JSON
    Column("bench_text", Text, nullable=False),
    Column("program", Text, nullable=False),
)

instruments = Table(
    "instruments",
    metadata,
    Column("run", ForeignKey("runs.id"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("identity", Text, nullable=False),
    Column("adapter", Text, nullable=False),  # the USB serial adapter, if it has a serial number
    Column("model", Text, nullable=False),  # its catalogue file, accuracy included, as JSON
)

series = Table(
    "series",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("run", ForeignKey("runs.id"), nullable=False),
    Column("name", Text, nullable=False),
    Column("unit", Text, nullable=False),
    UniqueConstraint("run", "name"),
)

scales = Table(
    "scales",
    metadata,
    Column("series", ForeignKey("series.id"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("range", Double),
    Column("resolution", Double),
    Column("nplc", Double),
    Column("centre", Double),
    Column("probe", Double),
    Column("period", Double),
    Column("u", Double),
)

readings = Table(
    "readings",
    metadata,
    Column("series", Integer, primary_key=True),
    Column("number", BigInteger, primary_key=True),  # from 1, with no hole
    Column("round", BigInteger, nullable=False),
    Column("part", Integer, nullable=False),  # its group or sweep point, from 1; else 0
    Column("time", BigInteger, nullable=False),
    Column("value", Double),
    Column("scale", Integer, nullable=False),
    Column("status", SmallInteger, nullable=False),
    Index(
        "flagged_readings",
        *("series", "number", "status"),
        sqlite_where=text("status <> 0"),
    ),
    sqlite_with_rowid=False,
)

events = Table(
    "events",
    metadata,
    Column("run", ForeignKey("runs.id"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("time", BigInteger, nullable=False),
    Column("kind", Text, nullable=False),
    Column("subject", Text, nullable=False),  # an instrument or a quantity
    Column("cause", Text, nullable=False),
    Column("message", Text, nullable=False),
)

# A log: the last line about a reading decides.
exclusions = Table(
    "exclusions",
    metadata,
    Column("series", ForeignKey("series.id"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("time", BigInteger, nullable=False),
    Column("reading", BigInteger, nullable=False),
    Column("excluded", Boolean, nullable=False),
    Column("reason", Text, nullable=False),
)

waveforms = Table(
    "waveforms",
    metadata,
    Column("run", ForeignKey("runs.id"), primary_key=True),
    Column("number", Integer, primary_key=True),  # from 1, with no hole
    Column("round", BigInteger, nullable=False),  # that of the readings of the same acquisition
    Column("time", BigInteger, nullable=False),
    Column("forced", Boolean, nullable=False),  # no trigger came
    Column("channel", SmallInteger, nullable=False),
    Column("start", Double, nullable=False),  # seconds from the trigger to the first sample
    Column("step", Double, nullable=False),  # seconds between samples
    Column("range", Double),
    Column("resolution", Double),
    Column("centre", Double),
    Column("probe", Double),
    Column("clipped", Boolean, nullable=False),
    Column("volts", LargeBinary, nullable=False),  # little-endian doubles, through zlib
)


def too_new(database: str) -> str:
    return _(
        "{database} was written by a newer Mesurage, and was left untouched. Upgrade the program.",
        database=database,
    )
