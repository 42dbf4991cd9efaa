"""A program's text file as cells, whichever separator and encoding it was last saved with."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ...vocabulary.text import decode
from ..table import ReadOptions
from .body import Body, wanted_rows

HEAD_BYTES = 2**15
HEAD_LINES = 300  # BenchVue describes each of its channels above the table


@dataclass(frozen=True)
class Sheet:
    data: bytes
    options: ReadOptions
    separator: str
    head: list[list[str]]  # the first lines, without their trailing empty cells

    def text(self) -> str:
        return _decode(self.data, self.options)

    def find(self, *first: str) -> int | None:
        """The position of the first line that starts with these cells."""
        wanted = [cell.casefold() for cell in first]
        for at, cells in enumerate(self.head):
            if [cell.casefold() for cell in cells[: len(first)]] == wanted:
                return at
        return None

    def setting(self, name: str, position: int = 1) -> str:
        at = self.find(name)
        return "" if at is None else "".join(self.head[at][position : position + 1])

    def after(self, at: int) -> int:
        """The position of the next line that is not empty, or that of the head's end."""
        return next((i for i in range(at + 1, len(self.head)) if self.head[i]), len(self.head))

    def cells(self, at: int) -> list[str]:
        return self.head[at] if at < len(self.head) else []

    def body(self, start: int, width: int, *, least: int | None = None, skip: str = "") -> Body:
        """The rows from position `start`. Each has `width` cells, or `least` if some are optional.

        Lines that match `skip` are not rows.
        """
        lines, least = self.text().split("\n"), width if least is None else least
        if not skip and (regular := self._regular(lines, start, width)):
            return regular
        wanted, rows, numbers = wanted_rows(self.options), [], []
        skipped = sum(bool(re.match(skip, line)) for line in lines) if skip else 0
        for number, line in enumerate(lines[start:], start + 1):
            cells = _split(line, self.separator)
            if not wanted(number) or not "".join(cells).strip():
                continue
            if skip and re.match(skip, line):
                continue
            if len(cells) < least or "".join(cells[width:]).strip():
                raise misshapen(number)
            rows.append(cells)
            numbers.append(number)
        columns = [list(map(str.strip, cells)) for cells in zip_longest(*rows, fillvalue="")]
        body = Body(numbers, (columns + [[""] * len(rows)] * width)[:width], self.options)
        if skipped:
            message = _("Lines of messages were skipped: {count}.", count=skipped)
            body.notices.append(Notice("skipped-lines", message))
        if numbers[-1] == len(lines) and len(rows[-1]) <= width:
            _check_end(body, len(rows[-1]) - 1)
        return body

    def _regular(self, lines: list[str], start: int, width: int) -> Body | None:
        """A whole file with nothing unusual, as long traces are, is cut in one go."""
        rows = lines[start:-1]
        counts = {line.count(self.separator) + 1 for line in rows}
        if self.options.rows or lines[-1] or len(counts) != 1 or (found := counts.pop()) < width:
            return None
        text = self.separator.join(rows)
        cells = text.split(self.separator)
        if " " in text:
            cells = list(map(str.strip, cells))
        columns = [cells[at::found] for at in range(found)]
        if '"' in text or not all(columns[0]) or any(map(any, columns[width:])):
            return None
        return Body(list(range(start + 1, len(lines))), columns[:width], self.options)


def sheets(data: bytes, options: ReadOptions) -> Iterator[Sheet]:
    """The file, cut at each separator in turn. A layout is recognised under one of them only."""
    try:
        lines = _decode(data[:HEAD_BYTES], options).split("\n", HEAD_LINES)[:HEAD_LINES]
    except InputError:
        return  # the general reader explains a wrong encoding
    for separator in "\t;,":
        head = [[cell.strip() for cell in _split(line, separator)] for line in lines]
        for cells in head:
            while cells and not cells[-1]:
                cells.pop()
        yield Sheet(data, options, separator, head)


def misshapen(line: int) -> InputError:
    return InputError(
        _(
            "Line {line} does not have the cells that this format needs: the file is cut short "
            "or damaged. Save it again from its source, or choose the lines with --rows.",
            line=line,
        )
    )


def _decode(data: bytes, options: ReadOptions) -> str:
    if not options.encoding:
        return decode(data)
    try:
        return decode(data.decode(options.encoding, "replace").encode(errors="replace"))
    except (LookupError, ValueError) as error:
        raise InputError(str(error)) from error


def _split(line: str, separator: str) -> list[str]:
    if '"' in line:
        try:
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            pass  # the stray quote is then reported with its cell
    return line.split(separator)


def _check_end(body: Body, position: int) -> None:
    """With no line end after it, 1.5e-03 may have been cut to 1.5e-0."""
    cells = body.cells[position][-50:]
    *before, last = (len(re.sub(r"^[-+]?[0-9]*(?=[.,])", "", cell)) for cell in cells)
    if len(before) > 1 and len(set(before)) == 1:
        if last < before[0]:
            raise misshapen(body.lines[-1])
    else:
        message = _(
            "The file stops without a line end. Check that line {line} is whole.",
            line=body.lines[-1],
        )
        body.notices.append(Notice("cut-short", message))
