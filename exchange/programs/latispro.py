"""LatisPro's text exports: names without units, and each curve beside its own abscissa."""

import re
from dataclasses import replace

import numpy as np

from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ...vocabulary.numbers import NUMBER
from ...vocabulary.text import printable
from ..table import Column, Table
from .body import Body
from .clock import Clock
from .sheet import Sheet

_OWN_NAME = re.compile(r"EA\d+|[^;,\t]+\{\d+\}")  # an input, or the copy of a curve


def read(sheet: Sheet) -> Table | None:
    own = (i for i, cells in enumerate(sheet.head[:10]) if any(map(_OWN_NAME.fullmatch, cells)))
    if (at := next(own, None)) is None or len(names := sheet.head[at]) < 2:
        return None
    first = sheet.cells(sheet.after(at))
    if any(re.fullmatch(NUMBER, name) for name in names):
        return None  # a row of an ordinary table, or a series that runs across
    if re.search(r"[(\[/]", "".join(names)) or not re.fullmatch(NUMBER, "".join(first[:1])):
        return None  # someone added units, which the general reader understands
    body = sheet.body(at + 1, len(names))
    columns: dict[str, Column] = {}
    placed = [_place(_column(body, names, position), columns) for position in range(len(names))]
    if placed != names:
        repeated = {old for old, new in zip(names, placed, strict=True) if old != new}
        pairs = [
            f"{placed[i + 1]} → {placed[i]}" for i, n in enumerate(names[:-1]) if n in repeated
        ]
        message = _(
            "Different columns share a name, and are numbered. Each curve and the column before "
            "it: {pairs}.",
            pairs=printable(", ".join(pairs)),
        )
        body.notices.append(Notice("repeated-names", message))
    return body.table("LatisPro", list(columns.values()))


def _column(body: Body, names: list[str], position: int) -> Column:
    column = body.column(position, names[position])
    if column.name == "Temps":
        return replace(column, unit="s", axis=True)
    if position and names[position - 1] == "Temps":
        return Clock(body.numbers(position - 1)).stamp([column])[0]
    return column


def _place(column: Column, columns: dict[str, Column]) -> str:
    """Its name among the columns. An exact repeat is kept once."""
    name, number = column.name, 1
    while name in columns:
        if np.array_equal(columns[name].values, column.values, equal_nan=True):
            return name
        number += 1
        name = f"{column.name}_{number}"
    columns[name] = replace(column, name=name)
    return name
