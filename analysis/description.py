"""What a series looks like, whatever its order."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..vocabulary.numbers import last_place
from .interval import Floats

_SAMPLE = 2000


class Description(NamedTuple):
    minimum: float
    median: float
    maximum: float
    mode: float | None  # None unless one value is more frequent than every other


def describe(values: Floats) -> Description:
    ordered, n = np.sort(values), len(values)
    # Only values that repeat can be the mode, and a long log may have none.
    repeats = np.concatenate(([False], ordered[1:] == ordered[:-1], [False]))
    starts, ends = np.flatnonzero(repeats[1:] != repeats[:-1]).reshape(-1, 2).T
    lengths = ends - starts
    longest = starts[lengths == lengths.max()] if len(starts) else range(n)
    mode = float(ordered[longest[0]]) if len(longest) == 1 else None
    median = float(ordered[(n - 1) // 2] + ordered[n // 2]) / 2
    return Description(float(ordered[0]), median, float(ordered[-1]), mode)


def sample(values: Floats) -> Floats:
    """Enough of the values to tell how they were rounded."""
    return values[:: max(1, len(values) // _SAMPLE)]


def decimal_step(values: Floats) -> float | None:
    """The weight of the last decimal that any of the values needs; None if they are not rounded."""
    numbers = [Decimal(f"{value:.13e}").normalize() for value in sample(values).tolist() if value]
    if not numbers or max(len(number.as_tuple().digits) for number in numbers) > 12:
        return None
    return min(map(last_place, numbers))
