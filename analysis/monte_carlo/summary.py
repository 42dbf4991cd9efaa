"""What the draws say of a result."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ..blocks import blocks
from ..interval import Floats
from .tails import Tails, tails_of

_BOUND = 1e150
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
    extremes: tuple[float, float] = field(repr=False)
    noise: float = field(repr=False)  # three standard errors of an end of the interval
    unstable: bool  # whether a few extreme draws decide the mean and u
    agreement: Agreement | None = None
    first_order_95: tuple[float, float] | None = None  # y ± k·u
    delta: float = 0.0  # half a unit of the second digit of the first-order u
    # Evenly spaced, from least to greatest. Kept only where first order fails.
    quantiles: Floats | None = field(default=None, repr=False, compare=False)

    def share_below(self, value: float) -> float:
        assert self.quantiles is not None
        return float(np.interp(value, self.quantiles, np.linspace(0, 1, len(self.quantiles))))

    def with_moments_of(self, other: "MonteCarlo") -> "MonteCarlo":
        return replace(self, mean=other.mean, u=other.u, unstable=other.unstable)

    @property
    def notices(self) -> list[Notice]:
        message = _(
            "A few extreme draws decide the Monte Carlo mean and u, as when a divisor can be "
            "near zero. Quote the interval only."
        )
        return [Notice("monte-carlo-unstable", message)] if self.unstable else []


def summarise(values: Floats, seed: int) -> MonteCarlo:
    """At least a few of the values must be finite."""
    kept = finite(values)
    tails = tails_of(kept)
    (mean, u), (low, high) = moments(kept), tails.symmetric_interval()
    farthest = max(abs(extreme - mean) for extreme in tails.extremes())
    return MonteCarlo(
        mean,
        u,
        (low, high),
        len(values),
        tails.shortest_interval(),
        seed,
        len(values) - len(kept),
        *_histogram(kept, tails),
        tails.extremes(),
        tails.noise(),
        # One draw holds a tenth of the variance, or u dwarfs the interval, usually 4 u wide.
        unstable=farthest**2 > max(50, len(values) / 10) * u**2 or u > high - low > 0,
    )


def finite(values: Floats) -> Floats:
    """Those that are within the bounds of any number here."""
    if values.min() > -_BOUND and values.max() < _BOUND:
        return values
    return values[abs(values) < _BOUND]


def moments(values: Floats) -> tuple[float, float]:
    """The mean and standard deviation, about the first value so that no digit is lost."""
    centre, n = float(values[0]), len(values)
    total = squares = 0.0
    for span in blocks(n):
        block = values[span] - centre
        total += float(block.sum())
        squares += float(np.square(block, out=block).sum())
    return centre + total / n, math.sqrt(max(0.0, squares - total * (total / n)) / (n - 1))


def even_quantiles(values: Floats) -> Floats:
    ordered = np.sort(finite(values))
    return ordered[np.linspace(0, len(ordered) - 1, _QUANTILES).round().astype(np.intp)]


def _histogram(values: Floats, tails: Tails) -> tuple[tuple[float, ...], tuple[int, ...]]:
    (low, high), (least, greatest) = tails.symmetric_interval(), tails.extremes()
    margin = (high - low) / 2
    low, high = max(least, low - margin), min(greatest, high + margin)
    if high - low < 1 / _BOUND:
        return (low, high), (int(np.count_nonzero((low <= values) & (values <= high))),)
    bins = min(_MOST_BINS, math.isqrt(len(values)))
    counts = np.zeros(bins, dtype=np.intp)
    for span in blocks(len(values)):  # three times as quick as numpy.histogram
        places = values[span] - low
        places *= bins / (high - low)
        counts += np.bincount(places.clip(0, bins - 1, out=places).astype(np.intp), minlength=bins)
    counts[0] -= np.count_nonzero(tails.ends < low)
    counts[-1] -= np.count_nonzero(tails.ends > high)
    return tuple(np.linspace(low, high, bins + 1).tolist()), tuple(counts.tolist())
