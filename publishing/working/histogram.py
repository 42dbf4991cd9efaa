"""A small histogram whose bins each hold the same number of the display's steps."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...analysis.blocks import blocks
from ...analysis.description import decimal_step
from ...analysis.interval import Floats
from .blocks import Bin, Histogram
from .figures import Figures

MOST_BINS = 8


class Binned(NamedTuple):
    low: float  # the lowest value of the first bin
    step: float
    per_bin: int
    counts: NDArray[np.int64]

    @property
    def edges(self) -> Floats:
        return self.low + (np.arange(len(self.counts) + 1) * self.per_bin - 0.5) * self.step


def binned(values: Floats, most: int) -> Binned:
    """The values must not all be equal."""
    low, span = float(values.min()), float(np.ptp(values))
    step = _step(values, decimal_step(values))
    if step is None:
        step = 10.0 ** math.floor(math.log10(span / 50))
        low = round(low / step) * step

    def levels(some: Floats) -> NDArray[np.int64]:
        return np.rint((some - low) / step).clip(0).astype(np.int64)

    count = int(levels(values.max(keepdims=True))[0]) + 1
    per_bin = 1 if count <= MOST_BINS else math.ceil(count / most)
    # Bins narrower than the meter's own uneven steps would come out full and empty in turn.
    distinct = np.unique(levels(values[:: max(1, len(values) // 10_000)]))
    if len(values) > 5 * len(distinct) > 40 and (usual := np.median(np.diff(distinct))) > 1.5:
        per_bin = max(per_bin, round(2 * usual))
    counts = np.zeros((count - 1) // per_bin + 1, dtype=np.int64)
    for block in blocks(len(values)):
        counts += np.bincount(levels(values[block]) // per_bin, minlength=len(counts))
    return Binned(low, step, per_bin, counts)


def histogram(values: Floats, figures: Figures) -> Histogram:
    low, step, per_bin, counts = binned(values, min(MOST_BINS, max(5, math.isqrt(len(values)))))
    digit = decimal_step(np.array([low, low + step])) or step
    bins = []
    for index, readings in enumerate(counts):
        ends = (index * per_bin, (index + 1) * per_bin - 1)
        shown = dict.fromkeys(figures.reading(low + end * step, digit) for end in ends)
        bins.append(Bin(figures.with_unit(" … ".join(shown)), int(readings)))
    return Histogram(tuple(bins))


def _step(values: Floats, digit: float | None) -> float | None:
    """A display may move by several digits at a time, as a scope's does."""
    distinct = np.unique(values[:: max(1, len(values) // 100_000)])
    if len(distinct) < 2:
        distinct = np.unique(values)
    gap, span = float(np.diff(distinct).min()), float(np.ptp(distinct))
    if len(distinct) > 2 and span < 1e6 * gap:
        steps = (distinct - distinct[0]) / gap
        if np.abs(steps - np.rint(steps)).max() < 1e-3:
            return gap
    return digit if digit and digit / 2 < span < 1e12 * digit else None
