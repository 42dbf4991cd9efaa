"""Quick ways to refit a straight line whose x are uncertain too, for many draws at once."""

from collections.abc import Callable

import numpy as np

from .algebra import dot
from .model import Array, Model
from .problem import Problem

Refit = Callable[[Array, Array], Array]  # from the errors in x and y to the parameters

_STEPS = 12
_SETTLED = 1e-4  # of the slope's standard uncertainty


class _Line:
    """Between the parameters, however the equation is written, and an intercept and a slope."""

    def __init__(self, model: Model) -> None:
        base, columns = model.gradient(np.zeros(2), np.array([0.0, 1.0]))
        self._matrix = np.array([[c[0], c[1] - c[0]] for c in columns]).T
        self._inverse = np.linalg.inv(self._matrix)
        self._offset = np.array([[base[0]], [base[1] - base[0]]])

    def slope(self, theta: Array) -> float:
        return float((self._matrix @ theta + self._offset)[1, 0])

    def parameters(self, intercept: Array, slope: Array) -> Array:
        theta: Array = self._inverse @ (np.stack([intercept, slope]) - self._offset)
        return theta


def deming(problem: Problem, ratio: float) -> Refit:
    """A line has a closed form when u²(x)/u²(y) is the same `ratio` at every point."""
    weights = 1 / problem.y_variance[:, 0]
    weights /= weights.sum()
    line, centre_x, centre_y = _Line(problem.model), weights @ problem.x, weights @ problem.y

    def refit(dx: Array, dy: Array) -> Array:
        x, y = dx + (problem.x - centre_x), dy + (problem.y - centre_y)
        mean_x, mean_y = weights @ x, weights @ y
        xy = weights @ (x * y) - mean_x * mean_y
        gap = weights @ (x * x) - mean_x**2 - ratio * (weights @ (y * y) - mean_y**2)
        far = abs(gap) + np.sqrt(gap**2 + 4 * ratio * xy**2)
        slope = np.where(gap > 0, 2 * xy / far, far / (2 * ratio * xy))
        return line.parameters(centre_y + mean_y - slope * (centre_x + mean_x), slope)

    return refit


def york(problem: Problem, x_variance: Array, theta: Array, otherwise: Refit) -> Refit:
    """York's iteration (Am. J. Phys. 72, 2004), and `otherwise` for the draws that it leaves."""
    line = _Line(problem.model)
    variances = np.stack([problem.y_variance[:, 0], x_variance], axis=1)

    def refit(dx: Array, dy: Array) -> Array:
        x, y = problem.x + dx, problem.y + dy
        slope = np.full(x.shape[1], line.slope(theta))
        centre_x = centre_y = 0.0
        for _step in range(_STEPS):
            weights = 1 / (variances @ np.stack([np.ones_like(slope), slope**2]))
            total = weights.sum(axis=0)
            mean_x, mean_y = dot(weights, x) / total, dot(weights, y) / total
            x -= mean_x
            y -= mean_y
            centre_x, centre_y = centre_x + mean_x, centre_y + mean_y
            pulls = weights * (y - slope * x)
            spread = np.einsum("ij,ij,ij->j", weights, x, x)
            step = (dot(pulls, x) + slope * (x_variance @ pulls**2)) / spread
            slope += step
            settled = step**2 * spread < _SETTLED**2
            if settled.all():
                break
        found = line.parameters(centre_y - slope * centre_x, slope)
        if not settled.all():
            found[:, ~settled] = otherwise(dx[:, ~settled], dy[:, ~settled])
        return found

    return refit
