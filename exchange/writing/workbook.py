"""A run as an Excel workbook: its readings, results, budget and instruments."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from xlsxwriter import Workbook  # type: ignore[import-untyped]
from xlsxwriter.exceptions import FileCreateError  # type: ignore[import-untyped]

from ...vocabulary.language import N_, _
from ...vocabulary.reading import Scale
from .layout import EXCEL_1970, HEADINGS, QUANTITY_HEADINGS, SIMULATED
from .pages import Source, in_time_order

SHEET_ROWS = 1_048_575  # under the headings
Cell = str | float | None
Record = Mapping[str, Any]

_RESULT = {
    "name": N_("Quantity"),
    "text": N_("Result"),
    "value": N_("Value"),
    "u": N_("Standard uncertainty"),
    "unit": N_("Unit"),
}
_DETAIL = {
    "u_a": N_("Type A"),
    "u_b": N_("Type B"),
    "n": N_("Readings"),
    "dof": N_("Degrees of freedom"),
    "k": N_("Coverage factor"),
    "U": N_("Expanded uncertainty"),
    "warnings": N_("Warnings"),
}
_BUDGET = {
    "name": N_("Quantity"),
    "source": N_("Source"),
    "type": N_("Type"),
    "u": N_("Standard uncertainty"),
    "unit": N_("Unit"),
    "share": N_("Share"),
}
_GROUP = {"group": N_("Group"), **_RESULT}


def write_workbook(sources: list[Source], head: Record, file: BinaryIO) -> None:
    # Rows go to scratch files as they are written; the folder goes even after a failure.
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        book = Workbook(file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        book.set_properties({"title": head["title"]})
        sheets = Sheets(book, _(SIMULATED) if head["simulated"] else "")
        count = sum(source.count for source in sources)
        sheets.add(_("Readings"), HEADINGS, _readings(sources), count, dated=True)
        sheets.table(_("Results"), _RESULT | _DETAIL, _results(head))
        sheets.table(_("Budget"), _BUDGET, _budget(head))
        if groups := head.get("groups"):
            rows = ({**group, **result} for group in groups for result in group["results"])
            sheets.table(_("Groups"), _GROUP, rows)
        if points := head.get("points"):
            rows = ({**point, **result} for point in points for result in point["results"])
            sheets.table(_("Points"), {"point": N_("Point"), **_RESULT}, rows)
        sheets.table(_("Instruments"), QUANTITY_HEADINGS, head["quantities"])
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the system's own error, which callers explain


def _readings(sources: list[Source]) -> Iterator[Sequence[Cell]]:
    def label(source: Source, scale: Scale, status: str) -> tuple[str, tuple[Cell, ...]]:
        return source.name, (source.unit, scale.range, scale.resolution, status)

    for times, values, labels in in_time_order(sources, label):
        days = (times / 86_400e6 + EXCEL_1970).tolist()
        for day, value, (name, rest) in zip(days, values.tolist(), labels, strict=True):
            yield day, name, value, *rest


def _results(head: Record) -> Iterator[Record]:
    for result in head["results"]:
        yield {**result, "warnings": " ".join(one["message"] for one in result["warnings"])}
    for warning in head["warnings"]:
        yield {"warnings": warning["message"]}


def _budget(head: Record) -> Iterator[Record]:
    for result in head["results"]:
        for line in result["budget"]:
            yield {**line, "name": result["name"], "unit": result["unit"]}


class Sheets:
    def __init__(self, book: Any, mark: str) -> None:
        self._book, self._mark = book, mark
        self._heading = book.add_format({"bold": True, "align": "center", "bg_color": "#EEF2F7"})
        self._text = book.add_format({"indent": 1})
        self._alert = book.add_format({"bold": True, "font_color": "#B00020"})
        self._date = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss.000"})
        self._percent = book.add_format({"num_format": "0.0%"})

    def table(self, name: str, columns: Mapping[str, str], records: Iterable[Record]) -> None:
        rows = [[record.get(key) for key in columns] for record in records]
        self.add(name, list(columns.values()), iter(rows), len(rows))

    def add(
        self,
        name: str,
        headings: Sequence[str],
        rows: Iterator[Sequence[Cell]],
        count: int,
        *,
        dated: bool = False,
    ) -> None:
        """Rows that one sheet cannot hold go on to the next."""
        formats = [self._percent if one == _BUDGET["share"] else None for one in headings]
        formats[0] = self._date if dated else None
        for page in range(max(1, math.ceil(count / SHEET_ROWS))):
            sheet = self._start(f"{name} {page + 1}" if page else name, headings)
            widths = [max(16, len(_(heading)) + 3) for heading in headings]
            widths[0] += 10 * dated
            for row, cells in enumerate(islice(rows, SHEET_ROWS), 1):
                for column, cell in enumerate(cells):
                    if isinstance(cell, str):
                        widths[column] = max(widths[column], len(cell) + 2)
                        sheet.write_string(row, column, _unmarked(cell), self._text)
                    elif cell is not None and math.isfinite(cell):
                        sheet.write_number(row, column, cell, formats[column])
            for column, width in enumerate(widths):
                sheet.set_column(column, column, min(width, 70))

    def _start(self, name: str, headings: Sequence[str]) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for column, heading in enumerate(headings):
            sheet.write_string(0, column, _(heading), self._heading)
        if self._mark:
            sheet.write_string(0, len(headings), self._mark, self._alert)
        return sheet


def _unmarked(text: str) -> str:
    """XlsxWriter would take <r>…</r> for its own markup."""
    return f"{text} " if text.endswith("</r>") else text
