"""A stored run as a file."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, cast

from ..acquisition.store.database import Database, Location
from ..acquisition.store.runs import Run, find_run
from ..exchange.export import FORMATS, write_run
from ..publishing.working.budget import line_name
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.files import replacing
from ..vocabulary.language import _, language
from ..vocabulary.writing import Style, choose_style
from .stored import results_of

# CSV under one of these names would not open.
_NOT_WRITTEN = (".xls", ".ods", ".rw3", ".ltp", ".pdf", ".html")


def export(
    run: int | str = "last",
    output: str | os.PathLike[str] | None = None,
    *,
    format: str | None = None,
    db: Location = None,
    lang: str | None = None,
) -> None:
    """Write a run's readings to a file, or to standard output."""
    style = choose_style(lang)
    path = Path(output) if output and str(output) != "-" else None
    with language(style.lang), Database(db) as database:
        format = format or _format_of(path)
        if format not in FORMATS:
            problem = _("{option} cannot be {text}.", option="--format", text=quote(format))
            raise InputError(f"{problem} {suggest(format, FORMATS)}")
        if path and path.resolve() == database.path:
            raise InputError(_("That file is the database itself. Choose another name."))
        stored = find_run(database, run)
        with replacing(path) if path else _standard_output(format) as file:
            write_export(stored, format, file, style)


def write_export(run: Run, format: str, file: BinaryIO, style: Style) -> None:
    """To any binary stream, in the current language."""

    def results() -> dict[str, Any]:
        found = results_of(run, style)
        record = found.as_dict()
        if format == "xlsx":  # it is for people, where JSON is for programs
            for result, written in zip(found, record["results"], strict=True):
                for line, cells in zip(result.budget, written["budget"], strict=True):
                    cells["source"] = line_name(line)
        return record

    write_run(run, format, file, results)


def _format_of(path: Path | None) -> str:
    suffix = path.suffix.lower() if path else ""
    if suffix in _NOT_WRITTEN:
        raise InputError(
            _(
                "A run cannot be exported as {extension}. Use .xlsx, .csv, .json, or .txt for "
                "Regressi; for a document, use mesurage report.",
                extension=suffix,
            )
        )
    return next((name for name, known in FORMATS.items() if known.extension == suffix), "csv")


@contextmanager
def _standard_output(format: str) -> Iterator[BinaryIO]:
    """Data is UTF-8 wherever it goes, whatever the console can print."""
    if hasattr(sys.stdout, "buffer") and not sys.stdout.isatty():
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    elif format == "xlsx":
        raise InputError(_("A workbook cannot be shown here. Name a file, as in -o readings.xlsx."))
    else:
        yield cast(BinaryIO, _Screen())


class _Screen(io.RawIOBase):
    """A terminal or a notebook takes text. Writers never cut a character in two."""

    def write(self, data: Any) -> int:
        sys.stdout.write(bytes(data).decode())
        return len(data)
