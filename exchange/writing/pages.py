"""A run's readings as arrays, a page at a time: memory stays flat and no transaction stays open."""

from collections.abc import Callable, Iterator
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import select

from ...acquisition.store import schema
from ...acquisition.store.exclusions import excluded
from ...acquisition.store.readings import Series, series_of
from ...acquisition.store.runs import Run
from ...vocabulary.reading import Scale
from .layout import EXCLUDED, STATUSES

PAGE = 5000
_STORED = [
    *((name, "i8") for name in ("number", "round", "time", "scale", "status")),
    ("value", "f8"),
]
Page = NDArray[Any]  # with the fields of _STORED; a missing value is NaN
Label = TypeVar("Label")


class Source:
    """The readings that one quantity had when it was looked up, even if its run goes on."""

    def __init__(self, run: Run, series: Series) -> None:
        self.series, self.name, self.unit = series, series.name, series.unit
        self.count = series.count()
        self.scales = series.scales()
        self.excluded = np.fromiter(excluded(series), np.int64)
        instrument = run.instruments[run.bench.measured[self.name].instrument]
        self._in_seconds = instrument.model.kind == "oscilloscope" and self.unit not in ("V", "s")

    def shown_scale(self, number: int) -> Scale:
        """A scope times a phase or a frequency: its seconds must not pass for degrees or hertz."""
        return Scale() if self._in_seconds else self.scales[number]

    def pages(self) -> Iterator[Page]:
        """A status is a position in STATUSES, so an excluded reading is never 0."""
        columns = schema.readings.c
        query = select(*(columns[name] for name, _kind in _STORED)).order_by(columns.number)
        for start in range(0, self.count, PAGE):
            span = columns.number.between(start + 1, min(start + PAGE, self.count))
            with self.series.database.read() as connection:
                # Straight from the driver's cursor: SQLAlchemy's rows would triple the time.
                result = connection.execute(query.where(columns.series == self.series.key, span))
                cursor: Any = result.cursor
                page = np.array(cursor.fetchall(), dtype=_STORED)
                result.close()
            aside = np.isin(page["number"], self.excluded) & (page["status"] == 0)
            page["status"][aside] = STATUSES.index(EXCLUDED)
            yield page


class Batch(NamedTuple, Generic[Label]):
    times: NDArray[np.int64]  # microseconds since 1970
    values: NDArray[np.float64]
    labels: list[Label]


def sources_of(run: Run) -> list[Source]:
    return [Source(run, series) for series in series_of(run)]


def in_time_order(
    sources: list[Source], label: Callable[[Source, Scale, str], Label]
) -> Iterator[Batch[Label]]:
    """All but a reading's time and value seldom changes, so `label` words it once a page."""
    streams = [_labelled(source, label) for source in sources]
    held = [next(stream, None) for stream in streams]
    while waiting := {index: page for index, page in enumerate(held) if page is not None}:
        horizon = min(page["order"][-1] for page in waiting.values())
        due = []
        for index, page in waiting.items():
            cut = np.searchsorted(page["order"], horizon, side="right")
            due.append(page[:cut])
            held[index] = page[cut:] if cut < len(page) else next(streams[index], None)
        rows = np.concatenate(due)
        rows = rows[np.argsort(rows["order"], kind="stable")]
        yield Batch(rows["time"], rows["value"], rows["label"].tolist())


def _labelled(source: Source, label: Callable[[Source, Scale, str], object]) -> Iterator[Page]:
    for page in source.pages():
        kinds, which = np.unique(
            page["scale"] * len(STATUSES) + page["status"], return_inverse=True
        )
        pairs = (divmod(kind, len(STATUSES)) for kind in kinds.tolist())
        labels = (label(source, source.shown_scale(n), STATUSES[code]) for n, code in pairs)
        rows = np.empty(
            len(page), [("order", "i8"), ("time", "i8"), ("value", "f8"), ("label", "O")]
        )
        # A quantity keeps its own order even if the clock was set back.
        rows["order"] = np.maximum.accumulate(page["time"])
        rows["time"], rows["value"] = page["time"], page["value"]
        rows["label"] = np.fromiter(labels, object)[which]
        yield rows
