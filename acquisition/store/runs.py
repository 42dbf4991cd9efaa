"""Runs: their settings, written first, and their outcome, written last."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Row, TableClause, column, insert, select, true, update

from ...config.bench import Bench
from ...config.bench_file import read_bench
from ...config.masking import without_secrets
from ...config.model import Model, read_model
from ...config.section import Section
from ...vocabulary.errors import InputError, MesurageError, quote
from ...vocabulary.language import _
from ...vocabulary.version import VERSION
from . import schema
from .database import Database
from .lock import RunLock

UNFINISHED = ("running", "interrupted", "unknown")

# A view of the central database, where no lock can tell a run's state.
_ORIGINS = TableClause("run_list", *map(column, ("run", "state", "bench", "bench_run")))


class Origin(NamedTuple):
    """Where a central run came from, and its number there."""

    bench: str
    bench_run: int


class Identified(NamedTuple):
    """An instrument as it was found."""

    identity: str
    model: Model


class Event(NamedTuple):
    number: int
    time: int
    kind: str
    subject: str
    cause: str
    message: str


@dataclass(frozen=True)
class Run:
    """A run as it stood when it was looked up."""

    database: Database = field(repr=False)
    id: int
    uid: str
    title: str
    started: int
    ended: int | None
    state: str  # one of UNFINISHED, or its outcome: complete, stopped, failed
    simulated: bool
    seed: int | None
    program: str
    bench_json: str = field(repr=False)
    bench_text: str = field(repr=False)
    origin: Origin | None = None

    @cached_property
    def instruments(self) -> dict[str, Identified]:
        query = select(schema.instruments).where(schema.instruments.c.run == self.id)
        with self.database.read() as connection:
            return {
                row.name: Identified(row.identity, _stored_model(row.model))
                for row in sorted(connection.execute(query), key=lambda row: row.name)
            }

    @property
    def adapters(self) -> dict[str, str]:
        table = schema.instruments
        query = select(table.c.name, table.c.adapter).where(table.c.run == self.id)
        with self.database.read() as connection:
            return {row.name: row.adapter for row in connection.execute(query)}

    @cached_property
    def bench(self) -> Bench:
        models = {name: found.model for name, found in self.instruments.items()}
        return read_bench(self._section(self.bench_json), self.bench_text, models)

    @cached_property
    def series(self) -> dict[str, tuple[int, str]]:
        """The key and the unit of each measured quantity."""
        table = schema.series
        query = select(table).where(table.c.run == self.id).order_by(table.c.id)
        with self.database.read() as connection:
            return {row.name: (row.id, row.unit) for row in connection.execute(query)}

    def events(self, after: int = 0, kind: str | None = None) -> list[Event]:
        table = schema.events
        query = (
            select(*(table.c[name] for name in Event._fields))
            .where(table.c.run == self.id, table.c.number > after)
            .where(table.c.kind == kind if kind else true())
            .order_by(table.c.number)
        )
        with self.database.read() as connection:
            return [Event(*row) for row in connection.execute(query)]

    def _section(self, text: str) -> Section:
        return Section(json.loads(text), _("run {run}", run=self.id))


@lru_cache(maxsize=32)
def _stored_model(text: str) -> Model:
    """Parsing its tables costs more than a short run's analysis, and a class shares a few."""
    return read_model(Section(json.loads(text), _("a run's instrument")))


def create_run(
    database: Database,
    bench: Bench,
    instruments: Mapping[str, Identified],
    *,
    uid: str,
    started: int,
    seed: int | None,
    source: str,
    adapters: Mapping[str, str] | None = None,
) -> Run:
    """Only a simulated run has a seed."""
    settings = {"uid": uid, "started": started, "seed": seed, "source": source}
    with database.write() as connection:
        number = connection.execute(
            insert(schema.runs).returning(schema.runs.c.id),
            settings | _described(bench) | {"simulated": seed is not None, "program": VERSION},
        ).scalar_one()
        for name, (identity, model) in instruments.items():
            row = {"run": number, "name": name, "identity": identity, "model": _json(model.data)}
            row["adapter"] = (adapters or {}).get(name, "")
            connection.execute(insert(schema.instruments), row)
        for name, quantity in bench.measured.items():
            row = {"run": number, "name": name, "unit": quantity.unit}
            connection.execute(insert(schema.series), row)
    return find_run(database, number)


def reopen_run(run: Run, bench: Bench) -> Run:
    _change(run, ended=None, outcome=None, **_described(bench))
    return find_run(run.database, run.id)


def end_run(run: Run, outcome: str, time: int) -> None:
    _change(run, ended=time, outcome=outcome)


def find_run(database: Database, which: int | str) -> Run:
    """By number, or "last"."""
    wanted = str(which).strip().lower()
    if wanted != "last" and not re.fullmatch("[0-9]{1,9}", wanted):
        raise InputError(
            _("{text} does not name a run. Give its number, or last.", text=quote(which))
        )
    condition = true() if wanted == "last" else schema.runs.c.id == int(wanted)
    if found := list_runs(database, condition, limit=1):
        return found[0]
    if wanted == "last":
        message = _(
            "There is no run in {database} yet. Make one with: mesurage demo",
            database=database.name,
        )
    else:
        message = _(
            "There is no run {run} in {database}. List them with: mesurage runs",
            run=wanted,
            database=database.name,
        )
    raise MesurageError(message)


def last_run_from(database: Database, source: str) -> Run | None:
    return next(iter(list_runs(database, schema.runs.c.source == source, limit=1)), None)


def list_runs(
    database: Database, condition: ColumnElement[bool] | None = None, limit: int | None = None
) -> list[Run]:
    """The latest ones, oldest first."""
    query = select(schema.runs).where(true() if condition is None else condition)
    if database.server:
        run, state, bench, number = _ORIGINS.c
        query = query.add_columns(state, bench.label("origin"), number)
        query = query.join_from(schema.runs, _ORIGINS, run == schema.runs.c.id)
    with database.read() as connection:
        rows = connection.execute(query.order_by(schema.runs.c.id.desc()).limit(limit)).all()
    return [_run(database, row) for row in reversed(rows)]


def _run(database: Database, row: Row[Any]) -> Run:
    state, origin = row.outcome or "running", None
    if database.server:
        state, origin = row.state, Origin(row.origin, row.bench_run)
    elif not row.outcome and not RunLock(database, row.uid).is_held():
        # It may have ended in order since its row was read.
        with database.read() as connection:
            row = connection.execute(select(schema.runs).where(schema.runs.c.id == row.id)).one()
        state = row.outcome or "interrupted"
    return Run(
        database=database,
        id=row.id,
        uid=row.uid,
        title=row.title,
        started=row.started,
        ended=row.ended,
        state=state,
        simulated=row.simulated,
        seed=row.seed,
        program=row.program,
        bench_json=row.bench,
        bench_text=row.bench_text,
        origin=origin,
    )


def _change(run: Run, **columns: object) -> None:
    with run.database.write() as connection:
        connection.execute(update(schema.runs).where(schema.runs.c.id == run.id).values(columns))


def _described(bench: Bench) -> dict[str, str]:
    data, text = without_secrets(bench.file.data, bench.text)
    return {"title": bench.title, "bench": _json(data), "bench_text": text}


def _json(data: Mapping[str, Any]) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":"), default=str)
