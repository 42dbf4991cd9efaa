"""A table of numbers, read from a plain CSV file."""

import csv
import io
import math
import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import NUMBER, last_place, parse_decimal
from ..vocabulary.text import decode, read_bytes

MAX_BYTES = 2**28


@dataclass(frozen=True)
class Column:
    name: str
    unit: str
    values: NDArray[np.float64]  # NaN for an empty cell
    step: float | None  # the weight of the last digit written


@dataclass(frozen=True)
class Table:
    numeric: list[Column]
    notices: tuple[Notice, ...] = ()

    def column(self, name: str) -> Column:
        for fold in (str, str.casefold):
            if found := [c for c in self.numeric if fold(c.name) == fold(name.strip())]:
                return found[0]
        problem = _("There is no column of numbers named {name}.", name=quote(name))
        raise InputError(f"{problem} {suggest(name, [c.name for c in self.numeric])}")


def read_table(path: str | os.PathLike[str]) -> Table:
    text = decode(read_bytes(Path(path), MAX_BYTES))
    separator = next((mark for mark in "\t;" if mark in text[:4000]), ",")
    lines = enumerate(csv.reader(io.StringIO(text), delimiter=separator), start=1)
    rows = [(n, row) for n, row in lines if any(row) and not row[0].startswith("#")]
    if not rows:
        raise InputError(_("{path} holds no numbers. Check that it is the right file.", path=path))
    headings = [f"x{i}" for i in range(1, len(rows[0][1]) + 1)]
    if not any(re.fullmatch(NUMBER, cell.strip()) for cell in rows[0][1]):
        headings = rows.pop(0)[1]
    for number, row in rows:
        if len(row) != len(headings):
            raise InputError(_("Row {row} does not have one cell for each column.", row=number))
    cells = [[(number, row[i].strip()) for number, row in rows] for i in range(len(headings))]
    return Table(
        [
            _column(heading, column)
            for heading, column in zip(headings, cells, strict=True)
            if any(re.fullmatch(NUMBER, cell) for _number, cell in column)
        ]
    )


def _column(heading: str, cells: list[tuple[int, str]]) -> Column:
    found = re.fullmatch(r"(.+?)\s+[(\[](.*)[)\]]", heading.strip())
    name, unit = found.groups() if found else (heading.strip(), "")
    values, step = np.full(len(cells), np.nan), math.inf
    for index, (row, cell) in enumerate(cells):
        if cell:
            try:
                number = parse_decimal(cell)
            except InputError as error:
                where = _("Row {row}, column {column}", row=row, column=quote(name))
                raise InputError(_("{where}: {problem}", where=where, problem=error)) from error
            values[index], step = number, min(step, last_place(number))
    return Column(name, unit, values, step)
