"""The rows of one of our exports become a column for each quantity."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ...vocabulary.reading import Status
from ..table import Column, Floats, ReadOptions, Table
from ..writing.layout import COLUMNS, EXCEL_1970, EXCLUDED, STATUSES
from .mesurage_pairing import Indices, pair

Line = tuple[int, Sequence[Any]]  # its number in the file, and its cells
_LOCAL_DATE = re.compile(r"^(\d\d?)/(\d\d?)/(\d{4}) (\d\d?):", re.MULTILINE)
_ISO = re.compile(r"(?:\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?\n)*+")


class _Kind(NamedTuple):
    """What many readings have in common."""

    name: str
    unit: str
    range: float
    resolution: float
    status: int


def table_of(lines: Iterable[Line], options: ReadOptions) -> Table:
    numbers, stamps, values, which, kinds = _gather(lines)
    if not kinds:
        raise InputError(_("This export holds no reading."))
    times, notices = _times(stamps, options), []
    if times is None:
        message = _(
            "The times of this export cannot be read, and were left out. If they begin with a "
            "day and a month, say in which order with --dates."
        )
        notices.append(Notice("times-unreadable", message))
    ranges, resolutions, statuses = np.array([kind[2:] for kind in kinds])[which].T
    if count := int((aside := statuses == STATUSES.index(EXCLUDED)).sum()):
        message = _(
            "Readings excluded before the export stay out, counted as invalid: {n}.", n=count
        )
        notices.append(Notice("excluded-in-export", message))
    statuses[aside | (np.isnan(values) & (statuses == 0))] = STATUSES.index(Status.INVALID)
    names = {key: code for code, key in enumerate(dict.fromkeys(kind[:2] for kind in kinds))}
    owners = np.array([names[kind[:2]] for kind in kinds])[which]
    places = [np.flatnonzero(owners == code) for code in names.values()]
    rows, doubts = pair(places, times)
    first = np.full(max(one.max() for one in rows) + 1, len(values))
    for place, row in zip(places, rows, strict=True):
        first[row] = np.minimum(first[row], place)

    def column(name: str, unit: str, place: Indices, row: Indices) -> Column:
        def spread(cells: Floats, blank: float | Floats = math.nan) -> Floats:
            whole = np.full(len(first), blank, dtype=np.float64)
            whole[row] = cells[place]
            return whole

        steps = resolutions[place][resolutions[place] > 0]
        return Column(
            name,
            unit,
            spread(values),
            step=float(steps.min()) if len(steps) else None,
            times=None if times is None else spread(times, times[first]),
            ranges=spread(ranges),
            resolutions=spread(resolutions),
            statuses=spread(statuses, STATUSES.index(Status.GAP)).astype(np.uint8),
        )

    columns = [column(*key, *where) for key, *where in zip(names, places, rows, strict=True)]
    if times is not None and all(one.name != "time" for one in columns):
        axis = Column("time", "s", np.round(times[first] - times[0], 6), axis=True)
        columns.insert(0 if len(columns) == 1 else len(columns), axis)  # a fit's x comes first
    return Table(
        columns, numbers[first], (*notices, *doubts), program="Mesurage", dated=times is not None
    )


def _gather(lines: Iterable[Line]) -> tuple[Indices, list[Any], Floats, Indices, list[_Kind]]:
    numbers, stamps, values, which, kinds = [], [], [], [], list[_Kind]()
    known: dict[tuple[Any, ...], int] = {}
    for number, cells in lines:
        if not any(cells):
            continue
        if len(cells) < len(COLUMNS):
            raise InputError(
                _("Row {row} of this export is cut short. Export it again.", row=number)
            )
        key = (cells[1], cells[3], cells[4], cells[5], cells[6])
        if (code := known.get(key)) is None:
            code = known[key] = len(kinds)
            kinds.append(_kind(number, *key))
        numbers.append(number)
        stamps.append(cells[0])
        values.append(_number(cells[2], number, "value"))
        which.append(code)
    return np.array(numbers, np.intp), stamps, np.array(values), np.array(which, np.intp), kinds


def _kind(row: int, name: Any, unit: Any, span: Any, step: Any, status: Any) -> _Kind:
    if (word := str(status).strip().lower()) not in STATUSES:
        raise InputError(
            _(
                "Row {row}: the status {text} is not one of {known}.",
                row=row,
                text=quote(word),
                known=", ".join(STATUSES),
            )
        )
    words = (str(text or "").strip() for text in (name, unit))
    steps = _number(span, row, "range"), _number(step, row, "resolution")
    return _Kind(next(words), next(words), *steps, STATUSES.index(word))


def _number(cell: Any, row: int, column: str) -> float:
    if cell is None or cell == "":
        return math.nan
    try:
        if math.isfinite(number := float(cell.replace(",", ".") if type(cell) is str else cell)):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        _(
            "Row {row}, column {column}: {text} is not a number. Correct it, or export again.",
            row=row,
            column=column,
            text=quote(str(cell)),
        )
    )


def _times(stamps: list[Any], options: ReadOptions) -> Floats | None:
    """Seconds since 1970. A spreadsheet may have rewritten them, down to minutes and seconds."""
    if all(type(stamp) is float for stamp in stamps):
        return np.asarray((np.array(stamps) - EXCEL_1970) * 86400, np.float64)
    text = "\n".join(map(str, stamps)).replace("Z", "").replace(",", ".") + "\n"
    if "/" in text:
        text = _year_first(text, options.dates)
    if _ISO.fullmatch(text) and text.count("\n") == len(stamps):
        with suppress(ValueError):
            micros = np.array(text.splitlines(), "datetime64[us]").astype(np.int64)
            return np.asarray(micros / 1e6, np.float64)
    return None


def _year_first(text: str, order: str | None) -> str:
    """Unchanged if nothing tells the day from the month."""
    days = [n for n in (1, 2) if any(int(date[n]) > 12 for date in _LOCAL_DATE.finditer(text))]
    days = [order.index("d") + 1] if order else days
    if len(days) != 1:
        return text
    day, month = days[0], 3 - days[0]
    return _LOCAL_DATE.sub(lambda m: f"{m[3]}-{m[month]:0>2}-{m[day]:0>2} {m[4]:0>2}:", text)
