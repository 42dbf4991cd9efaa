"""A table in CSV, TSV or aligned text."""

import io
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ...vocabulary.text import unix_lines
from ..table import ReadOptions, Table
from .cells import check_size
from .columns import Bulk, NotPlainError, build_table
from .layout import lay_out
from .separators import SPACE, choose_separator, split_rows
from .sheet import HEAD, Layout

_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*\n', re.I)
_TOP = re.compile(rf"(?:.*\n){{0,{HEAD}}}")
_TO_POINT = bytes.maketrans(b",", b".")
_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")


def read_text_table(text: str, options: ReadOptions, *, first_line: int = 1) -> Table:
    """`first_line` is the number, in its file, of the text's first line."""
    text = unix_lines(text)
    if not text.endswith("\n") or text.endswith(("\n\n", "\x1a\n")):
        text = text.rstrip("\n\x1a") + "\n"
    if declared := _DECLARED.match(text):
        options = replace(options, separator=options.separator or declared[1])
        text, first_line = text[declared.end() :], first_line + 1
    top = next(_TOP.finditer(text))[0]
    mark, notices = choose_separator(top.split("\n"), options)
    lines = text.count("\n")
    check_size(lines, max(1, top.count(mark) // HEAD * (mark != SPACE)))
    table = None
    if len(top) < len(text) and not options.rows:
        # Whatever is unusual is left to the careful reading, which can say where it is.
        with suppress(ValueError, NotPlainError):
            layout = _laid_out(top, mark, options, first_line)
            table = build_table(layout, options, _bulk(text, mark, layout, first_line, lines))
    table = table or build_table(_laid_out(text, mark, options, first_line), options)
    return replace(table, notices=(*notices, *table.notices))


def _laid_out(text: str, mark: str, options: ReadOptions, first_line: int) -> Layout:
    layout = lay_out(split_rows(text, mark, first_line), options)
    if mark in (",", SPACE) and not layout.across:
        _check_widths(layout, mark)
    return layout


def _check_widths(layout: Layout, mark: str) -> None:
    """A stray comma or a blank among spaces would shift numbers into the wrong column."""
    width = len((layout.names if layout.names.line else layout.body[0]).cells)
    for line, cells in layout.body:
        extra = len(cells) > width and _PLAIN.fullmatch(cells[width].strip())
        if extra or (mark == SPACE and len(cells) < width):
            raise InputError(
                _(
                    "Row {row} has {count} cells where {width} are expected. Correct it, or "
                    "check --separator and --header.",
                    row=line,
                    count=len(cells),
                    width=width,
                )
            )


def _bulk(text: str, mark: str, layout: Layout, first_line: int, lines: int) -> Bulk:
    """All the rows at numpy's speed, if each line from the first reading on is a like row."""
    first, last = layout.body[0], layout.body[-1]
    if layout.across or last.line - first.line != len(layout.body) - 1:
        raise NotPlainError
    skipped = first.line - first_line
    body = text.encode().split(b"\n", skipped)[-1]
    indices = range(len(first.cells))
    plain = [i for i in indices if all(_PLAIN.fullmatch(row.cell(i)) for row in layout.body)]
    commas = any("," in row.cell(i) for row in layout.body for i in plain)
    if commas and (mark == "," or b"." in body or len(plain) < len(indices)):
        plain, commas = [], False
    if len(plain) < len(indices) and mark == SPACE:
        raise NotPlainError
    data = np.loadtxt(
        io.BytesIO(body.translate(_TO_POINT) if commas else body),
        dtype=[(str(i), float if i in plain else object) for i in indices],
        encoding="utf-8",
        delimiter=None if mark == SPACE else mark,
        comments=None,
        quotechar='"',
        ndmin=1,
    )
    numbers = {i: data[str(i)].copy() for i in indices if i in plain}
    texts = {i: list(map(str.strip, data[str(i)])) for i in indices if i not in numbers}
    if len(data) != lines - skipped or not all(np.isfinite(v).all() for v in numbers.values()):
        raise NotPlainError
    if texts:  # a summary may hide behind a label
        tail = split_rows("\n".join(text[-20_000:].split("\n")[-30:]), mark, last.line + 1)
        if lay_out([*layout.body, *tail], ReadOptions(header=0, across=False)).notices:
            raise NotPlainError
    return Bulk(np.arange(first.line, first.line + len(data)), numbers, texts)
