"""A table, however it is given: a file, standard input, a data frame or a mapping of columns."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from ..exchange.table import Column, ReadOptions, Table
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import NUMBER, last_place, parse_decimal

Tabular = str | os.PathLike[str] | Mapping[str, Any] | Any  # also a data frame
OVERLOAD = 9.9e37  # from here up, a number is an instrument's way of saying that it has none

_WITH_UNIT = re.compile(r"(.+?)\s+[(\[](.*)[)\]]")


class ReadKeywords(TypedDict, total=False):
    """What settles a file that could be read in two ways."""

    decimal: str | None
    separator: str | None
    encoding: str | None
    sheet: str | None
    header: int | None
    across: bool | None
    dates: str | None
    rows: str | None


def is_frame(given: object) -> bool:
    return isinstance(given, Mapping | Table) or hasattr(given, "columns")


def load_table(source: Tabular, reading: ReadKeywords) -> Table:
    if is_frame(source):
        no_file(reading)
        table = source if isinstance(source, Table) else _from_frame(source)
    elif isinstance(source, str | os.PathLike):
        from ..exchange.tables import read_table

        table = read_table(source, ReadOptions(**reading))
    else:
        raise InputError(_("Give a file, a data frame or a mapping of columns."))
    if not table.numeric:
        path = file_name(source) or _("The table")
        raise InputError(_("{path} holds no numbers. Check that it is the right file.", path=path))
    return table


def file_name(source: Tabular) -> str:
    return Path(source).name if isinstance(source, str | os.PathLike) and source != "-" else ""


def no_file(reading: ReadKeywords) -> None:
    for key, value in vars(ReadOptions(**reading)).items():
        if value is not None:
            raise InputError(_("--{option} says how to read a file. Leave it out.", option=key))


def choose_columns(table: Table, names: Sequence[str]) -> list[Column]:
    """Those that are named; or else all but times and indexes."""
    if names:
        return [table.column(name) for name in dict.fromkeys(names)]
    if chosen := [column for column in table.numeric if not column.axis]:
        return chosen
    raise InputError(_("The file has only times or indexes. To take one, name it with --column."))


def skipped(columns: Sequence[Column]) -> list[Notice]:
    message = _(
        "Skipped as a time or an index: {names}. To take one, name it with --column.",
        names=", ".join(column.name for column in columns),
    )
    return [Notice("axis-skipped", message)] if columns else []


def usable(column: Column) -> NDArray[np.bool_]:
    known = np.abs(column.values) < OVERLOAD * (1 - 1e-6)
    return known if column.statuses is None else known & (column.statuses == 0)


def only_rows(column: Column, kept: NDArray[np.bool_]) -> Column:
    arrays: dict[str, Any] = {
        key: value[kept] for key, value in vars(column).items() if isinstance(value, np.ndarray)
    }
    return replace(column, **arrays)


def is_uncertainty_of(heading: str, name: str) -> bool:
    return bool(re.fullmatch(rf"(?:u_?|sigma_|σ_?)\(?{re.escape(name)}\)?", heading.strip()))


def listed(rows: NDArray[np.intp]) -> str:
    return ", ".join(map(str, rows[:10].tolist())) + "…" * (len(rows) > 10)


def array_column(name: str, unit: str, values: Any) -> Column:
    """Numbers, or texts as typed, which keep their last digit. None and NaN are empty cells."""
    problem = _("{name} must be a list or an array of numbers.", name=name)
    try:
        cells = (
            np.ma.filled(values.astype(float), np.nan) if np.ma.isMA(values) else np.asarray(values)
        )
        if cells.ndim != 1 or cells.dtype.kind not in "fiuOU" or hasattr(values, "units"):
            raise InputError(problem)
        if cells.dtype.kind == "O" and all(isinstance(cell, str) for cell in cells):
            cells = cells.astype(str)
        if cells.dtype.kind != "U":
            return Column(name, unit, cells.astype(np.float64))
        typed = [parse_decimal(cell) for cell in cells]
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(problem) from error
    step = min(map(last_place, typed), default=None)
    return Column(name, unit, np.array(typed, dtype=np.float64), step)


def table_of(columns: Sequence[Column]) -> Table:
    if len({len(column.values) for column in columns}) > 1:
        sizes = ", ".join(f"{column.name} ({len(column.values)})" for column in columns)
        raise InputError(_("These differ in length: {sizes}. Give one value a point.", sizes=sizes))
    return Table(list(columns), np.arange(len(columns[0].values) if columns else 0) + 1)


def _from_frame(frame: Any) -> Table:
    found = [one for key, cells in frame.items() if (one := _frame_column(str(key), cells))]
    columns = {column.name: column for column in table_of(found).numeric}
    if len(columns) < len(found):
        raise InputError(_("Two columns have the same name. Rename one."))
    for spread in found:
        owner = next((c for c in columns.values() if is_uncertainty_of(spread.name, c.name)), None)
        if owner and spread.unit in ("", owner.unit) and not (spread.values < 0).any():
            columns[owner.name] = replace(owner, u=spread.values)
            del columns[spread.name]
    return table_of(list(columns.values()))


def _frame_column(heading: str, cells: Any) -> Column | None:
    """None for a column of words."""
    name, unit = found.groups() if (found := _WITH_UNIT.fullmatch(heading)) else (heading, "")
    kind = getattr(getattr(cells, "dtype", None), "kind", "O")
    if kind in "Mm":
        stamps = np.asarray(cells, dtype=f"{kind}8[us]")
        origin = np.nanmin(stamps) if kind == "M" and len(stamps) else np.timedelta64(0, "s")
        return Column(name, "s", (stamps - origin) / np.timedelta64(1, "s"), axis=True)
    if kind == "b" or (kind in "OU" and np.iterable(cells) and all(map(_is_word, cells))):
        return None
    axis = name.casefold() in ("time", "temps", "index") or (name, unit) == ("t", "s")
    return replace(array_column(name, unit, cells), axis=axis)


def _is_word(cell: object) -> bool:
    return isinstance(cell, str) and not re.fullmatch(NUMBER, cell.strip())
