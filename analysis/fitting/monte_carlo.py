"""Redraw every x and y, fit again, and summarise each parameter."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ..monte_carlo.sampler import Sampler, settle
from ..monte_carlo.summary import MonteCarlo, summarise
from ..uncertain import DIVISORS
from .algebra import factorise
from .line_refits import Refit, deming, york
from .model import Array
from .optimum import Optimum, pose
from .solver import minimise
from .types import Fit, Points

MAX_WORK = 400_000_000  # draws times points, weighted by the cost of a refit
MAX_FAILED = 0.01  # the share of the draws that may have no fit
_BLOCK = 2**15  # numbers at a time, to stay in the processor's cache


@np.errstate(all="ignore")
def monte_carlo_fit(
    fit: Fit, *, draws: int | None = None, seed: int | None = None
) -> dict[str, MonteCarlo]:
    """With no number of draws, takes the usual one or as many as the size of the fit allows.

    Points with no uncertainty of their own are redrawn with the residuals' scatter. That scatter is
    itself uncertain, so the intervals then come from draws that follow Student's law.
    """
    refit, cost = _method(fit)
    count, seed = settle(draws, seed)
    most = MAX_WORK // (len(fit.residuals) * cost * (1 + fit.scaled))
    if most < (count if draws else 1000):
        raise InputError(
            _(
                "A Monte Carlo of this fit can take {limit} draws at most. Use fewer draws or "
                "fewer points, or leave it out.",
                limit=most,
            )
        )
    count = min(count, most)
    found = [summarise(row, seed) for row in _simulate(fit, refit, count, seed, student=False)]
    if fit.scaled:
        wide = (summarise(row, seed) for row in _simulate(fit, refit, count, seed, student=True))
        found = [w.with_moments_of(n) for n, w in zip(found, wide, strict=True)]
    return dict(zip(fit.parameters, found, strict=True))


def _simulate(fit: Fit, refit: Refit, draws: int, seed: int, *, student: bool) -> Array:
    sampler = Sampler([*fit.x.shared, *fit.y.shared], seed, normal_up_to=0 if student else 2)
    rng = np.random.Generator(np.random.SFC64([seed, 1]))
    y = replace(fit.y, u=np.full(len(fit.residuals), fit.scatter), law="normal")
    x_errors, y_errors = _own_errors(fit.x, rng), _own_errors(y if fit.scaled else fit.y, rng)
    x_effects, y_effects = (
        np.array([axis.shared.get(s, 0 * axis.values) for s in sampler.sources]).T
        for axis in (fit.x, fit.y)
    )
    theta, size = np.empty((len(fit.parameters), draws)), max(4, _BLOCK // len(fit.residuals))
    for first in range(0, draws, size):
        count = min(size, draws - first)
        dx, dy = x_errors(count), y_errors(count)
        if student:
            dy = dy * np.sqrt(fit.dof / rng.chisquare(fit.dof, count))
        if sampler.sources:
            common = sampler.draw(count)
            dx, dy = dx + x_effects @ common, dy + y_effects @ common
        theta[:, first : first + count] = refit(dx, dy)
    failed = np.mean(~np.isfinite(theta).all(axis=0))
    if failed > MAX_FAILED:
        raise InputError(
            _(
                "{percent} % of the redrawn sets of points have no fit, so a Monte Carlo would "
                "mislead. Measure over a wider range, or simplify the equation.",
                percent=math.ceil(100 * failed),
            )
        )
    return theta


def _own_errors(points: Points, rng: np.random.Generator) -> Callable[[int], Array]:
    size, u = len(points.values), np.sqrt(points.own_variance)[:, None]
    if not u.any():
        return lambda count: np.broadcast_to(0.0, (size, count))
    if points.covariance is not None:
        variances, axes = np.linalg.eigh(points.covariance)
        root = axes * np.sqrt(np.maximum(variances, 0))
        return lambda count: root @ rng.standard_normal((size, count))
    if points.law == "rect":
        width = 2 * DIVISORS["rect"] * u
        return lambda count: (rng.random((size, count)) - 0.5) * width
    return lambda count: _normal(rng, size * count).reshape(size, count) * u


def _normal(rng: np.random.Generator, count: int) -> Array:
    """Box–Muller in single precision: drawing is most of the cost of refitting a line."""
    first, second = rng.random((2, (count + 1) // 2), dtype=np.float32)
    radius, angle = np.sqrt(-2 * np.log(1 - first)), 2 * math.pi * second
    return np.concatenate([radius * np.cos(angle), radius * np.sin(angle)])[:count]


def _method(fit: Fit) -> tuple[Refit, int]:
    """The quickest exact way to refit, and its cost for each point."""
    model, theta = fit.calibration.model, fit.calibration.theta[:, None]
    problem = pose(model, fit.x, fit.y)
    full = problem.y_variance.ndim == 3
    if model.is_linear and not fit.x.total_u.any():
        local = problem.linearise(theta)
        response = Optimum(theta, local, factorise(local.columns, local.residuals)).response
        return lambda _dx, dy: theta + response @ dy, 1 + full * len(problem.x) // 50

    def iterate(dx: Array, dy: Array) -> Array:
        drawn = replace(problem, x=problem.x + dx, y=problem.y + dy)
        found = minimise(drawn, np.repeat(theta, dy.shape[1], axis=1), steps=40, tolerance=1e-9)
        return np.where(found.converged, found.theta, np.nan)

    if model.is_linear and model.is_straight and len(theta) == 2 and not full:
        ratio = fit.x.own_variance / problem.y_variance[:, 0]
        if np.ptp(ratio) <= 1e-12 * ratio[0]:
            return deming(problem, float(ratio[0])), 2
        return york(problem, fit.x.own_variance, theta, iterate), 8
    projections = 1 if problem.x_variance is None or model.is_straight else 4
    return iterate, 4 * len(theta) * projections * (len(problem.x) if full else 1)
