"""Type B evaluation of readings, from the accuracy on the range that each was taken on."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ..vocabulary.accuracy import Specification
from .uncertain import DIVISORS, Source


@dataclass(frozen=True)
class Limit:
    """The limit of error of the readings that were taken on one range."""

    count: int
    mean: float
    magnitude: float  # the mean of their absolute values
    range: float | None
    resolution: float | None
    specification: Specification
    gain: str = ""  # names the meter, function and range, whose gain error they share
    law: str = "rect"
    k: float = 1  # the maker's coverage factor, with the normal law
    timed: bool = False  # on a scope: the range is the screen's width in seconds, whatever the unit

    @property
    def half_width(self) -> float:
        return self.specification.accuracy.limit(self.magnitude, self.range, self.resolution)

    @property
    def distribution(self) -> tuple[str, float]:
        """The law and its coverage factor. A display's step alone is always rectangular."""
        if self.specification.status == "missing":
            return "rect", 1
        return self.law, self.k if self.law == "normal" else 1

    @property
    def divisor(self) -> float:
        law, k = self.distribution
        return DIVISORS[law] * k


def mean_half_width(limits: Sequence[Limit]) -> float:
    """An instrument's error does not average out: the series has the mean of the limits."""
    return sum(limit.count * limit.half_width for limit in limits) / _count(limits)


def instrument_terms(key: str, limits: Sequence[Limit]) -> dict[Source, float]:
    weights = [limit.count / _count(limits) / limit.divisor for limit in limits]
    u = sum(weight * limit.half_width for weight, limit in zip(weights, limits, strict=True))
    if not u:
        return {}
    shared: dict[str, float] = defaultdict(float)
    for weight, limit in zip(weights, limits, strict=True):
        gain_error = limit.specification.accuracy.of_reading * limit.mean
        if limit.gain and gain_error:
            shared[limit.gain] += weight * gain_error / u
    known = any(limit.specification.status != "missing" for limit in limits)
    law, _k = max(limits, key=lambda limit: limit.count * limit.half_width).distribution
    meters = {limit.gain for limit in limits}
    source = Source(
        f"{key}/B",
        "accuracy" if known else "resolution",
        "B",
        law,
        shared=dict(shared),
        meter=meters.pop() if known and len(meters) == 1 else "",
    )
    terms = {source: u}
    first = limits[0]
    if first.specification.accuracy.analogue and first.resolution:
        scale = Source(f"{key}/scale", "graduation", "B", "rect")
        terms[scale] = first.resolution / 2 / DIVISORS["rect"]
    return terms


def _count(limits: Sequence[Limit]) -> int:
    return sum(limit.count for limit in limits)
