"""The reading that stands furthest from the others, if chance does not explain it."""

import math
from dataclasses import dataclass

import numpy as np

from .description import decimal_step, sample
from .interval import Floats
from .student import upper_quantile
from .type_a import TypeA

_RISK = 0.05  # of flagging a sound series, on either side


@dataclass(frozen=True)
class Outlier:
    number: int  # from 1
    value: float
    grubbs: tuple[float, float] | None = None  # G and its limit; None if judged by its neighbours


def find_outlier(
    values: Floats, type_a: TypeA, resolution: float, *, wandering: bool
) -> Outlier | None:
    """Grubbs' test. It needs a steady mean, so a wandering series is searched for a spike."""
    n = type_a.n
    if n < 3 or not type_a.s:
        return None
    t = upper_quantile(_RISK / (2 * n), n - 2)
    if wandering:
        spike = _spike(values, resolution, t)
        # One that is lost in the wander itself changes nothing.
        return spike if spike and _height(values, spike.number - 1) > type_a.s else None
    ends = int(values.argmin()), int(values.argmax())
    index = max(ends, key=lambda end: abs(values[end] - type_a.mean))
    value = float(values[index])
    g, limit = abs(value - type_a.mean) / type_a.s, (n - 1) * t / math.sqrt(n * (n - 2 + t * t))
    if g <= limit:
        return None
    # The same test, written against the other readings so that it can allow for rounding.
    others = np.delete(values, index)
    distance = abs(value - float(others.mean())) * math.sqrt((n - 1) / n)
    if not _stands_out(distance, float(others.std(ddof=1)), _step(values, others, resolution), t):
        return None
    return Outlier(index + 1, value, (g, limit))


def _spike(values: Floats, resolution: float, t: float) -> Outlier | None:
    jumps = np.diff(values)
    np.abs(jumps, out=jumps)
    largest = int(jumps.argmax())
    index = max(largest, largest + 1, key=lambda i: _height(values, i))
    own = jumps[max(index - 1, 0) : index + 1]
    own[:] = 0
    usual = math.sqrt(float(jumps @ jumps) / (len(jumps) - len(own)))
    others = np.concatenate((sample(values[:index]), sample(values[index + 1 :])))
    step = _step(values, others, resolution)
    if not _stands_out(_height(values, index), usual, step, t):
        return None
    return Outlier(index + 1, float(values[index]))


def _height(values: Floats, index: int) -> float:
    """How far a reading is outside its neighbours: nothing on a slope or at a lasting step."""
    if 0 < index < len(values) - 1:
        bounds = values[index - 1], values[index + 1]
    else:
        # At an end, a settling curve may be much steeper than just beside it.
        near, far = values[1:3] if index == 0 else values[-2:-4:-1]
        bounds = near, near + 3 * (near - far)
    return float(max(values[index] - max(bounds), min(bounds) - values[index], 0.0))


def _stands_out(distance: float, spread: float, step: float, t: float) -> bool:
    """A display that flickers by a digit shows no stray reading, however steady it was."""
    return distance - step / 2 > t * max(spread, step / 2)


def _step(values: Floats, others: Floats, resolution: float) -> float:
    """The display's step, which on a scope is several digits."""
    some = sample(others)
    levels = np.unique(some)
    repeating = 1 < len(levels) <= len(some) / 2
    gap = float(np.diff(levels).min()) if repeating else 0.0
    digit = resolution or decimal_step(np.append(sample(values), (values.min(), values.max())))
    return max(gap, digit or 0.0)
