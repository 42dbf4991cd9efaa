"""Our own exports, also after a spreadsheet has saved them again."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from ...vocabulary.errors import InputError
from ...vocabulary.language import LANGUAGES, _, language
from ...vocabulary.notice import Notice
from ...vocabulary.reading import FUNCTION_UNITS
from ...vocabulary.text import decode
from ..reading.workbook import is_workbook, sheet_rows, workbook_sheets
from ..table import Column, ReadOptions, Table
from ..writing.layout import COLUMNS, HEADINGS, QUANTITY_HEADINGS, SIMULATED, from_text
from .body import wanted_rows
from .mesurage_rows import Line, table_of

Facts = Sequence[Mapping[str, Any]]  # of each quantity, with the keys of QUANTITY_HEADINGS


def recognise(data: bytes, options: ReadOptions) -> Table | None:
    if is_workbook(data):
        return _workbook(data, options)
    first = decode(data[:1024]).partition("\n")[0]
    if first.startswith("{"):
        return _json(data, options) if b'"readings"' in data and b'"quantity"' in data else None
    for separator in ",;\t":
        if _is_heading(cells := [cell.strip('"') for cell in first.split(separator)]):
            table = table_of(_chosen(_lines(decode(data), separator), options), options)
            return _described(_unguarded(table, cells), [], simulated=_is_marked(cells))
    return None


def _lines(text: str, separator: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, strict=True)
    try:
        width = len(next(reader))
        for cells in reader:
            if any(cells[width:]):
                raise _damaged(reader.line_num)
            yield reader.line_num, cells
    except csv.Error as error:
        raise _damaged(reader.line_num) from error


def _damaged(row: int) -> InputError:
    return InputError(_("Row {row} does not match the export's headings. Export again.", row=row))


def _json(data: bytes, options: ReadOptions) -> Table:
    try:
        whole = json.loads(decode(data))
        lines = enumerate(([one[key] for key in COLUMNS] for one in whole["readings"]), 2)
        table = replace(table_of(_chosen(lines, options), options), title=whole.get("title", ""))
        return _described(table, whole.get("quantities", []), simulated=whole.get("simulated"))
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise InputError(
            _("This JSON file is not a whole export. Export the run again.")
        ) from error


def _workbook(data: bytes, options: ReadOptions) -> Table | None:
    names = [options.sheet] if options.sheet else workbook_sheets(data)
    first: Sequence[Any] = ()
    lines, facts, before = list[Iterable[Line]](), list[dict[str, Any]](), 0
    for name in names:
        heading, *rows = sheet_rows(data, name) or [[]]
        if _is_heading(heading):
            lines.append(enumerate(rows, before + 2))
            before += len(rows)
            first = first or heading
        elif not lines:
            return None
        elif _starts_with(heading, QUANTITY_HEADINGS.values()):
            facts = [dict(zip(QUANTITY_HEADINGS, row, strict=False)) for row in rows]
    if not lines:
        return None
    table = table_of(_chosen(chain(*lines), options), options)
    return _described(_unguarded(table, first), facts, simulated=_is_marked(first))


def _chosen(lines: Iterable[Line], options: ReadOptions) -> Iterable[Line]:
    if not options.rows:
        return lines
    wanted = wanted_rows(options)
    return (line for line in lines if wanted(line[0]))


def _unguarded(table: Table, heading: Sequence[Any]) -> Table:
    """Only what began as a CSV export has an apostrophe before a would-be formula."""
    if heading[0] != COLUMNS[0]:
        return table
    columns = [replace(c, name=from_text(c.name), unit=from_text(c.unit)) for c in table.numeric]
    return replace(table, numeric=columns)


def _is_heading(cells: Sequence[Any]) -> bool:
    return tuple(cells[: len(COLUMNS)]) == COLUMNS or _starts_with(cells, HEADINGS)


def _is_marked(heading: Sequence[Any]) -> bool:
    return _starts_with(heading[len(COLUMNS) :], [SIMULATED])


def _starts_with(cells: Sequence[Any], messages: Iterable[str]) -> bool:
    """In any of our languages. A spreadsheet may change the kind of a space."""
    found = [str(cell).split() for cell in cells]
    for lang in LANGUAGES:
        with language(lang):
            wanted = [_(message).split() for message in messages]
        if found[: len(wanted)] == wanted:
            return True
    return False


def _described(table: Table, facts: Facts, *, simulated: bool) -> Table:
    named = {str(one["name"]).strip(): one for one in facts}
    order = {name: place for place, name in enumerate(named)}

    def with_function(column: Column) -> Column:
        function = named.get(column.name, {}).get("function")
        return replace(column, function=function) if function in FUNCTION_UNITS else column

    # The bench's order, not that of the first replies: it chooses the axes of a fit.
    measured = sorted((c for c in table.numeric if not c.axis), key=lambda c: order.get(c.name, 0))
    ordered = iter(map(with_function, measured))
    # The catalogue must not take the place of an accuracy that was given.
    models = {"" if one.get("accuracy") else str(one["model"]) for one in facts}
    return replace(
        table,
        numeric=[column if column.axis else next(ordered) for column in table.numeric],
        model=models.pop() if len(models) == 1 else "",
        notices=(*[Notice("simulated", _(SIMULATED))] * bool(simulated), *table.notices),
    )
