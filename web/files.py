"""Exports and reports. Another process writes them, so that they never delay a reading."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..acquisition.store.database import Database, Location
from ..acquisition.store.runs import Run, find_run
from ..api.exporting import write_export
from ..api.report import render_report
from ..api.stored import required, results_of
from ..exchange.export import FORMATS
from ..vocabulary.language import language
from ..vocabulary.writing import Style
from .archive import as_one_file
from .hiding import without_truth
from .views import on
from .workers import Workers

AT_ONCE = 2
LONGEST_SECONDS = 600


class Order(NamedTuple):
    run: int
    format: str  # of an export, or a report's extension
    style: Style
    for_group: bool
    author: str | None = None


class Files:
    def __init__(self, db: Location) -> None:
        self._db = db
        self._workers = Workers(AT_ONCE, LONGEST_SECONDS)
        self._waiting = ThreadPoolExecutor(AT_ONCE, "files")

    async def make(self, order: Order, folder: Path) -> Path:
        work = partial(self._workers.run, _make, self._db, order, folder)
        return await on(self._waiting, work)

    def close(self) -> None:
        self._waiting.shutdown(cancel_futures=True)
        self._workers.close()


def _make(db: Location, order: Order, folder: Path) -> Path:
    with language(order.style.lang), Database(db) as database:
        run = find_run(database, order.run)
        run = without_truth(run) if order.for_group else run
        if order.format not in FORMATS:
            return _report(run, order, folder / f"run-{run.id}.{order.format}")
        path = folder / f"run-{run.id}{FORMATS[order.format].extension}"
        with path.open("wb") as file:
            write_export(run, order.format, file, order.style)
        return path


def _report(run: Run, order: Order, path: Path) -> Path:
    files = render_report(required(results_of(run, order.style)), run, path, author=order.author)
    name, data = as_one_file(path.name, files)
    path.with_name(name).write_bytes(data)
    return path.with_name(name)
