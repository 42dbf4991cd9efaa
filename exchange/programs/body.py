"""The rows of a program's file, and the table made from them.

A program writes plain numbers in known places, so nothing is guessed: any other cell is damage.
"""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ...vocabulary.numbers import last_place, parse_decimal, parse_number
from ...vocabulary.reading import Status
from ...vocabulary.text import printable
from ..reading.headings import distinct
from ..reading.layout import wanted_lines
from ..table import Column, Floats, ReadOptions, Table

CODES = {status: code for code, status in enumerate(Status)}

_OVERLOAD = 9e37  # SCPI instruments write 9.9E37
_WORDS = {"": math.nan, "nan": math.nan} | dict.fromkeys(("inf", "-inf", "ol", "-ol"), math.inf)
_STEP_SAMPLE = 2000


@dataclass(frozen=True)
class Body:
    lines: list[int]  # of each row in the file
    cells: list[list[str]]  # column by column
    options: ReadOptions
    notices: list[Notice] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not self.lines:
            raise no_readings()

    def numbers(self, position: int) -> Floats:
        """NaN for an empty cell, and infinite for an overload."""
        cells = self.cells[position]
        text = "\n".join(cells)
        if "," in text and "." in text:
            marks = [next(i for i, cell in enumerate(cells) if mark in cell) for mark in ",."]
            problem = _("decimal points and commas are mixed. Save the file again from its source.")
            raise self.fault(max(marks), position, problem)
        if not re.search(r"[^-+0-9eE.,\n]", text):
            with suppress(ValueError):
                values = np.array([float(c or "nan") for c in text.replace(",", ".").split("\n")])
                if not (abs(values) >= _OVERLOAD).any():
                    return values
        return np.array([self._number(row, position) for row in range(len(cells))])

    def complete(self, position: int, *, whole: bool = False) -> Floats:
        """A time or an index, which no row can lack."""
        values = self.numbers(position)
        wrong = ~np.isfinite(values)
        if whole:
            wrong |= np.array(
                [not cell.removeprefix("-").isdigit() for cell in self.cells[position]]
            )
        if wrong.any():
            problem = _("the time or the index is damaged. Save the file again from its source.")
            raise self.fault(int(wrong.argmax()), position, problem)
        return values

    def column(self, position: int, name: str, unit: str = "") -> Column:
        values = self.numbers(position)
        over, sample = np.isinf(values), np.flatnonzero(np.isfinite(values))[:_STEP_SAMPLE]
        step = min((self._step(row, position) for row in sample), default=None)
        statuses = (over * CODES[Status.OVERLOAD]).astype(np.uint8) if over.any() else None
        return Column(name, unit, np.where(over, np.nan, values), step, statuses=statuses)

    def expect(self, count: str) -> None:
        """Warn when the file announces more rows than it holds."""
        with suppress(InputError):
            if (announced := parse_number(count)) > len(self.lines) and not self.options.rows:
                message = _(
                    "The file announces {announced} rows but holds {found}. It may be cut short.",
                    announced=f"{announced:.0f}",
                    found=len(self.lines),
                )
                self.notices.append(Notice("cut-short", message))

    def table(
        self, program: str, columns: list[Column], *, model: str = "", dated: bool = False
    ) -> Table:
        kept = [c for c in columns if c.statuses is not None or not np.isnan(c.values).all()]
        if all(column.axis for column in kept):
            raise no_readings()
        names = distinct([printable(c.name) or f"x{at}" for at, c in enumerate(kept, 1)])
        kept = [
            replace(c, name=n, unit=printable(c.unit)) for c, n in zip(kept, names, strict=True)
        ]
        rows = np.array(self.lines, dtype=np.intp)
        return Table(kept, rows, tuple(self.notices), program=program, model=model, dated=dated)

    def fault(self, row: int, position: int, problem: object) -> InputError:
        return InputError(
            _(
                "Line {line}, column {column}: {problem}",
                line=self.lines[row],
                column=position + 1,
                problem=problem,
            )
        )

    def _number(self, row: int, position: int) -> float:
        cell = self.cells[position][row]
        if cell.lower() in _WORDS:
            return _WORDS[cell.lower()]
        try:
            value = parse_number(cell)
        except InputError as error:
            raise self.fault(row, position, error) from error
        return value if abs(value) < _OVERLOAD else math.inf

    def _step(self, row: int, position: int) -> float:
        try:
            return last_place(parse_decimal(self.cells[position][row]))
        except InputError as error:
            raise self.fault(row, position, error) from error


def no_readings() -> InputError:
    return InputError(_("The file holds no readings. Check that it was saved whole."))


def wanted_rows(options: ReadOptions) -> Callable[[int], bool]:
    lines = wanted_lines(options.rows or None)
    return lines.__contains__ if lines else lambda _line: True
