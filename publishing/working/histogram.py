"""A small histogram whose bins each hold the same number of the display's steps."""

import math

import numpy as np

from ...analysis.description import decimal_step
from ...analysis.interval import Floats
from .blocks import Bin, Histogram
from .figures import Figures

MOST_BINS = 8


def histogram(values: Floats, figures: Figures) -> Histogram:
    """The values must not all be equal."""
    low, span = float(values.min()), float(np.ptp(values))
    digit = decimal_step(values)
    step = _step(values, digit)
    most = min(MOST_BINS, max(5, math.isqrt(len(values))))
    if step is None:
        step = digit = 10.0 ** math.floor(math.log10(span / 50))
        low = round(low / step) * step
    levels = np.rint((values - low) / step).clip(0).astype(np.int64)
    count = int(levels.max()) + 1
    per_bin = 1 if count <= MOST_BINS else math.ceil(count / most)
    bins = []
    for index, readings in enumerate(np.bincount(levels // per_bin)):
        ends = (index * per_bin, (index + 1) * per_bin - 1)
        shown = dict.fromkeys(figures.reading(low + end * step, digit) for end in ends)
        bins.append(Bin(figures.with_unit(" … ".join(shown)), int(readings)))
    return Histogram(tuple(bins))


def _step(values: Floats, digit: float | None) -> float | None:
    """A display may move by several digits at a time, as a scope's does."""
    distinct = np.unique(values)
    gap, span = float(np.diff(distinct).min()), float(np.ptp(distinct))
    if len(distinct) > 3 and span < 1e6 * gap:
        steps = (distinct - distinct[0]) / gap
        if np.abs(steps - np.rint(steps)).max() < 1e-3:
            return gap
    return digit if digit and digit / 2 < span < 1e12 * digit else None
