"""Where the points of a fit come from: a file, a stored run, or a script's arrays."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..acquisition.points import TIME, Dataset, Variable, run_points
from ..acquisition.store.database import Database, Location
from ..acquisition.store.runs import find_run
from ..analysis.fitting.types import Points
from ..exchange.tables import read_table
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import last_place, parse_decimal


@dataclass(frozen=True)
class Supply:
    names: list[str]
    load: Callable[[Sequence[str]], Dataset]  # the points at which all these have a value
    formulas: Mapping[str, str] = field(default_factory=dict)  # a bench's derived quantities
    title: str = ""
    run: int | None = None
    simulated: bool = False


@contextmanager
def opened(
    source: str | int | os.PathLike[str], db: Location, independent: bool
) -> Iterator[Supply]:
    if not isinstance(source, os.PathLike) and re.fullmatch("last|[0-9]+", str(source)):
        with Database(db) as database:
            run = find_run(database, source)
            names = list(run.bench.measured)
            yield Supply(
                [TIME, *names] if len(names) == 1 else [*names, TIME],
                lambda wanted: run_points(run, wanted, independent=independent),
                {name: derived.formula for name, derived in run.bench.derived.items()},
                run.title,
                run.id,
                run.simulated,
            )
        return
    table = read_table(str(source))
    columns = [Variable(c.name, c.unit, Points(c.values), c.step) for c in table.numeric]
    yield replace(from_columns(columns, table.notices), title=Path(str(source)).name)


def from_columns(columns: Sequence[Variable], notices: Sequence[Notice] = ()) -> Supply:
    named = {column.name: column for column in reversed(columns)}
    if len({len(column.points.values) for column in columns}) > 1:
        sizes = ", ".join(f"{c.name} ({len(c.points.values)})" for c in columns)
        raise InputError(_("These differ in length: {sizes}. Give one value a point.", sizes=sizes))

    def load(wanted: Sequence[str]) -> Dataset:
        whole = np.isfinite([named[name].points.values for name in wanted]).all(axis=0)
        kept = {n: replace(named[n], points=Points(named[n].points.values[whole])) for n in wanted}
        return Dataset(kept, np.flatnonzero(whole) + 1, (*notices, *_incomplete(~whole)))

    return Supply(list(dict.fromkeys(column.name for column in columns)), load)


def array_column(name: str, unit: str, values: Any) -> Variable:
    """Numbers, or texts as typed, which keep their last digit. None and NaN are empty cells."""
    problem = _("{name} must be a list or an array of numbers.", name=name)
    try:
        cells = (
            np.ma.filled(values.astype(float), np.nan) if np.ma.isMA(values) else np.asarray(values)
        )
        if cells.ndim != 1 or cells.dtype.kind not in "fiuOU" or hasattr(values, "units"):
            raise InputError(problem)
        if cells.dtype.kind != "U":
            return Variable(name, unit, Points(cells.astype(np.float64)))
        typed = [parse_decimal(cell) for cell in cells]
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(problem) from error
    step = min(map(last_place, typed), default=None)
    return Variable(name, unit, Points(np.array(typed, dtype=np.float64)), step)


def _incomplete(missing: Any) -> list[Notice]:
    rows = (np.flatnonzero(missing) + 1).tolist()
    message = _(
        "Points left out for want of a value ({n}): {rows}.",
        n=len(rows),
        rows=", ".join(map(str, rows[:10])) + "…" * (len(rows) > 10),
    )
    return [Notice("points-left-out", message)] if rows else []
