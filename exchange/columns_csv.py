"""Columns and their uncertainties, as a CSV file that the table reader reads back."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from ..vocabulary.files import replacing
from .table import Column
from .writing.layout import as_text

_PAGE = 20_000


def write_columns(columns: Sequence[Column], path: Path) -> None:
    cells = [
        (f"{name} ({column.unit})" if column.unit else name, numbers)
        for column in columns
        for name, numbers in ((column.name, column.values), (f"u({column.name})", column.u))
        if numbers is not None
    ]
    names = io.StringIO()
    csv.writer(names, lineterminator="\n").writerow(as_text(name) for name, _numbers in cells)
    with replacing(path) as file:
        file.write(names.getvalue().encode("utf-8-sig"))  # or Excel misreads Ω
        for start in range(0, len(columns[0].values), _PAGE):
            page = (map(repr, numbers[start : start + _PAGE].tolist()) for _name, numbers in cells)
            text = "\n".join(map(",".join, zip(*page, strict=True)))
            file.write(f"{text}\n".replace("nan", "").encode("ascii"))
