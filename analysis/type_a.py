"""Type A evaluation: what the scatter of a series says of its mean."""

import math
from dataclasses import dataclass

import numpy as np

from .interval import Floats


@dataclass(frozen=True)
class TypeA:
    n: int
    mean: float
    s: float | None  # None for a single reading
    u: float
    dof: float


def mean_and_deviations(values: Floats) -> tuple[float, Floats]:
    # About the first value, so that identical readings give exactly no spread.
    deviations = values - values[0]
    shift = float(deviations.mean())
    deviations -= shift
    return float(values[0]) + shift, deviations


def evaluate_type_a(values: Floats) -> TypeA:
    n = len(values)
    mean, deviations = mean_and_deviations(values)
    if n == 1:
        return TypeA(n, mean, None, 0.0, math.inf)
    s = math.sqrt(float(np.dot(deviations, deviations)) / (n - 1))
    return TypeA(n, mean, s, s / math.sqrt(n), n - 1)
