"""What the residuals say of a model."""

import math
from collections.abc import Mapping

import numpy as np

from ..student import upper_quantile, upper_tail
from ..uncertain import Source
from .algebra import dot
from .model import Array
from .shared import Persistent

BEYOND_2 = math.erfc(math.sqrt(2))  # the share of a normal law outside ±2
_FALSE_ALARM = 0.004  # of each of the three tests for a trend


def chi2_probability(chi2: float, dof: int) -> float:
    """Of a larger χ² (Abramowitz and Stegun 26.4.4 and 26.4.5)."""
    half, odd = chi2 / 2, dof % 2 / 2
    if half <= 0:
        return 1.0
    first = odd * math.log(half) - half - math.lgamma(1 + odd)
    ratios = math.log(half) - np.log(np.arange(1, dof // 2) + odd)
    terms = np.exp(first + np.cumsum(np.append(0.0, ratios)))[: dof // 2]
    return min(1.0, float(terms.sum()) + (math.erfc(math.sqrt(half)) if odd else 0.0))


def has_trend(x: Array, weighted: Array, weights: Array, basis: list[Array]) -> bool:
    """Whether neighbours resemble each other, or a further power of x would explain the residuals.

    `basis` spans the model's weighted derivatives, to which the residuals are orthogonal.
    """
    total, dof = float(weighted @ weighted), len(x) - len(basis)
    if dof < 2 or not np.ptp(x):
        return False
    ordered = weighted[np.argsort(x, kind="stable")]
    likeness = 1 - float(np.sum(np.diff(ordered) ** 2)) / (2 * total)  # von Neumann's ratio
    if likeness * math.sqrt(len(x)) > upper_quantile(_FALSE_ALARM, math.inf):
        return True
    centred, spanned, tested = (x - x.mean()) / np.ptp(x), list(basis), 0
    for power in range(len(basis) + 2):
        shape = left = weights * centred**power
        for column in spanned:
            left = left - dot(column, left) * column
        if left @ left <= 1e-12 * (shape @ shape):
            continue
        spanned.append(left / np.sqrt(left @ left))
        explained = float(spanned[-1] @ weighted) ** 2
        t = math.sqrt(explained * (dof - 1) / max(total - explained, 1e-15 * total))
        if 2 * upper_tail(t, dof - 1) < _FALSE_ALARM:
            return True
        if (tested := tested + 1) == 2:
            break
    return False


def within_accuracy(weighted: Array, errors: Mapping[Source, Array], basis: list[Array]) -> bool:
    """Whether the shared `errors`, weighted too, could leave such residuals under the right model.

    Of a gain, only what the model cannot follow is left, such as a step from one range to the
    next, and it may be at its limit. The rest of an accuracy may have any shape.
    """
    allowed = 0.0
    for source, error in errors.items():
        left = error - sum(dot(column, error) * column for column in basis)
        allowed += float(error @ error if isinstance(source, Persistent) else 3 * left @ left)
    return float(weighted @ weighted) <= allowed


def strays_of_known(normalised: Array) -> Array:
    """Beyond 3, and beyond what so many points would reach by chance."""
    limit = max(3.0, upper_quantile(0.025 / len(normalised), math.inf))
    return np.flatnonzero(abs(normalised) > limit)


def strays_of_scatter(residuals: Array, basis: list[Array]) -> Array:
    """Each point against the scatter of the others, which it has not inflated."""
    dof, total = len(residuals) - len(basis) - 1, residuals @ residuals
    if dof < 2:
        return np.array([], dtype=int)
    share = residuals**2 / np.maximum(1 - sum(column**2 for column in basis), 1e-9)
    limit = upper_quantile(0.005 / len(residuals), dof)
    return np.flatnonzero(share * dof > limit**2 * (total - share))


def determination(y: Array, residuals: Array) -> float | None:
    """r², about the mean and without weights, whatever the model."""
    return float(1 - np.mean(residuals**2) / np.var(y)) if np.ptp(y) else None
