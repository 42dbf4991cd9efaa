"""Where the values of `series` come from: what is typed, or the columns of a file."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..analysis.typed_series import TypedSeries, Values, read_series
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import NUMBER
from .columns import ReadKeywords, Tabular, choose_columns, is_frame, load_table, no_file, skipped
from .logs import Log, read_log

Given = Values | Iterable[Values] | Tabular


class Named(NamedTuple):
    heading: str
    typed: TypedSeries
    log: Log | None = None


def gather(
    given: Given, column: str | None, units: tuple[str, str], reading: ReadKeywords, *, groups: bool
) -> tuple[list[Named], tuple[Notice, ...]]:
    """Each series, and what reading a file brought up. `units`: that asked for, and the default."""
    source = given if is_frame(given) else _file(given)
    if source is not None:
        table = load_table(source, reading)
        columns = choose_columns(table, [] if column is None else [column])
        axes = [one for one in table.numeric if one.axis and column is None]
        named = [Named(one.name, *read_log(table, one, *units)) for one in columns]
        return named, (*table.notices, *skipped(axes))
    if column is not None:
        raise InputError(_("--column chooses a column of a file. Give the file's name."))
    no_file(reading)
    each = _several(given) if groups else [given]
    return [Named("", read_series(one, *units)) for one in each], ()  # type: ignore[arg-type]


def _file(given: object) -> str | None:
    if isinstance(given, list | tuple) and len(given) == 1:
        given = given[0]
    if isinstance(given, os.PathLike):
        return str(given)
    if not isinstance(given, str) or re.fullmatch(NUMBER, given.strip()):
        return None
    # By its look as well, so that a mistyped name is reported as a missing file.
    named = re.search(r"\A-\Z|\.(?:[A-Za-z]{3,4}|rw3)\Z", given)
    with suppress(OSError):  # a long line of values is too long for a name
        return given if named or Path(given).is_file() else None
    return None


def _several(given: object) -> list[object]:
    if isinstance(given, str) or not isinstance(given, Iterable) or len(each := list(given)) < 2:
        raise InputError(
            _('Give two or more series, each in its own quotes: "10.1 10.2" "10.4 10.5".')
        )
    return each
