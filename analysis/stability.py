"""How a series behaves in time: its drift and its Allan deviation."""

import math

import numpy as np

from .autocorrelation import first_lag
from .blocks import blocks
from .interval import Floats
from .student import upper_tail
from .type_a import TypeA

ALLAN_FROM = 100
_DRIFT_RISK = 0.002
_LONG = 100_000


def find_drift(values: Floats, type_a: TypeA) -> float | None:
    """The change along the fitted line, if chance does not explain its slope."""
    n = type_a.n
    if n < 5 or not type_a.s:
        return None
    residuals = values - type_a.mean
    spread = n * (n * n - 1) / 12
    slope = math.fsum(_ramp(span, n) @ residuals[span] for span in blocks(n)) / spread
    for span in blocks(n):
        residuals[span] -= slope * _ramp(span, n)
    # Correlated noise makes slopes of its own.
    r = min(max(first_lag(residuals), 0.0), 1 - 1 / n)
    u = math.sqrt(float(residuals @ residuals) / (n - 2) / spread * (1 + r) / (1 - r))
    significant = not u or 2 * upper_tail(abs(slope) / u, n - 2) < _DRIFT_RISK
    return slope * (n - 1) if significant else None


def _ramp(span: slice, n: int) -> Floats:
    return np.arange(span.start, span.stop) - (n - 1) / 2


def allan_curve(values: Floats) -> tuple[tuple[int, float], ...]:
    """The overlapping Allan deviation of means of 1, 2, 5, 10… readings; none if they are few."""
    n = len(values)
    if n < ALLAN_FROM:
        return ()
    sums = running_sums(values)
    sizes = [m for power in range(len(str(n))) for d in (1, 2, 5) if (m := d * 10**power) <= n / 5]
    # In a very long series, blocks that start a reading apart add time and no knowledge.
    return tuple((m, allan_deviation(sums, m, max(1, m // 5) if n > _LONG else 1)) for m in sizes)


def running_sums(values: Floats) -> Floats:
    sums = np.zeros(len(values) + 1)
    np.subtract(values, values[0], out=sums[1:])
    sums[1:] -= sums[1:].mean()
    for span in blocks(len(sums)):
        sums[span] = np.cumsum(sums[span]) + (sums[span.start - 1] if span.start else 0.0)
    return sums


def allan_deviation(sums: Floats, m: int, stride: int = 1) -> float:
    """From the running sums, for blocks of m readings that start every `stride` (NIST SP 1065)."""
    early, middle, late = sums[: -2 * m : stride], sums[m:-m:stride], sums[2 * m :: stride]
    changes = ((late[s] - middle[s]) - (middle[s] - early[s]) for s in blocks(len(middle)))
    return math.sqrt(math.fsum(change @ change for change in changes) / (2 * len(middle))) / m


def modified_allan_deviation(sums: Floats, m: int) -> float:
    """It averages once more, which tells apart kinds of noise that the plain one does not."""
    changes = np.cumsum(np.concatenate(([0.0], sums[2 * m :] - 2 * sums[m:-m] + sums[: -2 * m])))
    means = (changes[m:] - changes[:-m]) / m
    return math.sqrt(float(means @ means) / (2 * len(means))) / m
