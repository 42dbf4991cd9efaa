"""Dates and times of day, as seconds."""

import re
from contextlib import suppress
from datetime import datetime

import numpy as np

from ...vocabulary.errors import quote
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ..table import Floats
from .cells import MISSING, MOMENT, at_cell

_DAY = 86400
_ISO = re.compile(r"\d{4}-\d\d-\d\d")


def has_day(cell: str) -> bool:
    found = MOMENT.fullmatch(cell)
    return bool(found and found[1])


def read_moments(
    name: str, cells: list[str], rows: list[int], order: str | None, notices: list[Notice]
) -> tuple[Floats, bool]:
    """Seconds, and whether they count from 1970. With no zone, a time is this computer's."""
    if _ISO.match(cells[0]):
        with suppress(ValueError, OSError, OverflowError):
            return np.array([datetime.fromisoformat(cell).timestamp() for cell in cells]), True
    found = [MOMENT.fullmatch(cell) if cell else None for cell in cells]
    known = [match for match in found if match]
    dated = bool(known and known[0][1])
    order = order or _order([m for m in known if m[1] and len(m[1]) < 4], notices)
    seconds = np.full(len(cells), np.nan)
    for index, (cell, match) in enumerate(zip(cells, found, strict=True)):
        try:
            if cell.lower() not in MISSING:
                seconds[index] = _seconds(match, dated, order)
        except (ValueError, OSError, OverflowError) as error:
            problem = _(
                "{text} is not a date or a time like those above it. Correct it, or check --dates.",
                text=quote(cell),
            )
            raise at_cell(rows[index], name, problem) from error
    if not dated and known:
        timed = ~np.isnan(seconds)
        seconds[timed] += _DAY * np.cumsum(np.diff(seconds[timed], prepend=0) < -_DAY / 2)
        if not any(match[6] or match[7] for match in known):
            message = _(
                "{text} was read as hours and minutes. For minutes and seconds, write 0:01:30.",
                text=quote(known[-1][0]),
            )
            notices.append(Notice("time-assumed", message))
    return seconds, dated


def _seconds(match: re.Match[str] | None, dated: bool, order: str) -> float:
    if not match or bool(match[1]) != dated:
        raise ValueError
    first, second, third, hours, minutes, seconds, half, zone = match.groups()
    hour, minute = int(hours or 0), int(minutes or 0)
    rest = float((seconds or "0").replace(",", "."))
    if minute > 59 or rest >= 61:
        raise ValueError
    if half:
        hour = hour % 12 + 12 * (half in "Pp")
    if not dated:
        return 3600 * hour + 60 * minute + rest
    year, month, day = int(first), int(second), int(third)
    if len(first) < 4:
        year = int(third) + (2000 if len(third) < 4 else 0)
        day, month = (int(first), month) if order == "dmy" else (month, int(first))
    stamp = f"{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}{zone or ''}"
    return datetime.fromisoformat(stamp.replace("UTC", "Z")).timestamp() + rest


def _order(dates: list[re.Match[str]], notices: list[Notice]) -> str:
    if any(int(date[1]) > 12 for date in dates):
        return "dmy"
    if any(int(date[2]) > 12 for date in dates):
        return "mdy"
    if doubtful := next((date[0] for date in dates if int(date[1]) != int(date[2])), None):
        message = _(
            "In {text}, the day was taken to come first. If the month does, add --dates mdy.",
            text=quote(doubtful),
        )
        notices.append(Notice("dates-assumed", message))
    return "dmy"
