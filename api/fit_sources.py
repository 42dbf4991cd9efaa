"""Where the points of a fit come from: a file, a stored run, or a script's table."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from ..acquisition.points import TIME, Dataset, run_points
from ..acquisition.store.database import Database, Location
from ..acquisition.store.runs import Run, find_run
from ..config.bench import Bench, Derived
from ..config.sweep import FitWish
from ..exchange.table import Column, Table
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from .columns import (
    ReadKeywords,
    Tabular,
    file_name,
    listed,
    load_table,
    no_file,
    only_rows,
    usable,
)
from .fit_uncertainty import from_table


@dataclass(frozen=True)
class Supply:
    names: list[str]
    load: Callable[[Sequence[str]], Dataset]  # the points at which all these have a value
    formulas: Mapping[str, Derived] = field(default_factory=dict)  # a bench's derived quantities
    title: str = ""
    run: int | None = None
    simulated: bool = False
    uncertain: Sequence[str] = ()  # the columns that come with their uncertainties
    abscissae: Mapping[str, str] = field(default_factory=dict)  # where each curve has its own
    wish: FitWish | None = None  # a bench's own fit
    constants: Sequence[str] = ()  # a bench's typed quantities


@contextmanager
def opened(
    source: Tabular, db: Location, reading: ReadKeywords, independent: bool
) -> Iterator[Supply]:
    if isinstance(source, str | int) and re.fullmatch("last|[0-9]+", str(source)):
        no_file(reading)
        with Database(db) as database:
            yield run_supply(find_run(database, source), independent)
        return
    supply = table_supply(load_table(source, reading), independent=independent)
    yield replace(supply, title=file_name(source))


def run_supply(run: Run, independent: bool) -> Supply:
    return Supply(
        bench_columns(run.bench),
        lambda wanted: run_points(run, wanted, independent=independent),
        run.bench.derived,
        run.title,
        run.id,
        run.simulated,
        wish=run.bench.fit,
        constants=list(run.bench.typed),
    )


def bench_columns(bench: Bench) -> list[str]:
    names = list(bench.measured)
    return [*([TIME, *names] if len(names) == 1 else [*names, TIME]), *bench.typed]


def table_supply(table: Table, *, independent: bool = False) -> Supply:
    columns = _in_order(table.numeric)
    named = {column.name: column for column in reversed(columns)}

    def load(wanted: Sequence[str]) -> Dataset:
        whole = np.all([usable(named[name]) for name in wanted], axis=0)
        kept = replace(table, rows=table.rows[whole])
        found = {
            name: from_table(kept, only_rows(named[name], whole), independent) for name in wanted
        }
        message = _(
            "Points left out for want of a value ({n}): {rows}.",
            n=int((~whole).sum()),
            rows=listed(table.rows[~whole]),
        )
        notices = [*table.notices, *[Notice("points-left-out", message)] * (not whole.all())]
        notices += [notice for one in found.values() for notice in one.notices]
        return Dataset(dict(found), kept.rows, tuple(dict.fromkeys(notices)))

    names = list(dict.fromkeys(column.name for column in columns))
    uncertain = [column.name for column in columns if column.u is not None]
    return Supply(names, load, uncertain=uncertain, abscissae=_abscissae(table.numeric))


def _abscissae(columns: Sequence[Column]) -> dict[str, str]:
    """The time or index that is nearest on the left of each other column."""
    found, axis = {}, ""
    for column in columns:
        if column.axis:
            axis = column.name
        elif axis:
            found[column.name] = axis
    return found


def _in_order(columns: Sequence[Column]) -> list[Column]:
    """The default x, then the default y, which is never a time or an index."""
    axes, others = [c for c in columns if c.axis], [c for c in columns if not c.axis]
    times = next((c.times for c in columns if c.times is not None), None)
    if times is not None and not axes and all(c.name != TIME for c in columns):
        axes = [Column(TIME, "s", times - np.nanmin(times), axis=True)]
    leading = int(columns[0].axis or len(others) < 2)
    return [*axes[:leading], *others, *axes[leading:]]
