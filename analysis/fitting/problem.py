"""χ² and its linear approximation, with uncertainties on one axis or both.

With uncertain x, each point is first moved to its most likely place on the curve. The minimum is
then that of orthogonal distance regression, and the covariance that of ISO/TS 28037 and York.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .algebra import back_substitute, dot, factorise
from .model import Array, Model

_PROJECTIONS = 60


class Weights(NamedTuple):
    """Turns errors along y into independent ones of variance 1."""

    factor: Array  # 1/u as (n, fits), or the inverse Cholesky factor as (fits, n, n)

    def __call__(self, errors: Array) -> Array:
        if self.factor.ndim == 2:
            return errors * self.factor
        return _apply(self.factor, errors)

    def transposed(self, errors: Array) -> Array:
        return self(errors) if self.factor.ndim == 2 else _apply(self.factor.swapaxes(1, 2), errors)


class Linearised(NamedTuple):
    columns: list[Array]  # weighted
    residuals: Array  # weighted
    rounding: Array  # the χ² that rounding alone can leave
    weights: Weights
    x: Array  # on the curve


@dataclass(frozen=True)
class Problem:
    model: Model
    x: Array
    y: Array
    x_variance: Array | None  # (n, 1), or (1, n, n) when either axis has a full covariance
    y_variance: Array

    def only(self, fits: Array) -> "Problem":
        x, y = (v if v.shape[1] == 1 else v[:, fits] for v in (self.x, self.y))
        return replace(self, x=x, y=y)

    def linearise(self, theta: Array) -> Linearised:
        x, slope = (self.x, None) if self.x_variance is None else self._project(theta)
        value, columns = self.model.gradient(theta, x)
        residuals = self.y - value if slope is None else self.y - value - slope * (self.x - x)
        weights = self._weights(slope)
        size = weights(abs(self.y) + sum(abs(c * t) for c, t in zip(columns, theta, strict=True)))
        rounding = dot(size, size) * (4 * np.finfo(residuals.dtype).eps) ** 2
        return Linearised([weights(c) for c in columns], weights(residuals), rounding, weights, x)

    def solve_linear(self, theta: Array) -> tuple[Array, Array]:
        """The best linear parameters for the given other ones, and χ². Takes x as exact."""
        theta, linear = theta.copy(), self.model.linear
        theta[linear] = 0
        value, columns = self.model.gradient(theta, self.x, linear)
        weights = self._weights(None)
        factors = factorise([weights(c) for c in columns], weights(self.y - value))
        theta[linear] = back_substitute(factors.r, factors.z)
        return theta, np.nan_to_num(dot(factors.rest, factors.rest), nan=np.inf, posinf=np.inf)

    def _weights(self, slope: Array | None) -> Weights:
        variance = self.y_variance
        if slope is not None and self.x_variance is not None:
            left, right = slope, slope
            if variance.ndim == 3:
                left, right = slope.T[:, :, None], slope.T[:, None, :]
            variance = variance + left * self.x_variance * right
        if variance.ndim == 2:
            return Weights(1 / np.sqrt(variance))
        try:
            return Weights(np.linalg.inv(np.linalg.cholesky(variance)))
        except np.linalg.LinAlgError:
            return Weights(np.full_like(variance, np.nan))

    def _project(self, theta: Array) -> tuple[Array, Array]:
        """The most likely true x of each point, and the slope there."""
        assert self.x_variance is not None
        full = self.x_variance.ndim == 3
        u = np.sqrt(np.diag(self.x_variance[0])[:, None] if full else self.x_variance)
        x, before, pace = self.x, np.zeros((1, 1)), np.ones((1, 1))
        for _round in range(_PROJECTIONS):
            value, slope = self.model.slope(theta, x)
            slope = np.where(u == 0, 0.0, slope)
            weights = self._weights(slope)
            pull = slope * weights.transposed(weights(self.y - value - slope * (self.x - x)))
            move = self.x - x + (_apply(self.x_variance, pull) if full else self.x_variance * pull)
            if self.model.is_straight:
                return x + move, slope
            unsettled = abs(move) > 1e-11 * u + 1e-15 * abs(x)
            if not unsettled.any():
                break
            # On a tight bend the point overshoots from side to side: slow it down.
            pace = np.where(move * before < -0.5 * before**2, pace / 2, pace)
            x, before = x + pace * move, move
        return x, np.where(abs(move) > 1e-3 * u + 1e-15 * abs(x), np.nan, slope)


def _apply(matrices: Array, vectors: Array) -> Array:
    product: Array = (matrices @ vectors.T[:, :, None])[:, :, 0].T
    return product
