"""The best parameters for one set of points, or the reason why there are none."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from .algebra import Factors, back_substitute, factorise
from .model import Array, Model
from .problem import Linearised, Problem
from .solver import minimise
from .starts import find_start
from .types import Points

_EXTENDED = 5000  # up to this many points, the last steps use long doubles where they exist


class Optimum(NamedTuple):
    theta: Array
    local: Linearised
    factors: Factors

    @property
    def root(self) -> Array:
        """Times its transpose, the parameters' covariance for weighted errors of variance 1."""
        return back_substitute(self.factors.r, np.eye(len(self.theta)))

    @property
    def response(self) -> Array:
        """(p, n): how each parameter follows an error in each y."""
        columns = [self.local.weights.transposed(q)[:, 0] for q in self.factors.q]
        return np.asarray(self.root @ np.stack(columns), dtype=float)


def pose(model: Model, x: Points, y: Points) -> Problem:
    """Points with no uncertainty of their own all weigh the same."""
    full = x.covariance is not None or y.covariance is not None

    def variance(points: Points) -> Array:
        if not full:
            return points.own_variance[:, None]
        matrix = np.diag(points.own_variance) if points.covariance is None else points.covariance
        return matrix[None]

    along_x = variance(x) if x.own_variance.any() else None
    known = along_x is not None or y.own_variance.any()
    along_y = variance(y) if known else np.ones((len(y.values), 1))
    return Problem(model, x.values[:, None], y.values[:, None], along_x, along_y)


def find_optimum(
    model: Model, x: Points, y: Points, start: Mapping[str, float], numbers: Array
) -> Optimum:
    problem, own = pose(model, x, y), y.own_variance[:, None]
    _check_weights(x, y, numbers)
    plain = replace(problem, x_variance=None, y_variance=own if own.all() else np.ones_like(own))
    theta = find_start(plain, start)
    _check_finite(model, theta, problem.x, numbers)
    if problem.x_variance is not None and model.is_linear:
        theta = _best_direction(problem, theta)
    if len(own) <= _EXTENDED and problem.y_variance.ndim == 2:
        problem = replace(problem, x=problem.x.astype(np.longdouble))
        theta = theta.astype(np.longdouble)
    steps = int(np.clip(2e7 / (len(own) * problem.y_variance.shape[1] * len(theta)), 20, 300))
    found = minimise(problem, theta, steps=steps, tolerance=1e-24)
    local = problem.linearise(found.theta)
    stuck = not (np.isfinite(found.chi2[0]) and np.ptp(y.values))
    if stuck and not own.all() and problem.x_variance is not None:
        raise InputError(
            _(
                "The uncertainty of {variable} alone cannot explain a point where the curve is "
                "flat or out of reach. Give the uncertainty of y too.",
                variable=model.variable,
            )
        )
    factors = factorise(local.columns, local.residuals)
    _check_determined(model, factors)
    if not found.converged[0]:
        raise InputError(
            _(
                "The fit does not converge. Check that the equation suits the points, and give "
                "rough values of its parameters, as in --start {name}=1.",
                name=_hardest(model),
            )
        )
    return Optimum(found.theta[:, 0], local, factors)


def _best_direction(problem: Problem, theta: Array) -> Array:
    """With uncertain x, the χ² of a line can have several minima: look at every slope."""
    model, (x, y) = problem.model, (problem.x, problem.y)
    if not model.is_straight or len(theta) != 2 or len(x) * problem.y_variance.shape[1] > _EXTENDED:
        return theta
    slopes = np.tan(np.linspace(-1.55, 1.55, 64)) * np.ptp(y) / np.ptp(x)
    lines = Problem(model, x, y.mean() + slopes * (x - x.mean()), None, np.ones_like(x))
    trials = np.hstack([theta, lines.solve_linear(np.ones((2, len(slopes))))[0]])
    found = minimise(problem, trials, steps=15, tolerance=1e-8)
    return found.theta[:, [np.argmin(found.chi2)]]


def _check_weights(x: Points, y: Points, numbers: Array) -> None:
    weighed = (x.own_variance > 0) | (y.own_variance > 0)
    if weighed.any() and not weighed.all():
        raise InputError(
            _(
                "Point {number} has an uncertainty of zero, so it would outweigh all the others. "
                "Give it one, or remove it.",
                number=numbers[np.argmin(weighed)],
            )
        )


def _check_finite(model: Model, theta: Array, x: Array, numbers: Array) -> None:
    # Other values tell which point is at fault when the search has found none that work.
    value = model.value(np.where(np.isfinite(theta), theta, 1.0), x)[:, 0]
    if not np.isfinite(value).all():
        problem = _(
            "The equation cannot be computed at point {number}. Look for a division by zero, an "
            "overflow, or a root or logarithm out of its domain.",
            number=numbers[np.argmin(np.isfinite(value))],
        )
        raise InputError(f"{problem} {_start_advice(model)}".strip())


def _check_determined(model: Model, factors: Factors) -> None:
    lost = [name for i, name in enumerate(model.names) if factors.r[i, i, 0] == 0]
    if lost:
        problem = _(
            "The points cannot determine {name}: it has no effect, or the same effect as other "
            "parameters. Simplify the equation, or measure over a wider range.",
            name=lost[0],
        )
        raise InputError(f"{problem} {_start_advice(model)}".strip())


def _start_advice(model: Model) -> str:
    if model.is_linear:
        return ""
    return _("Starting values may help, as in --start {name}=1.", name=_hardest(model))


def _hardest(model: Model) -> str:
    return next((n for i, n in enumerate(model.names) if i not in model.linear), model.names[0])
