"""Type A evaluation: what the scatter of a series says of its mean."""

import math
from dataclasses import dataclass, replace

from .autocorrelation import Correction, chance_limit, correct, doubt_limit, first_lag
from .interval import Floats
from .student import coverage_factor

CORRECTED_FROM = 20  # fewer readings cannot tell how correlated they are


@dataclass(frozen=True)
class TypeA:
    n: int
    mean: float
    s: float | None  # None for a single reading
    u: float
    dof: float
    r1: float = 0.0  # the autocorrelation of neighbouring readings
    correction: Correction | None = None  # if u allows for it
    caution: float = 1.0  # widens intervals for a correlation that is suspected, not shown

    @property
    def u_independent(self) -> float:
        """s/√n."""
        return (self.s or 0.0) / math.sqrt(self.n)

    @property
    def s_population(self) -> float:
        """The standard deviation with n in its denominator."""
        return (self.s or 0.0) * math.sqrt((self.n - 1) / self.n)

    @property
    def correlated(self) -> bool:
        return self.r1 > chance_limit(self.n)


def mean_and_deviations(values: Floats) -> tuple[float, Floats]:
    # About the first value, so that identical readings give exactly no spread.
    deviations = values - values[0]
    shift = float(deviations.mean())
    deviations -= shift
    return float(values[0]) + shift, deviations


def evaluate_type_a(values: Floats, *, independent: bool = False) -> TypeA:
    n = len(values)
    mean, deviations = mean_and_deviations(values)
    if n == 1:
        return TypeA(n, mean, None, 0.0, math.inf)
    squares = float(deviations @ deviations)
    s = math.sqrt(squares / (n - 1))
    plain = TypeA(n, mean, s, s / math.sqrt(n), n - 1, first_lag(deviations))
    if independent or n < CORRECTED_FROM or not s or plain.r1 <= doubt_limit(n):
        return plain
    correction = correct(deviations)
    u = math.sqrt(squares / (n * (correction.n_effective - 1)))
    dof = max(1.0, (n - 1) / (2 * correction.cutoff + 1))
    if plain.correlated:
        return replace(plain, u=u, dof=dof, correction=correction)
    wide, narrow = u * coverage_factor(0.95, dof), plain.u * coverage_factor(0.95, plain.dof)
    return replace(plain, caution=max(1.0, wide / narrow))
