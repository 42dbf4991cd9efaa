"""A table's parts among the rows of a sheet, and how rows are told apart."""

import re
from collections import Counter
from dataclasses import dataclass, field

from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from .cells import (
    Row,
    is_text,
    is_value,
    listed,
)

HEAD = 300  # rows that decide the layout
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$)|//|% ")


@dataclass
class Layout:
    body: list[Row]
    names: Row = field(default_factory=lambda: Row(0, []))
    units: Row = field(default_factory=lambda: Row(0, []))
    title: str = ""
    across: bool = False
    notices: list[Notice] = field(default_factory=list)


def is_comment(first_cell: str) -> bool:
    return bool(_COMMENT.match(first_cell))


def no_numbers() -> InputError:
    return InputError(
        _("No table of numbers was found. Check the file, or add --separator or --header.")
    )


def value_columns(rows: list[Row]) -> list[int]:
    counts = Counter(i for row in rows for i in range(len(row.cells)) if is_value(row.cell(i)))
    most = max(counts.values(), default=0)
    return sorted(i for i, count in counts.items() if 2 * count > most)


def has_values(row: Row, columns: list[int]) -> bool:
    return any(is_value(row.cell(i)) for i in columns)


def is_heading(row: Row, columns: list[int]) -> bool:
    """Words over the columns of numbers, where a title would fill only the first cell."""
    words = [i for i in columns if is_text(row.cell(i)) and not row.cell(i)[0].isdigit()]
    words = words or [i for i in columns if re.match(r"1/\D", row.cell(i))]
    over = [i for i in columns if row.cell(i)]
    return bool(words) and not has_values(row, columns) and (over != [0] or columns == [0])


def leave_out(layout: Layout, rows: list[Row]) -> None:
    if rows:
        lines = {row.line for row in rows}
        layout.body = [row for row in layout.body if row.line not in lines]
        message = _(
            "Notes or a summary were left out in lines: {lines}, starting with {text}. "
            "To choose the lines, add --rows or --header.",
            lines=listed(sorted(lines)),
            text=quote(" ".join(rows[0].filled())),
        )
        layout.notices.append(Notice("rows-left-out", message))
