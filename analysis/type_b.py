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

    @property
    def half_width(self) -> float:
        return self.specification.accuracy.limit(self.magnitude, self.range, self.resolution)


def mean_half_width(limits: Sequence[Limit]) -> float:
    """An instrument's error does not average out: the series has the mean of the limits."""
    return sum(limit.count * limit.half_width for limit in limits) / _count(limits)


def instrument_terms(key: str, limits: Sequence[Limit], law: str = "rect") -> dict[Source, float]:
    half_width = mean_half_width(limits) if limits else 0.0
    if not half_width:
        return {}
    shared: dict[str, float] = defaultdict(float)
    for limit in limits:
        gain_error = limit.specification.accuracy.of_reading * limit.mean
        if limit.gain and gain_error:
            shared[limit.gain] += limit.count / _count(limits) * gain_error / half_width
    known = any(limit.specification.status != "missing" for limit in limits)
    source = Source(
        f"{key}/B", "accuracy" if known else "resolution", "B", law, shared=dict(shared)
    )
    terms = {source: half_width / DIVISORS[law]}
    first = limits[0]
    if first.specification.accuracy.analogue and first.resolution:
        scale = Source(f"{key}/scale", "graduation", "B", "rect")
        terms[scale] = first.resolution / 2 / DIVISORS["rect"]
    return terms


def _count(limits: Sequence[Limit]) -> int:
    return sum(limit.count for limit in limits)
