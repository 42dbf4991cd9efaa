"""What is refused before a fit begins."""

import math
from collections.abc import Mapping

import numpy as np

from ...vocabulary.errors import InputError, quote, suggest
from ...vocabulary.language import _
from ..formula.tree import Formula
from .model import Array, Model, parameter_names
from .types import Points

MAX_PARAMETERS = 20
MAX_CELLS = 10_000_000  # points times parameters
MAX_CORRELATED = 500  # points with a full covariance matrix


def checked_model(formula: Formula, variable: str, start: Mapping[str, float]) -> Model:
    if variable not in formula.names:
        raise InputError(
            _(
                "The equation {text} does not use {variable}. Write it with that name, as in "
                "a*{variable} + b.",
                text=quote(formula.text),
                variable=variable,
            )
        )
    names = tuple(parameter_names(formula, variable, start))
    for name, value in start.items():
        if name not in names:
            problem = _("{name} is not a parameter of the equation.", name=quote(name))
            raise InputError(f"{problem} {suggest(name, names)}")
        if not math.isfinite(value):
            raise InputError(_("Give the parameter {name} a finite value.", name=name))
    if not 1 <= len(names) <= MAX_PARAMETERS:
        raise InputError(
            _(
                "An equation needs 1 to {limit} parameters to fit; this one has {count}.",
                limit=MAX_PARAMETERS,
                count=len(names),
            )
        )
    return Model(formula, variable, names)


def checked_points(points: Points, numbers: Array) -> Points:
    """The same points, as arrays of floats."""
    count = len(numbers)
    values = np.asarray(points.values, dtype=float)
    u = None if points.u is None else np.asarray(points.u, dtype=float)
    shared = {source: np.asarray(effect, dtype=float) for source, effect in points.shared.items()}
    for column in (values, *shared.values(), *([] if u is None else [u])):
        if column.shape != (count,):
            raise InputError(_("Give as many x, y and uncertainties as there are points."))
        if not (usable := abs(column) < 1e100).all():
            raise InputError(
                _(
                    "Point {number} holds a value that is missing or too large. Correct or remove "
                    "it.",
                    number=numbers[np.argmin(usable)],
                )
            )
    if u is not None and (u < 0).any():
        raise InputError(
            _(
                "Point {number} has a negative uncertainty. Correct it.",
                number=numbers[np.argmin(u)],
            )
        )
    matrix = None if points.covariance is None else np.asarray(points.covariance, dtype=float)
    if matrix is not None and (count > MAX_CORRELATED or not _is_covariance(matrix, count)):
        raise InputError(
            _(
                "A covariance matrix must be symmetric and positive, with one row for each point "
                "and {limit} rows at most.",
                limit=MAX_CORRELATED,
            )
        )
    return Points(values, u, shared, matrix, points.law)


def check_enough(model: Model, x: Points, scaled: bool) -> None:
    count, size = len(x.values), len(model.names)
    if count < size + scaled:
        raise InputError(
            _(
                "Too few points: this fit needs at least {needed}, and has {count}. Add points, "
                "or use an equation with fewer parameters.",
                needed=size + scaled,
                count=count,
            )
        )
    if count * size > MAX_CELLS:
        raise InputError(
            _(
                "This equation can be fitted to {limit} points at most. Keep fewer points.",
                limit=MAX_CELLS // size,
            )
        )
    if size > 1 and not np.ptp(x.values):
        raise InputError(
            _(
                "Every point has the same {variable}. Measure at different values, or check the "
                "choice of column.",
                variable=model.variable,
            )
        )


def _is_covariance(matrix: Array, count: int) -> bool:
    if matrix.shape != (count, count) or not np.isfinite(matrix).all():
        return False
    noise = 1e-10 * abs(matrix).max(initial=0)
    symmetric = abs(matrix - matrix.T).max(initial=0) <= noise
    return bool(symmetric and np.linalg.eigvalsh(matrix).min(initial=0) >= -noise)
