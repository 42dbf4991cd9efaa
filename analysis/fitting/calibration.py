"""Using a fitted curve: y from x, and x back from y."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ..uncertain import Uncertain, combine
from .model import Array, Model
from .shared import shared_variance


@dataclass(frozen=True)
class Calibration:
    model: Model
    parameters: tuple[Uncertain, ...]
    span: tuple[float, float]  # of the fitted x

    @property
    def theta(self) -> Array:
        return np.array([parameter.value for parameter in self.parameters])

    def curve(self, xs: ArrayLike) -> Array:
        return np.array(self.model.value(self.theta, np.asarray(xs, dtype=float)))

    @np.errstate(all="ignore")
    def band(self, xs: ArrayLike) -> Array:
        value, columns = self.model.gradient(self.theta, np.asarray(xs, dtype=float))
        pairs = list(zip(columns, self.parameters, strict=True))
        sources = dict.fromkeys(s for parameter in self.parameters for s in parameter.terms)
        effects = {s: sum(c * p.terms.get(s, 0.0) for c, p in pairs) for s in sources}
        return np.asarray(np.sqrt(shared_variance(effects) + 0 * value))

    def predict(self, x: Uncertain) -> Uncertain:
        value, slope, inputs = self._at(x.value)
        if x.u:
            inputs.append((slope, x))
        if not math.isfinite(value + sum(sensitivity for sensitivity, _input in inputs)):
            raise InputError(
                _("The fitted curve has no value there. Choose a value nearer the points.")
            )
        return combine(value, inputs)

    @np.errstate(all="ignore")
    def invert(self, y: Uncertain) -> Uncertain:
        """Looks among the points first, then further and further outside."""
        low, high = self.span
        reach = (high - low or abs(high) or 1.0) * np.append(0, np.geomspace(1e-6, 1e9, 4000))
        below = np.append(low - reach, low * np.geomspace(1e-30, 1, 500) if low > 0 else [])
        roots = self._roots(np.linspace(low, high, 20_001), y.value) or (
            self._roots(below, y.value) + self._roots(high + reach, y.value)
        )
        if not roots:
            raise InputError(_("The fitted curve never reaches this value. Check it and its unit."))
        _value, slope, inputs = self._at(roots[0])
        if len(roots) > 1 or not slope or not math.isfinite(slope):
            raise InputError(
                _(
                    "The fitted curve does not give this value at one single {variable}. Fit only "
                    "a part where it keeps rising or keeps falling.",
                    variable=self.model.variable,
                )
            )
        return combine(roots[0], [(1 / slope, y), *((-c / slope, p) for c, p in inputs)])

    def _at(self, x: float) -> tuple[float, float, list[tuple[float, Uncertain]]]:
        value, slope = self.model.slope(self.theta, np.asarray(float(x)))
        columns = self.model.gradient(self.theta, np.asarray(float(x)))[1]
        inputs = list(zip(map(float, columns), self.parameters, strict=True))
        return float(value), float(slope), inputs

    def _roots(self, grid: Array, y: float) -> list[float]:
        grid = np.unique(grid)
        gap = self.curve(grid) - y
        # A stretch of zeros is rounding, about one root or along an asymptote.
        zero = np.pad(gap == 0, 1)
        kept = ~(zero[1:-1] & (zero[:-2] | zero[2:]))
        grid, gap = grid[kept], gap[kept]
        crossed = np.flatnonzero(np.sign(gap[:-1]) * np.sign(gap[1:]) < 0)
        low, high, side = grid[crossed], grid[crossed + 1], np.sign(gap[crossed])
        for _halving in range(70):
            middle = (low + high) / 2
            before = np.sign(self.curve(middle) - y) == side
            low, high = np.where(before, middle, low), np.where(before, high, middle)
        # The sign also changes across a pole or a jump.
        met = abs(self.curve(high) - y) <= 1e-3 * np.minimum(
            abs(gap[crossed]), abs(gap[crossed + 1])
        ) + 1e-9 * abs(y)
        return [float(root) for root in (*grid[gap == 0], *high[met])]
