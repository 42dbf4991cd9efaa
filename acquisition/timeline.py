"""A series against time, thinned for drawing. Each stretch keeps its extremes, so spikes stay."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import select

from ..vocabulary.reading import Status
from .store import schema
from .store.exclusions import excluded
from .store.readings import Series

MOST_POINTS = 600
PAGE = 20_000
EXCLUDED = "excluded"
_OK, _GAP = schema.STATUS_CODES[Status.OK], schema.STATUS_CODES[Status.GAP]

Floats = NDArray[np.float64]


class Point(NamedTuple):
    """The usable readings of one stretch of time."""

    time: int
    low: float
    mean: float
    high: float
    readings: int


class Mark(NamedTuple):
    """A reading that entered no result. Only an excluded one has a value that can be trusted."""

    time: int
    kind: str  # its status, or "excluded"
    value: float | None


class Timeline(NamedTuple):
    """Times are the store's. The size of each part is bounded by the number of points asked for."""

    start: int
    end: int
    points: tuple[Point, ...]
    gaps: tuple[tuple[int, int], ...]  # from the last reading before, to the first one after
    marks: tuple[Mark, ...]

    @property
    def thinned(self) -> bool:
        return any(point.readings > 1 for point in self.points)


def timeline_of(series: Series, most: int = MOST_POINTS, *, after: int = 0) -> Timeline:
    """The readings after that number, as they stand now."""
    until = series.count()
    if until <= after:
        return Timeline(0, 0, (), (), ())
    start, end = (next(series.rows(number, number + 1)).time for number in (after, until - 1))
    thinner = _Thinner(start, end, until - after, most)
    return thinner.thin(_pages(series, after, until), list(excluded(series)))


def sequence_of(values: Floats, most: int = MOST_POINTS) -> Timeline:
    """Values with no clock: their rank, from 1, stands for time."""

    def pages() -> Iterator[Floats]:
        for start in range(0, len(values), PAGE):
            some = values[start : start + PAGE]
            ranks = np.arange(len(some)) + start + 1
            yield np.column_stack((ranks, ranks, some, np.full(len(some), _OK)))

    return _Thinner(1, len(values), len(values), most).thin(pages(), [])


def _pages(series: Series, after: int, until: int) -> Iterator[Floats]:
    column = schema.readings.c
    for start in range(after, until, PAGE):
        query = (
            select(column.number, column.time, column.value, column.status)
            .where(column.series == series.key, column.number > start)
            .where(column.number <= min(start + PAGE, until))
            .order_by(column.number)
        )
        with series.database.read() as connection:
            result = connection.execute(query)
            cursor: Any = result.cursor  # SQLAlchemy's rows would triple the time
            flat = np.fromiter(chain.from_iterable(cursor), dtype=np.float64)
            result.close()
        yield flat.reshape(-1, 4)


class _Thinner:
    def __init__(self, start: int, end: int, count: int, most: int) -> None:
        self._start, self._end, self._size = start, end, min(count, most)
        self._width = 0.0 if count <= most else max(end - start, 1) / most
        self._seen = 0
        self._counts, self._times, self._sums = np.zeros((3, self._size))
        self._lows, self._highs = np.full(self._size, np.inf), np.full(self._size, -np.inf)
        self._marks: dict[tuple[int, str, bool], Mark] = {}
        self._gaps: list[tuple[int, int]] = []
        self._last_time, self._in_gap = start, False

    def thin(self, pages: Iterable[Floats], aside: list[int]) -> Timeline:
        for page in pages:
            numbers, times, values, codes = page.T
            places = self._places(times)
            out = (codes == _OK) & np.isin(numbers, aside)
            used = (codes == _OK) & ~out
            self._add(places[used], times[used], values[used])
            self._mark_excluded(places[out], times[out], values[out])
            self._mark_flagged(places, times, codes)
            self._find_gaps(times, codes == _GAP)
        if self._in_gap:
            self._gaps[-1] = (self._gaps[-1][0], self._end)
        marks = sorted(set(self._marks.values()), key=lambda mark: mark.time)
        points = map(self._point, np.flatnonzero(self._counts).tolist())
        return Timeline(self._start, self._end, tuple(points), tuple(self._gaps), tuple(marks))

    def _places(self, times: Floats) -> NDArray[np.intp]:
        first, self._seen = self._seen, self._seen + len(times)
        if not self._width:
            return np.arange(first, self._seen)
        return ((times - self._start) / self._width).clip(0, self._size - 1).astype(np.intp)

    def _add(self, places: NDArray[np.intp], times: Floats, values: Floats) -> None:
        self._counts += np.bincount(places, minlength=self._size)
        self._times += np.bincount(places, times - self._start, self._size)
        self._sums += np.bincount(places, values, self._size)
        np.minimum.at(self._lows, places, values)
        np.maximum.at(self._highs, places, values)

    def _point(self, place: int) -> Point:
        count = int(self._counts[place])
        low, high = float(self._lows[place]), float(self._highs[place])
        mean = min(max(float(self._sums[place]) / count, low), high)
        return Point(self._start + round(self._times[place] / count), low, mean, high, count)

    def _mark_excluded(self, places: NDArray[np.intp], times: Floats, values: Floats) -> None:
        for place, time, value in zip(places.tolist(), times, values.tolist(), strict=True):
            for highest in (False, True):
                kept = self._marks.get((place, EXCLUDED, highest))
                if kept is None or kept.value is None or (value > kept.value) == highest:
                    self._marks[place, EXCLUDED, highest] = Mark(int(time), EXCLUDED, value)

    def _mark_flagged(self, places: NDArray[np.intp], times: Floats, codes: Floats) -> None:
        for code in set(np.unique(codes).tolist()) - {_OK, _GAP}:
            kind, chosen = schema.STATUSES[int(code)].value, codes == code
            found, firsts = np.unique(places[chosen], return_index=True)
            for place, time in zip(found.tolist(), times[chosen][firsts], strict=True):
                self._marks.setdefault((place, kind, False), Mark(int(time), kind, None))

    def _find_gaps(self, times: Floats, missing: NDArray[np.bool_]) -> None:
        """Gaps that are closer together than one point's width become one."""
        for index in np.flatnonzero(np.diff(missing, prepend=self._in_gap)):
            before = int(times[index - 1]) if index else self._last_time
            if not missing[index]:
                self._gaps[-1] = (self._gaps[-1][0], int(times[index]))
            elif not self._gaps or before - self._gaps[-1][1] >= self._width:
                self._gaps.append((before, before))
        self._last_time, self._in_gap = int(times[-1]), bool(missing[-1])
