"""A table of numbers, read from a plain CSV file."""

import csv
import io
import math
import os
import re
from pathlib import Path

import numpy as np

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.numbers import NUMBER, last_place, parse_decimal
from ..vocabulary.text import decode, read_bytes
from .table import Column, ReadOptions, Table

MAX_BYTES = 2**28


def read_table(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Table:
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
        ],
        np.array([number for number, _row in rows]),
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
