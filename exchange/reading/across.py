"""Tables whose series run along the rows."""

import re
from itertools import takewhile

from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ..table import ReadOptions
from .cells import (
    Row,
    check_size,
    familiar_unit,
    is_text,
    is_value,
)
from .headings import tidy
from .sheet import (
    HEAD,
    Layout,
    is_heading,
    leave_out,
    value_columns,
)


def series_across(rows: list[Row], options: ReadOptions, wanted: range | None) -> list[Row]:
    """The rows that are series, if the table runs across."""
    rows = [row for row in rows if not wanted or row.line in wanted]
    margin = min((next(i for i, c in enumerate(r.cells) if c.strip()) for r in rows), default=0)
    rows = [Row(row.line, row.cells[margin:]) for row in rows]
    full = [row for row in rows if sum(map(is_value, row.cells[:HEAD])) >= 2]
    if not full:
        return []
    below = rows[rows.index(full[0]) :]
    series = list(takewhile(lambda row: any(map(is_value, row.cells[1:HEAD])), below))
    series = _without_notes(full if wanted else series)
    if options.across:
        return series
    if options.header is not None or 2 * len(series) <= len(full):
        return []
    labels = [row.cell(0) for row in series]
    columns = value_columns([Row(0, row.cells[:HEAD]) for row in series])
    named = all(is_text(label) and not re.match(r"[-+]?\d(?!/)|#", label) for label in labels)
    headed = any(is_heading(row, columns) for row in rows if row.line < full[0].line)
    wide = len(series) <= 2 * len(columns) and len(set(labels)) == len(labels)
    return series if named and wide and not headed else []


def _without_notes(series: list[Row]) -> list[Row]:
    """Notes lie beyond an empty column, and some of them are words."""
    width = max((len(row.cells) for row in series), default=0)
    check_size(width, len(series))
    gap = next((i for i in range(2, width) if not any(row.cell(i) for row in series)), width)
    noted = any(is_text(cell.strip()) for row in series for cell in row.cells[gap:])
    return [Row(row.line, row.cells[:gap]) for row in series] if noted else series


def transposed(series: list[Row], rows: list[Row], told: bool) -> Layout:
    width = max(len(row.cells) for row in series)
    turned = [Row(i + 1, [row.cell(i) for row in series]) for i in range(width)]
    layout = Layout([row for row in turned if any(row.cells)])
    if layout.body and not any(map(is_value, layout.body[0].cells)):
        layout.names = layout.body.pop(0)
    if layout.body and all(familiar_unit(cell) for cell in layout.body[0].filled()):
        layout.units = layout.body.pop(0)
    if rows[0].line < series[0].line:
        layout.title = tidy(" ".join(rows[0].filled()))
    if not told:
        message = _(
            "Each series was taken to run along a row. If not, add --header 0.",
        )
        layout.notices.append(Notice("across-assumed", message))
    read = {row.line: len(row.filled()) for row in series}
    body, layout.body = layout.body, []
    leave_out(layout, [r for r in rows if any(map(is_value, r.filled()[read.get(r.line, 0) :]))])
    layout.body, layout.across = body, True
    return layout
