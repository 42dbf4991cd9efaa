"""Where the values of `series` come from: what is typed, or the columns of a file."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ..analysis.typed_series import TypedSeries, Values, read_column, read_series
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import NUMBER

Given = Values | Iterable[Values] | os.PathLike[str]
Named = list[tuple[str, TypedSeries]]


def gather(
    given: Given, column: str | None, unit: str, default_unit: str, *, groups: bool
) -> tuple[Named, tuple[Notice, ...]]:
    """Each series with its heading, if it has one; and what reading a file brought up."""
    if path := _file(given):
        return _columns(path, column, unit, default_unit)
    if column is not None:
        raise InputError(_("--column chooses a column of a file. Give the file's name."))
    each = _several(given) if groups else [given]
    return [("", read_series(one, unit, default_unit)) for one in each], ()  # type: ignore[arg-type]


def _file(given: object) -> str | None:
    if isinstance(given, list | tuple) and len(given) == 1:
        given = given[0]
    if isinstance(given, os.PathLike):
        return str(given)
    if not isinstance(given, str) or re.fullmatch(NUMBER, given.strip()):
        return None
    # By its look as well, so that a mistyped name is reported as a missing file.
    named = re.search(r"\.[A-Za-z]{3,4}\Z", given)
    with suppress(OSError):  # a long line of values is too long for a name
        return given if named or Path(given).is_file() else None
    return None


def _columns(
    path: str, name: str | None, unit: str, default_unit: str
) -> tuple[Named, tuple[Notice, ...]]:
    from ..exchange.tables import read_table

    table = read_table(path)
    columns = table.numeric if name is None else [table.column(name)]
    if not columns:
        raise InputError(_("{path} holds no numbers. Check that it is the right file.", path=path))
    named = [
        (c.name, read_column(c.values, c.unit or unit or default_unit, c.step, unit))
        for c in columns
    ]
    return named, tuple(table.notices)


def _several(given: object) -> list[object]:
    listed = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    rows = getattr(given, "columns", None) is None  # a data frame would give its headings
    if not (listed and rows) or len(each := list(given)) < 2:  # type: ignore[call-overload]
        raise InputError(
            _('Give two or more series, each in its own quotes: "10.1 10.2" "10.4 10.5".')
        )
    return list(each)
