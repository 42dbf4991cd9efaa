"""The one reader of tables, whatever wrote them."""

import os
import sys
from dataclasses import replace
from pathlib import Path

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.text import read_bytes, read_limited
from .programs.known import recognise
from .reading.encodings import read_text
from .reading.text import read_text_table
from .reading.workbook import is_workbook, read_workbook
from .table import ReadOptions, Table

MAX_BYTES = 2**28


def read_table(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Table:
    """The path "-" is standard input."""
    options = options or ReadOptions()
    _check_choice(options.decimal, ("point", "comma"))
    _check_choice(options.dates, ("dmy", "mdy"))
    if os.fspath(path) == "-":
        name = _("Standard input")
        data = read_limited(sys.stdin.buffer, name, MAX_BYTES)
    else:
        name, data = Path(path).name, read_bytes(Path(path), MAX_BYTES)
    try:
        return recognise(data, options) or _any_table(data, options)
    except InputError as error:
        raise InputError(_("{where}: {problem}", where=name, problem=error)) from error


def read_pasted(text: str, options: ReadOptions) -> Table:
    """The table that a file holding this text would give."""
    data = text.encode(errors="replace")
    if b"\0" in data or is_workbook(data):
        raise InputError(_("This is not text. Copy the cells in the spreadsheet, then paste them."))
    return recognise(data, options) or _any_table(data, options)


def _any_table(data: bytes, options: ReadOptions) -> Table:
    if is_workbook(data):
        return read_workbook(data, options)
    text, notices = read_text(data, options.encoding)
    table = read_text_table(text, options)
    return replace(table, notices=(*notices, *table.notices))


def _check_choice(given: str | None, choices: tuple[str, ...]) -> None:
    if given is not None and given not in choices:
        problem = _("{text} is not a way to read a file.", text=quote(given))
        raise InputError(f"{problem} {suggest(given, choices)}")
