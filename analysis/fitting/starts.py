"""Starting values, whatever the parameters are called and however the formula is written.

Linear parameters are solved for. The others are tried at the scales that the data suggest: those
of x, of 1/x, of y, of the strongest oscillation, and any other. The best trials are then refined.
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from .algebra import dot
from .model import Array, Model
from .problem import Problem
from .solver import Solution, minimise

_POINTS = 250
_TRIALS = 1200
_GENERATIONS = 3
_REFINED = 16  # of each generation


def find_start(problem: Problem, given: Mapping[str, float]) -> Array:
    """The problem takes x as exact and the points as independent."""
    model = problem.model
    theta = np.array([[float(given.get(name, 1.0))] for name in model.names])
    if model.is_linear:
        return problem.solve_linear(theta)[0]
    rng = np.random.default_rng(0)  # the same data always give the same fit
    free = [i for i, name in enumerate(model.names) if name not in given and i not in model.linear]
    if not free:
        some = _thinned(problem, rng, 20 * _POINTS)
        return _conventional(model, _from_given(some, theta, given), some.x, given)
    few = _thinned(problem, rng, _POINTS)
    trials = _search(few, theta, free, _frequency(problem.x[:, 0], problem.y[:, 0]), rng)
    best = _simplest(few, minimise(few, trials, steps=60, tolerance=1e-12, project=True))
    best = minimise(few, best, steps=200, tolerance=1e-14, project=True).theta
    return _conventional(model, best, few.x, given)


def _from_given(problem: Problem, theta: Array, given: Mapping[str, float]) -> Array:
    found = [minimise(problem, theta, steps=300, tolerance=1e-12, project=True)]
    if len(given) == len(theta):
        found.insert(0, minimise(problem, theta, steps=300, tolerance=1e-12))
    good = found[-1].chi2[0] * (1 + 1e-6)
    return next((s.theta for s in found if s.converged[0] and s.chi2[0] <= good), found[-1].theta)


def _thinned(problem: Problem, rng: np.random.Generator, count: int) -> Problem:
    """At random, since evenly spaced points would alias an oscillation."""
    if len(problem.x) <= count:
        return problem
    kept = rng.choice(len(problem.x), count, replace=False)
    return replace(
        problem, x=problem.x[kept], y=problem.y[kept], y_variance=problem.y_variance[kept]
    )


def _search(
    problem: Problem, theta: Array, free: list[int], frequency: float, rng: np.random.Generator
) -> Array:
    """Each generation redraws some of the parameters of the best trials so far."""
    best, found = theta, []
    turns = _turns(problem.model)
    for generation in range(_GENERATIONS):
        trials = best[:, rng.integers(best.shape[1], size=_TRIALS)]
        for index in free:
            redrawn = rng.random(_TRIALS) < (max(0.5, 1 / len(free)) if generation else 1)
            guesses = (
                rng.uniform(-0.5, 0.5, _TRIALS) * turns[index]
                if turns[index]
                else _guesses(problem, frequency, rng)
            )
            trials[index, redrawn] = guesses[redrawn]
        trials, chi2 = problem.solve_linear(trials)
        best = trials[:, np.unique(chi2, return_index=True)[1][:_REFINED]]
        found.append(best)
    return np.concatenate(found, axis=1)


def _guesses(problem: Problem, frequency: float, rng: np.random.Generator) -> Array:
    def between(low: float, high: float) -> Array:
        return np.asarray(low * (high / low) ** rng.random(_TRIALS))

    x, height = np.unique(problem.x), float(abs(problem.y).max()) or 1.0
    along = between(np.diff(x).min() if len(x) > 1 else 1.0, 5 * abs(x).max() or 1.0)
    sign = rng.choice([1, 1, -1], _TRIALS)
    pools = [
        sign * along,
        sign / along,
        sign * between(0.1, 10),
        sign * between(1e-15, 1e15),
        sign * height * between(0.3, 3),
        sign * along ** rng.choice([-2, 2, -3], _TRIALS),
        rng.choice(x, _TRIALS),
    ]
    if problem.model.formula.calls("sin", "cos"):
        pulse = frequency * rng.choice([1, 2 * np.pi, 1, 2 * np.pi, np.pi], _TRIALS)
        pools += [pulse, pulse, 1 / pulse]
    return np.asarray(np.stack(pools)[rng.integers(len(pools), size=_TRIALS), np.arange(_TRIALS)])


def _frequency(x: Array, y: Array) -> float:
    """Of the strongest oscillation, once a straight line is taken away."""
    order, count, padding = np.argsort(x), min(4 * len(x), 2**17), 16
    grid, spacing = np.linspace(x.min(), x.max(), count, retstep=True)
    even, ramp = np.interp(grid, x[order], y[order]), np.linspace(-1, 1, count)
    even -= even.mean() + ramp * (ramp @ even) / (ramp @ ramp)
    peak = 1 + np.argmax(abs(np.fft.rfft(even, padding * count))[1:])
    return float(peak / (padding * count * spacing))


def _simplest(problem: Problem, found: Solution) -> Array:
    """The best fit, leaving aside aliases: they fit as well, but swing between the points."""
    rounding = 1e-24 * dot(problem.y, problem.y / problem.y_variance)
    good = found.chi2 <= found.chi2.min() * (1 + 4 / len(problem.x)) + rounding
    if problem.model.formula.calls("sin", "cos", "tan"):
        slope = np.nan_to_num(problem.model.slope(found.theta, problem.x)[1])
        swing = dot(slope, slope)
        good &= ~(swing > 1.2 * swing[good].min())
        # Nor a delay or an angle that is many turns away.
        columns = problem.model.gradient(found.theta, problem.x)[1]
        leverage = np.nan_to_num([dot(c, c) for c in columns] * found.theta**2).sum(axis=0)
        good &= ~(leverage > 2 * leverage[good].min())
    return found.theta[:, [np.argmin(np.where(good, found.chi2, np.inf))]]


def _conventional(model: Model, theta: Array, x: Array, given: Mapping[str, float]) -> Array:
    """Of the ways to write the same curve, the one with the signs given, or else positive, and
    with its phases within half a turn.
    """
    curve = model.value(theta, x)

    def same(trials: Array) -> Array:
        close: Array = abs(model.value(trials, x) - curve).max(axis=0) <= 1e-8 * np.ptp(curve)
        return close

    signs = np.array([[np.copysign(1, given.get(name, 1))] for name in model.names])
    turns, choices = _turns(model), []
    for name, value, turn in zip(model.names, theta[:, 0], turns, strict=True):
        if turn:
            angles = np.array([value, -value, value + turn / 2, turn / 2 - value])
            lowest = given.get(name, 0.0) - turn / 2
            choices.append(list((angles - lowest) % turn + lowest))
        else:
            choices.append([value, -value])
    if np.prod([len(choice) for choice in choices]) * len(x) > 2e6:
        return theta
    trials = np.array(list(product(*choices))).T
    cost = np.where(turns, 0, 2)  # a negative frequency is odder than a negative amplitude
    cost[model.linear] = 1
    unusual = np.where(same(trials), cost @ (trials * signs < 0), np.inf)
    return trials[:, [np.argmin(unusual)]] if np.isfinite(unusual).any() else theta


def _turns(model: Model) -> Array:
    """A whole turn, in radians or degrees, for each parameter that is a phase; 0 for the others."""
    theta, x = np.linspace(0.7, 1.3, len(model.names))[:, None], np.array([[0.37], [0.83], [1.91]])

    def unchanged(shift: float) -> Array:
        moved = model.value(theta + np.eye(len(theta)) * shift, x)
        return np.asarray(np.isclose(moved, model.value(theta, x), 1e-10, 0).all(axis=0))

    return np.select([unchanged(1), unchanged(2 * np.pi), unchanged(360)], [0, 2 * np.pi, 360], 0)
