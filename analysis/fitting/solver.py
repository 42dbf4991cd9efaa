"""Levenberg–Marquardt on many fits at once. Each leaves the batch when it has converged."""

from typing import NamedTuple

import numpy as np

from .algebra import damped_step, dot, factorise
from .model import Array
from .problem import Problem


class Solution(NamedTuple):
    theta: Array
    chi2: Array  # infinite where the model cannot be computed
    converged: Array


class _State(NamedTuple):
    theta: Array
    chi2: Array
    rounding: Array
    r: Array
    z: Array

    def within(self, tolerance: float) -> Array:
        """Whether a full step would lower χ² by less than this share."""
        close: Array = dot(self.z, self.z) <= tolerance * self.chi2 + self.rounding
        return close & np.isfinite(self.chi2)


def minimise(
    problem: Problem, theta: Array, *, steps: int, tolerance: float, project: bool = False
) -> Solution:
    """With `project`, the linear parameters are solved for at each step (variable projection)."""
    state = _state(problem, theta.copy(), project)
    damping = np.full(theta.shape[1], 1e-2 if project else 0.0)
    scale = np.zeros_like(state.theta)
    for _step in range(steps):
        going = np.flatnonzero(
            ~state.within(tolerance) & np.isfinite(state.chi2) & (damping < 1e12)
        )
        if not going.size:
            break
        now = _State(*(part[..., going] for part in state))
        scale[:, going] = np.maximum(scale[:, going] / 2, np.sqrt(dot(now.r, now.r)))
        if project:
            scale[problem.model.linear] = 0
        step = damped_step(now.r, now.z, np.sqrt(damping[going]) * scale[:, going])
        trial = _state(problem.only(going), now.theta + step, project)
        # Near the minimum χ² is flat to rounding, and only the gradient still shows progress.
        level = trial.chi2 <= now.chi2 * (1 + 1e-14) + 2 * np.sqrt(now.chi2 * now.rounding)
        better = (trial.chi2 < now.chi2) | level & (dot(trial.z, trial.z) < dot(now.z, now.z))
        for part, new in zip(state, trial, strict=True):
            part[..., going[better]] = new[..., better]
        raised = np.where(damping[going] == 0, 1e-6, damping[going] * 6)
        damping[going] = np.where(better, damping[going] / 5, raised)
    return Solution(state.theta, state.chi2, state.within(max(tolerance, 1e-10)))


def _state(problem: Problem, theta: Array, project: bool) -> _State:
    if project:
        theta = problem.solve_linear(theta)[0]
    local = problem.linearise(theta)
    factors = factorise(local.columns, local.residuals)
    chi2 = dot(local.residuals, local.residuals)
    finite = np.isfinite(chi2 + local.rounding + factors.r.sum(axis=(0, 1)))
    return _State(theta, np.where(finite, chi2, np.inf), local.rounding, factors.r, factors.z)
