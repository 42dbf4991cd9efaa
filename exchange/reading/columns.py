"""From rows of cells to a table of numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...vocabulary.errors import quote
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ..table import Column, Floats, ReadOptions, Table
from .cells import ERROR, MISSING, amount, check_size, familiar_unit, is_moment, is_value, listed
from .headings import distinct, likely_unit, split_heading, tidy, unit_of_line, unknown_unit
from .moments import has_day, read_moments
from .roles import attach_uncertainties, mark_axes
from .sheet import Layout, no_numbers
from .values import SAMPLE, Marks, extended, proven_marks, read_numbers


class NotPlainError(Exception):
    """Numbers read in bulk differ from their careful reading."""


@dataclass(frozen=True)
class Bulk:
    """Every row of a long table, of which the layout has seen only the top."""

    rows: NDArray[np.intp]
    numbers: Mapping[int, Floats]
    texts: Mapping[int, list[str]]


def build_table(layout: Layout, options: ReadOptions, bulk: Bulk | None = None) -> Table:
    width = max(len(row.cells) for row in layout.body)
    check_size(len(layout.body), width)
    cells = {i: [row.cell(i) for row in layout.body] for i in range(width)}
    cells |= bulk.texts if bulk else {}
    rows = bulk.rows if bulk else np.array([row.line for row in layout.body], np.intp)
    lines = rows.tolist() if not bulk or bulk.texts else rows[: len(layout.body)].tolist()
    notices = list(layout.notices)
    _join_neighbours(cells, layout)
    kept = _numeric(cells, layout, notices)
    numbers = (found.value for i in kept for cell in cells[i][:SAMPLE] if (found := amount(cell)))
    marks = Marks(options.decimal, proven_marks(numbers))
    columns, times, dated = [], None, False
    headings = _headings(layout, kept, notices)
    for i, (name, unit) in zip(kept, headings, strict=True):
        if is_moment(next(filter(is_value, cells[i]), "")):
            seconds, with_day = read_moments(name, cells[i], lines, options.dates, notices)
            elapsed = np.round(seconds - seconds[~np.isnan(seconds)][0], 6)
            # Times with no day that go back and forth are durations read on a stopwatch.
            axis = with_day or not (np.diff(seconds) < 0).any()
            column = Column(name, "s", elapsed if axis else seconds, axis=axis)
            if axis and times is None:
                times, dated = seconds if with_day else elapsed, with_day
        else:
            column = _whole(read_numbers(name, unit, cells[i], lines, marks), i, bulk)
        columns.append(replace(column, heading=tidy(layout.names.cell(i))))
        notices += _remarks(column, rows)
    columns = [replace(column, times=times) for column in columns]
    table = Table(columns, rows, (*notices, *marks.notices), layout.title, dated=dated)
    unnamed = {column.name for column in columns if not column.heading}
    return mark_axes(attach_uncertainties(table), unnamed)


def _whole(column: Column, index: int, bulk: Bulk | None) -> Column:
    if not bulk or index not in bulk.numbers:
        return column
    if whole := extended(column, bulk.numbers[index]):
        return whole
    raise NotPlainError


def _join_neighbours(cells: dict[int, list[str]], layout: Layout) -> None:
    """A date and its time, or a number and its unit, may be in two columns."""
    for i in range(len(cells) - 1):
        left, right = cells[i][0], cells[i + 1][0]
        timed = has_day(left) and ":" not in left and is_moment(right) and not has_day(right)
        heading = layout.names.cell(i + 1).lower()
        united = heading in ("", "unit", "units", "unité", "unite") and familiar_unit(right)
        if timed or (united and is_value(left)):
            if len(cells[i]) != len(cells[i + 1]):
                raise NotPlainError
            pairs = zip(cells[i], cells[i + 1], strict=True)
            cells[i] = [f"{a} {b}".strip() if timed or amount(a) else a for a, b in pairs]
            cells[i + 1] = [""]


def _numeric(cells: dict[int, list[str]], layout: Layout, notices: list[Notice]) -> list[int]:
    """The columns of readings, without labels and side notes."""
    kept: list[int] = []
    beside = False
    for i, column in cells.items():
        filled = [cell for cell in column if cell and cell.lower() not in MISSING]
        sample = filled[:: max(1, len(filled) // SAMPLE)]
        values, name = sum(map(is_value, sample)), layout.names.cell(i)
        beside = beside or (bool(kept) and not filled and not name and len(column) > 1)
        sparse = 2 * len(filled) <= len(column)
        unnamed = bool(layout.names.line and kept) and not name
        note = (unnamed and sparse) or (beside and (values < len(sample) or len(filled) == 1))
        errors = sum(bool(ERROR.match(cell)) for cell in sample)
        if values + errors and 3 * (values + errors) >= len(sample) and not note:
            kept.append(i)
        elif values or (name and any(cell[0].isdigit() for cell in sample)):
            message = _(
                "Column {column} was left out as notes: it is not a series of numbers.",
                column=quote(name) if name else i + 1,
            )
            notices.append(Notice("column-left-out", message))
    if not kept:
        raise no_numbers()
    return kept


def _headings(layout: Layout, kept: list[int], notices: list[Notice]) -> list[tuple[str, str]]:
    written = [tidy(layout.names.cell(i)) for i in kept]
    bare = frozenset(split_heading(heading)[0] for heading in written)
    names, units = [], []
    for i, heading in zip(kept, written, strict=True):
        name, unit = split_heading(heading, bare)
        if below := unit_of_line(layout.units.cell(i)):
            name, unit = name if unit == below else heading, below
        if not unit and (unknown := unknown_unit(heading, tidy(layout.units.cell(i)))):
            name = name if unknown in name[1:] else f"{name} ({unknown})"
            message = _(
                "Column {column} was read with no unit: {text} is not one to calculate with.",
                column=quote(name),
                text=quote(unknown),
            )
            notices.append(Notice("unit-unknown", message))
        names.append(name or f"x{i + 1}")
        units.append(unit)
    return list(zip(distinct(names), units, strict=True))


def _remarks(column: Column, rows: NDArray[np.intp]) -> list[Notice]:
    notices, name = [], quote(column.name)
    if likely := likely_unit(column.name, column.unit):
        message = _(
            "Column {column} was read in {unit}, which is not {other}. If {other} is meant, "
            "correct the file.",
            column=name,
            unit=column.unit,
            other=likely,
        )
        notices.append(Notice("unit-suspected", message))
    absent = np.isnan(column.values)
    values = column.values[~absent]
    if column.statuses is not None:
        absent &= column.statuses == 0
        message = _(
            "Column {column} has an overload or an invalid reading in rows: {rows}.",
            column=name,
            rows=listed(rows[column.statuses > 0].tolist()),
        )
        notices.append(Notice("overload-cells", message))
    if absent.any():
        message = _(
            "Column {column} has no number in rows: {rows}.",
            column=name,
            rows=listed(rows[absent].tolist()),
        )
        notices.append(Notice("empty-cells", message))
    if row := _summary_row(values, rows[~np.isnan(column.values)], column.step or 0.0):
        message = _(
            "Row {row} of column {column} equals the mean or the sum of those above, and was "
            "read like them. If it is a summary, leave it out with --rows.",
            row=row,
            column=name,
        )
        notices.append(Notice("summary-suspected", message))
    return notices


def _summary_row(values: Floats, rows: NDArray[np.intp], step: float) -> int | None:
    """A summary with no label shows by a blank line, or by digits that chance would not give."""
    if len(values) == 4 and np.allclose(np.diff(values), values[1], atol=0):
        return None  # in 0, 1, 2, 3 the last is the sum
    for last in range(max(3, len(values) - 3), len(values)):
        above, apart = values[:last], rows[last] - rows[last - 1] > rows[1] - rows[0]
        spread = float(np.ptp(above))
        tolerance = max(step / 2, 1e-5 * spread) if apart else 1e-9 * spread
        if any(abs(values[last] - x) < tolerance for x in (above.mean(), above.sum())) and (
            apart or values[last] not in above
        ):
            return int(rows[last])
    return None
