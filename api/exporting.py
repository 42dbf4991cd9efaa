"""A stored run as a file."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from ..acquisition.store.database import Database, Location
from ..acquisition.store.readings import Follower
from ..acquisition.store.runs import find_run
from ..exchange.export import write_csv, write_json
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.files import replacing
from ..vocabulary.language import _, language
from ..vocabulary.writing import choose_style
from .stored import results_of

FORMATS = ("csv", "json")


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
    with language(style.lang), Database(db) as database:
        suffix = Path(output or "").suffix.lower().lstrip(".")
        format = format or (suffix if suffix in FORMATS else "csv")
        if format not in FORMATS:
            problem = _("{option} cannot be {text}.", option="--format", text=quote(format))
            raise InputError(f"{problem} {suggest(format, FORMATS)}")
        if output and Path(output).resolve() == database.path:
            raise InputError(_("That file is the database itself. Choose another name."))
        stored = find_run(database, run)
        with _opened(output) as file:
            if format == "csv":
                write_csv(Follower(stored).fresh(), file)
            else:
                write_json(Follower(stored).fresh(), results_of(stored, style).as_dict(), file)


@contextmanager
def _opened(output: str | os.PathLike[str] | None) -> Iterator[TextIO]:
    """Data is UTF-8 wherever it goes, whatever the console can print."""
    if output and str(output) != "-":
        with replacing(Path(output)) as binary, _as_text(binary) as file:
            yield file
    elif hasattr(sys.stdout, "buffer") and not sys.stdout.isatty():
        sys.stdout.flush()
        with _as_text(sys.stdout.buffer) as file:
            yield file
    else:
        yield sys.stdout


@contextmanager
def _as_text(binary: Any) -> Iterator[TextIO]:
    file = io.TextIOWrapper(binary, encoding="utf-8", newline="")
    try:
        yield file
    finally:
        file.detach()
