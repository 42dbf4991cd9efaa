"""Excel and LibreOffice workbooks."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from typing import TYPE_CHECKING

from ...vocabulary.errors import InputError, MesurageError, quote, suggest
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ..table import ReadOptions, Table
from .archive import check_archive, faulty_cells
from .cells import Row, is_value
from .columns import build_table
from .layout import lay_out
from .sheet import HEAD, no_numbers

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def workbook_sheets(data: bytes) -> list[str]:
    with _opened(data) as book:
        return list(book.sheet_names)


def sheet_rows(data: bytes, sheet: str | int) -> list[list[object]]:
    """From cell A1. An empty cell is "", and an error is its text, such as "#DIV/0!"."""
    with _opened(data) as book:
        name = _chosen(book.sheet_names, str(sheet))
        faults = faulty_cells(data, name) if data.startswith(_ZIP) else {}
        cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    rows: list[list[object]] = [list(row) for row in cells]
    for (row, column), text in faults.items():
        rows += [[] for _row in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    return rows


def read_workbook(data: bytes, options: ReadOptions) -> Table:
    """The sheet asked for, or the first that holds numbers."""
    with _opened(data) as book:
        names = list(book.sheet_names)
        hidden = {s.name for s in book.sheets_metadata if not str(s.visible).endswith(".Visible")}
    asked = [_chosen(names, options.sheet)] if options.sheet else []
    for name in asked or sorted(names, key=hidden.__contains__):
        rows = [Row(n, list(map(_text, row))) for n, row in enumerate(sheet_rows(data, name), 1)]
        if sum(is_value(cell) for row in rows[:HEAD] for cell in row.filled()) < 2 - len(asked):
            continue
        table = build_table(lay_out(rows, options), options)
        if data.startswith(_XLS):
            message = _(
                "In an xls file, error cells such as #DIV/0! read as empty. Save it as xlsx to "
                "have them named."
            )
            table = replace(table, notices=(*table.notices, Notice("old-workbook", message)))
        if asked or len(names) == 1:
            return table
        message = _(
            "Sheet {name} was read. For another, add --sheet: {others}.",
            name=quote(name),
            others=", ".join(quote(other) for other in names[:12] if other != name),
        )
        return replace(table, notices=(Notice("sheet-assumed", message), *table.notices))
    raise no_numbers()


@contextmanager
def _opened(data: bytes) -> Iterator["CalamineWorkbook"]:
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(_ZIP):
            check_archive(data)
        yield CalamineWorkbook.from_filelike(io.BytesIO(data))
    except (MesurageError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            _(
                "This file is not a workbook that can be read: it may be damaged or have a "
                "password. Save it again as xlsx, ods or CSV."
            )
        ) from error


def _chosen(names: list[str], sheet: str) -> str:
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = numbered | {name.casefold(): name for name in names}
    if name := known.get(sheet.casefold()):
        return name
    problem = _("There is no sheet named {name}.", name=quote(sheet))
    raise InputError(f"{problem} {suggest(sheet, names)}")


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = f"{cell:.15g}"  # all that a spreadsheet shows; 0.1 + 0.2 is 0.3
        return f"{text}e0" if text[-4:-3] == "." and "e" not in text else text  # not thousands
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell)
