"""The times that loggers write."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ..table import Column, Floats
from .body import Body

_STAMP = re.compile(
    r"(\d{1,4})[-/.](\d\d?)[-/.](\d{4}|\d\d?)[ T]+(\d\d?):(\d\d):(\d\d)(?:[.,:](\d+))?"
    r" ?(?P<half>[AP]M)? ?(?P<zone>Z|[-+]\d\d:?\d\d)?",
    re.ASCII,
)


class Clock(NamedTuple):
    elapsed: Floats  # apart from the origin, which would cost it its nanoseconds
    origin: float | None = None  # seconds since 1970

    def axis(self, name: str = "t") -> Column:
        return Column(name, "s", self.elapsed, axis=True)

    def stamp(self, columns: Sequence[Column]) -> list[Column]:
        times = self.elapsed + (self.origin or 0.0)
        return [replace(column, times=times) for column in columns]


def read_clock(
    body: Body, stamps: Sequence[str], order: str = "", fractions: Floats | None = None
) -> Clock:
    """From a date and time on each row. `order` is the program's own, "mdy", if it has one."""
    found = [_STAMP.fullmatch(stamp) for stamp in stamps]
    dates = list(filter(None, found))
    order = body.options.dates or order or _order(dates)
    whole, parts = np.full(len(stamps), np.nan), np.zeros(len(stamps))
    for row, match in enumerate(found):
        if match:
            whole[row], parts[row] = _seconds(match, order), float(f"0.{match[7] or 0}")
        if stamps[row] and np.isnan(whole[row]):
            raise InputError(
                _(
                    "Line {line}: {text} is not a date and a time to the second. Save the file "
                    "again from its source, or give the order of day and month with --dates.",
                    line=body.lines[row],
                    text=quote(stamps[row]),
                )
            )
    if not dates:
        return Clock(whole)
    message = _("The file gives no time zone: its times are taken as this computer's.")
    if not dates[0]["zone"] and (notice := Notice("time-zone", message)) not in body.notices:
        body.notices.append(notice)
    parts = parts if fractions is None else fractions
    first = int(np.isfinite(whole).argmax())
    return Clock(whole - whole[first] + (parts - parts[first]), float(whole[first] + parts[first]))


def _order(dates: list[re.Match[str]]) -> str:
    pairs = {(int(date[1]), int(date[2])) for date in dates if len(date[1]) < 4}
    if any(first > 12 for first, _second in pairs):
        return "dmy"
    if any(second > 12 for _first, second in pairs) or all(a == b for a, b in pairs):
        return "mdy"
    raise InputError(
        _(
            "{text} may start with the day or the month. Add --dates dmy or --dates mdy.",
            text=quote(dates[0][0]),
        )
    )


def _seconds(date: re.Match[str], order: str) -> float:
    first, second, third, hour, minute, seconds = map(int, date.groups()[:6])
    if len(date[1]) == 4:
        year, month, day = first, second, third
    else:
        month, day = (second, first) if order == "dmy" else (first, second)
        year = third + 2000 * (third < 100)
    if date["half"]:
        hour = hour % 12 + 12 * (date["half"] == "PM")
    text = f"{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{seconds:02}{date['zone'] or ''}"
    with suppress(ValueError, OverflowError, OSError):
        return datetime.fromisoformat(text).timestamp()
    return np.nan
