"""The draws at each end, in order. Sorting all of them could cost more than drawing them."""

import math
from typing import NamedTuple

import numpy as np

from ..interval import Floats

COVERAGE = 0.95
_PILOT = 4000  # the first draws, which tell roughly where the tails begin
_REACH = 260  # of those: four standard errors more than the 5 % that an interval may leave out


class Tails(NamedTuple):
    total: int  # of the draws
    ends: Floats  # at least the lowest 5 % of them and the highest, sorted

    def quantile(self, probability: float) -> float:
        """For a probability that is within a tail."""
        rank = round(min(max(probability, 0), 1) * (self.total - 1))
        return float(self.ends[rank if probability < 0.5 else rank - self.total])

    def extremes(self) -> tuple[float, float]:
        return self.quantile(0), self.quantile(1)

    def symmetric_interval(self) -> tuple[float, float]:
        return self.quantile((1 - COVERAGE) / 2), self.quantile((1 + COVERAGE) / 2)

    def shortest_interval(self) -> tuple[float, float]:
        spare = _spare(self.total)
        lows, highs = self.ends[:spare], self.ends[-spare:]
        best = np.argmin(highs - lows)
        return float(lows[best]), float(highs[best])

    def noise(self) -> float:
        """Three standard errors of an end of the interval, from the binomial law of its rank."""
        tail = (1 - COVERAGE) / 2
        reach = 3 * math.sqrt(tail * (1 - tail) / self.total)
        return (
            max(self.quantile(p + reach) - self.quantile(p - reach) for p in (tail, 1 - tail)) / 2
        )


def tails_of(values: Floats) -> Tails:
    if len(values) > 4 * _PILOT:
        pilot = np.sort(values[:_PILOT])
        low, high = pilot[_REACH], pilot[-_REACH]
        ends = values.compress((values < low) | (values > high))
        ends.sort()
        below = int(np.searchsorted(ends, low))
        if min(below, len(ends) - below) >= _spare(len(values)):
            return Tails(len(values), ends)
    return Tails(len(values), np.sort(values))


def _spare(total: int) -> int:
    """How many draws an interval leaves out."""
    return max(1, total - int(COVERAGE * total + 0.5))
