"""What to draw and in which unit, for Matplotlib and for the page alike."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...analysis.interval import Floats
from ...vocabulary.text import printable
from ...vocabulary.units import PREFIXES, takes_prefix
from ..fit_facts import FitFacts

MOST_POINTS = 1000


class Axis(NamedTuple):
    factor: float  # what to multiply values by
    label: str


def axis(name: str, unit: str, size: float) -> Axis:
    """A label, with the prefix that suits values of this size."""
    exponent = math.floor(math.log10(size) / 3) * 3 if size and math.isfinite(size) else 0
    exponent = min(exponent, 0) if unit == "s" else exponent  # nobody counts in kiloseconds
    prefix = next((p for p, power in PREFIXES.items() if power == exponent), "")
    factor, unit = (10.0**-exponent, prefix + unit) if prefix and takes_prefix(unit) else (1, unit)
    return Axis(factor, printable(f"{name} ({unit})" if unit else name))


def largest(values: Floats) -> float:
    return float(np.abs(values).max())


def spans_decades(x: Floats) -> bool:
    """As a frequency sweep does: on a linear axis most points would pile up on the left."""
    if not x.min() > 0:
        return False
    # Steps in a constant ratio were meant for a logarithmic axis, even over a single decade.
    steps = np.diff(np.log(np.unique(x)))
    geometric = len(steps) >= 3 and x.max() > 9 * x.min() and steps.max() < 1.1 * steps.min()
    return bool(geometric or (x.max() > 100 * x.min() and np.median(x) < x.max() / 10))


def abscissae(x: Floats) -> Floats:
    spaced = np.geomspace if spans_decades(x) else np.linspace
    return np.asarray(spaced(x.min(), x.max(), 2000))


def thinned(facts: FitFacts) -> NDArray[np.intp]:
    """Evenly along x, but never without the worst points."""
    order = np.argsort(facts.solution.x.values)
    if len(order) <= MOST_POINTS:
        return order
    worst = np.argsort(-np.abs(facts.normalised_residuals))[:10]
    even = np.linspace(0, len(order) - 1, MOST_POINTS - len(worst)).astype(np.intp)
    return np.union1d(order[even], worst)
