"""How a result stands against a reference or a tolerance."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from .uncertain import Uncertain

Verdict = Literal["conforms", "does-not-conform", "undecided"]


@dataclass(frozen=True)
class Comparison:
    reference: Uncertain  # in the result's unit
    bias: float
    u: float  # of the difference, less any shared error
    score: float
    threshold: float
    compatible: bool
    spread: float | None = None  # of the readings, where the result is a series
    relative_bias: float | None = None  # None where a ratio has no meaning, as in °C
    relative_u: float | None = None
    name: str = ""  # of the other result, where it is not a mere reference
    from_draws: bool = False  # whether a Monte Carlo mean and u stood in for first order


class Tolerance(NamedTuple):
    """In the result's unit. A missing limit is infinite."""

    lower: float
    upper: float
    strict: bool = False  # whether a value on a limit is outside


@dataclass(frozen=True)
class Conformity:
    tolerance: Tolerance
    probability: float
    required: float  # the probability that it takes to decide, either way
    verdict: Verdict
    from_draws: bool = False
