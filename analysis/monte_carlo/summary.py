"""What the draws say of a result."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..interval import Floats

COVERAGE = 0.95
_MOST_BINS = 60
_QUANTILES = 10_001

# How first order stands against the draws. Only "validated" passes JCGM 101, clause 8. Otherwise
# the gap is within the draws' own "noise", comes from the "shape" of the inputs' laws, or comes
# from the formula's curvature, which is either "slight" or such that first order "fails".
Agreement = Literal["validated", "noise", "shape", "slight", "fails"]


@dataclass(frozen=True)
class MonteCarlo:
    mean: float
    u: float
    interval_95: tuple[float, float]  # with 2.5 % of the draws on each side
    draws: int
    shortest_95: tuple[float, float]
    seed: int
    outside: int  # the draws for which the formula has no value
    edges: tuple[float, ...] = field(repr=False)  # of a histogram, less its farthest tails
    counts: tuple[int, ...] = field(repr=False)
    quantiles: Floats = field(repr=False, compare=False)  # evenly spaced, from least to greatest
    agreement: Agreement | None = None
    first_order_95: tuple[float, float] | None = None  # y ± k·u
    delta: float = 0.0  # half a unit of the second digit of the first-order u

    def share_below(self, value: float) -> float:
        return float(np.interp(value, self.quantiles, np.linspace(0, 1, len(self.quantiles))))


def summarise(values: Floats, seed: int) -> MonteCarlo:
    """Sorts `values` in place. At least a few of them must be finite."""
    kept = sort_finite(values)
    mean, u = moments(kept)
    inside = min(int(COVERAGE * len(kept) + 0.5), len(kept) - 1)
    start = int(np.argmin(kept[inside:] - kept[: len(kept) - inside]))
    edges, counts = _histogram(kept)
    return MonteCarlo(
        mean,
        u,
        symmetric_interval(kept),
        len(values),
        (float(kept[start]), float(kept[start + inside])),
        seed,
        len(values) - len(kept),
        edges,
        counts,
        kept[np.linspace(0, len(kept) - 1, _QUANTILES).round().astype(np.intp)],
    )


def sort_finite(values: Floats) -> Floats:
    """Sort in place, and give the part that is within the bounds of any number here."""
    values.sort()
    low, high = np.searchsorted(values, [-1e150, 1e150])
    return values[low:high]


def moments(ordered: Floats) -> tuple[float, float]:
    """The mean and standard deviation, about the median so that no digit is lost."""
    centre, n = float(ordered[len(ordered) // 2]), len(ordered)
    total = squares = 0.0
    for start in range(0, n, 2**14):
        block = ordered[start : start + 2**14] - centre
        total += float(block.sum())
        squares += float(np.square(block, out=block).sum())
    return centre + total / n, math.sqrt(max(0.0, squares - total * (total / n)) / (n - 1))


def quantile(ordered: Floats, probability: float) -> float:
    return float(ordered[round(min(max(probability, 0), 1) * (len(ordered) - 1))])


def symmetric_interval(ordered: Floats) -> tuple[float, float]:
    return quantile(ordered, (1 - COVERAGE) / 2), quantile(ordered, (1 + COVERAGE) / 2)


def _histogram(ordered: Floats) -> tuple[tuple[float, ...], tuple[int, ...]]:
    low, high = symmetric_interval(ordered)
    margin = (high - low) / 2
    low, high = max(ordered[0], low - margin), min(ordered[-1], high + margin)
    bins = min(_MOST_BINS, math.isqrt(len(ordered))) if high > low else 1
    edges = np.linspace(low, high, bins + 1)
    ranks = np.searchsorted(ordered, edges)
    ranks[-1] = np.searchsorted(ordered, high, side="right")
    return tuple(edges.tolist()), tuple(np.diff(ranks).tolist())
