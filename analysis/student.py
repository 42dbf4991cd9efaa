"""Student's distribution, without SciPy, whose import would double the time of a short command."""

import math
from functools import lru_cache
from statistics import NormalDist

_LARGE = 2000  # beyond this many degrees of freedom, the series below is exact to rounding


def upper_tail(t: float, dof: float) -> float:
    """P(T > t)."""
    if t <= 0:
        return 0.5 if t == 0 else 1 - upper_tail(-t, dof)
    if dof > 1e7 or math.isinf(t):
        return math.erfc(t / math.sqrt(2)) / 2
    return incomplete_beta(dof / (dof + t * t), t * t / (dof + t * t), dof / 2, 0.5) / 2


@lru_cache(maxsize=256)
def upper_quantile(tail: float, dof: float) -> float:
    """The t that is exceeded with probability `tail`, below one half."""
    z = -NormalDist().inv_cdf(tail)
    if dof > _LARGE:
        # Abramowitz and Stegun 26.7.5.
        terms = (
            (z**3 + z) / 4,
            (5 * z**5 + 16 * z**3 + 3 * z) / 96,
            (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        )
        return z + sum(term / dof**power for power, term in enumerate(terms, start=1))
    low, high = z, 2 * z
    while upper_tail(high, dof) > tail:
        low, high = high, 2 * high
    while high - low > 1e-13 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if upper_tail(middle, dof) > tail else (low, middle)
    return (low + high) / 2


def coverage_factor(probability: float, dof: float) -> float:
    return upper_quantile((1 - probability) / 2, dof)


def incomplete_beta(x: float, rest: float, a: float, b: float) -> float:
    """The regularised incomplete beta function (DLMF 8.17.22); `rest` is 1 − x, unrounded."""
    if x == 0:
        return 0.0
    if x > (a + 1) / (a + b + 2):
        return 1 - incomplete_beta(rest, x, b, a)
    fraction, c, d = 1.0, 1.0, 0.0
    for step in range(1, 20_000):
        m = step // 2
        top = -(a + m) * (a + b + m) if step % 2 else m * (b - m)
        term = top * x / ((a + step - 1) * (a + step))
        d = 1 / ((1 + term * d) or 1e-300)
        c = (1 + term / c) or 1e-300
        fraction *= c * d
        if abs(c * d - 1) < 1e-15:
            break
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return math.exp(a * math.log(x) + b * math.log(rest) - log_beta) / (a * fraction)
