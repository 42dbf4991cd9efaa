"""The numbers of one column, and the decimal mark that they use."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal

import numpy as np

from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ...vocabulary.numbers import MAX_EXPONENT, last_place, parse_decimal
from ...vocabulary.reading import Status
from ...vocabulary.units import parse_unit
from ..table import Column, Floats
from .cells import GROUPED, MISSING, OVERLOAD, UNCALCULATED, Amount, amount, at_cell

SAMPLE = 200
_DOUBTFUL = re.compile(r"[-+−]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(GROUPED)
_NOT_PLAIN = re.compile(r"[^-+0-9.eE\n]")
_MARKERS = {9.9e37: Status.OVERLOAD, 9.91e37: Status.INVALID, 1e99: Status.OVERLOAD}


@dataclass
class Marks:
    """What is known of the decimal mark, and what had to be assumed."""

    chosen: str | None
    in_table: set[str]
    notices: list[Notice] = field(default_factory=list)

    def grouping(self, name: str, numbers: list[str]) -> str:
        """The mark that separates thousands in such numbers as 1,234; nothing if none does."""
        if self.chosen:
            return "," if self.chosen == "point" else "."
        doubts = {found[1]: found[0] for text in numbers if (found := _DOUBTFUL.fullmatch(text))}
        if not doubts:
            return ""
        proven = proven_marks(numbers)
        for mark, text in doubts.items():
            other = "." if mark == "," else ","
            if mark in proven:
                continue
            if any(mark in number and _GROUPED.fullmatch(number) for number in numbers):
                return mark
            if other in proven or other in doubts:
                raise InputError(
                    _(
                        "Column {column} mixes points and commas, so {text} can be read in two "
                        "ways. Correct it, or add --decimal point or --decimal comma.",
                        column=quote(name),
                        text=quote(text),
                    )
                )
            if mark not in self.in_table and (mark == "," or other in self.in_table):
                thousands = mark == "," and other in self.in_table
                self._assume(text, thousands, mark)
                return mark if thousands else ""
        return ""

    def _assume(self, text: str, thousands: bool, mark: str) -> None:
        if thousands:
            message = _(
                "In {text}, the comma was taken to separate thousands. If it is a decimal mark, "
                "add --decimal comma.",
                text=quote(text),
            )
        else:
            message = _(
                "{text} was read as a decimal number. If its mark separates thousands, "
                "add --decimal {other}.",
                text=quote(text),
                other="point" if mark == "," else "comma",
            )
        if thousands or not self.notices:
            self.notices.append(Notice("decimal-assumed", message))


def proven_marks(numbers: Iterable[str]) -> set[str]:
    """The marks that can only be decimal ones."""
    marks = set()
    for text in numbers:
        if _GROUPED.fullmatch(text):
            marks.add("," if _group_mark(text) == "." else ".")
        elif not _DOUBTFUL.fullmatch(text):
            marks.add("," if "," in text else "." if "." in text else "")
    return marks - {""}


def read_numbers(name: str, unit: str, cells: list[str], rows: list[int], marks: Marks) -> Column:
    if len(cells) > SAMPLE and (values := _plain(cells)) is not None:
        head = read_numbers(name, unit, cells[:SAMPLE], rows, marks)
        if column := extended(head, values):
            return column
    amounts = [amount(cell) for cell in cells]
    grouping = marks.grouping(name, [text for a in amounts if a for text in (a.value, a.u)])
    unit = unit or next((a.unit for a in amounts if a and a.unit), "")
    values, u = np.full((2, len(cells)), np.nan)
    step = math.inf
    for index, (cell, found) in enumerate(zip(cells, amounts, strict=True)):
        try:
            if found:
                values[index], u[index], place = _converted(found, unit, grouping)
                step = min(step, place)
            elif OVERLOAD.fullmatch(cell):
                values[index] = 9.9e37
            elif cell == UNCALCULATED:
                raise InputError(
                    _("This formula has no value yet. Open the workbook and save it again.")
                )
            elif cell.lower() not in MISSING:
                parse_decimal(cell)  # raises, saying how to write a number
        except InputError as error:
            raise at_cell(rows[index], name, error) from error
    known = None if np.isnan(u).all() else u
    return _flagged(Column(name, unit, values, step if step < math.inf else None, known))


def extended(head: Column, values: Floats) -> Column | None:
    """A whole column of plain numbers, if its top agrees with the careful reading `head`."""
    size = np.abs(values)
    agrees = np.array_equal(values[: len(head.values)], head.values, equal_nan=True)
    if not agrees or head.step is None or (size > 10.0**MAX_EXPONENT).any():
        return None
    step, size = head.step, size[size < min(_MARKERS)]
    while len(size) and step:  # later rows may have more digits
        counts = size / step
        size = size[np.abs(counts - np.rint(counts)) > 1e-15 * counts]
        step = float(f"{step / 10:.0e}") if len(size) else step
    return _flagged(replace(head, values=values, step=step)) if step else None


def _plain(cells: list[str]) -> Floats | None:
    text = "\n".join(cells)
    text = text if "." in text else text.replace(",", ".")
    if _NOT_PLAIN.search(text):
        return None
    try:
        values = np.array([cell or "nan" for cell in text.split("\n")], dtype=float)
    except ValueError:
        return None
    return values if len(values) == len(cells) else None


def _flagged(column: Column) -> Column:
    """Instruments write 9.9E37 for an overload, sometimes in single precision."""
    size = np.abs(column.values)
    if not (size > 9e37).any():
        return column
    statuses = np.zeros(len(size), np.uint8)
    for marker, status in _MARKERS.items():
        statuses[np.abs(size / marker - 1) < 1e-6] = list(Status).index(status)
    values = np.where(statuses, np.nan, column.values)
    return replace(column, values=values, statuses=statuses) if statuses.any() else column


def _converted(found: Amount, unit: str, grouping: str) -> tuple[float, float, float]:
    """The value, its uncertainty and the weight of its last digit, in the column's unit."""
    number = _number(found.value, grouping)
    value, factor, u = float(number), 1.0, math.nan
    if found.unit and found.unit != unit:
        own, wanted = parse_unit(found.unit), parse_unit(unit)
        value, factor = own.convert(value, wanted), own.factor_to(wanted)
    if found.u:
        u = abs(float(_number(found.u, grouping)))
        if found.u_unit == "%" != unit:
            u *= abs(float(number)) * factor / 100
        else:
            u *= parse_unit(found.u_unit or found.unit or unit).factor_to(parse_unit(unit))
    return value, u, last_place(number) * factor


def _number(text: str, grouping: str) -> Decimal:
    if _GROUPED.fullmatch(text):
        text = text.replace(_group_mark(text), "")
    elif grouping and _DOUBTFUL.fullmatch(text):
        text = text.replace(grouping, "")
    return parse_decimal(text)


def _group_mark(grouped: str) -> str:
    return next(c for c in grouped if c in ".,'’")
