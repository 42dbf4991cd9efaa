"""Fit any equation to points, and judge it by its residuals."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ..formula.tree import Formula
from ..uncertain import Source, Uncertain
from . import residuals as judge
from .calibration import Calibration
from .checks import check_enough, checked_model, checked_points
from .model import Array, Model
from .optimum import Optimum, find_optimum
from .shared import shared_variance
from .types import Fit, Points

_NONE: Mapping[str, float] = MappingProxyType({})


@np.errstate(all="ignore")
def fit_curve(
    formula: Formula,
    variable: str,
    x: Points,
    y: Points,
    *,
    start: Mapping[str, float] = _NONE,
    numbers: Array | None = None,
    key: str,
) -> Fit:
    """`key` is the identity of this fit's own sources; `numbers` name the points in messages.

    The points' own uncertainties give the weights. Shared errors do not average out: they move all
    the points together, and are carried through to the parameters.
    """
    model = checked_model(formula, variable, start)
    numbers = np.arange(1, len(x.values) + 1) if numbers is None else numbers
    x, y = checked_points(x, numbers), checked_points(y, numbers)
    scaled = not (x.own_variance.any() or y.own_variance.any())
    check_enough(model, x, scaled)
    best = find_optimum(model, x, y, start, numbers)

    dof = len(x.values) - len(model.names)
    residuals = _residuals(model, best, x, y)
    scatter = math.sqrt(residuals @ residuals / dof) if dof else 0.0
    slope = model.slope(best.theta, best.local.x[:, 0])[1].astype(float)
    shared = _along_y(x, y, slope)
    own = _own_sources(key, len(model.names), dof, scaled)
    parameters = _parameters(best, own, scatter if scaled else 1.0, shared)

    carried = np.where(x.own_variance > 0, slope**2 * x.own_variance, 0.0)
    stated = np.sqrt(y.own_variance + carried + shared_variance(shared))
    residual_u = np.where(stated > 0, stated, scatter)
    normalised = np.where(residual_u > 0, residuals / residual_u, 0.0)
    judged = bool(stated.any())
    weighted = best.local.residuals[:, 0].astype(float) if residuals.any() else residuals
    chi2 = float(np.sum((normalised if scaled and judged else weighted) ** 2))
    basis = [q[:, 0].astype(float) for q in best.factors.q]
    weights = best.local.weights(np.ones((len(residuals), 1)))[:, 0].astype(float)
    on_curve = best.local.x[:, 0].astype(float)
    trend = bool(weighted.any()) and judge.has_trend(on_curve, weighted, weights, basis)
    errors = {source: weights * effect for source, effect in shared.items()}
    excused = trend and judge.within_accuracy(weighted, errors, basis)
    trend = trend and not excused
    strays = (
        judge.strays_of_known(normalised) if judged else judge.strays_of_scatter(residuals, basis)
    )
    valid = bool((abs(normalised) < 2).all()) if judged and dof else None
    span = float(x.values.min()), float(x.values.max())
    fit = Fit(
        formula=formula,
        variable=variable,
        x=x,
        y=y,
        parameters=dict(zip(model.names, parameters, strict=True)),
        scaled=scaled,
        scatter=scatter,
        chi2=chi2,
        dof=dof,
        chi2_probability=judge.chi2_probability(chi2, dof) if dof and not scaled else None,
        r2=judge.determination(y.values, residuals),
        residuals=residuals,
        normalised_residuals=normalised,
        residual_u=residual_u,
        trend=trend,
        slight_trend=excused,
        valid=False if trend else valid,
        expected_beyond_2=judge.BEYOND_2 * len(residuals),
        strays=tuple(strays.tolist()),
        notices=(),
        calibration=Calibration(model, parameters, span),
    )
    return replace(fit, notices=tuple(_notices(fit)))


def _residuals(model: Model, best: Optimum, x: Points, y: Points) -> Array:
    """Zero when they are only the rounding of the data, which is no scatter and no trend."""
    value, slope = model.slope(best.theta, x.values.astype(best.theta.dtype))
    residuals: Array = (y.values - value).astype(float)
    size = float(np.max(abs(y.values) + np.nan_to_num(abs(slope * x.values), posinf=0.0)))
    local = best.local
    exact = abs(residuals).max() <= 1e-15 * size or np.sum(local.residuals**2) <= local.rounding[0]
    return np.zeros_like(residuals) if exact else residuals


def _along_y(x: Points, y: Points, slope: Array) -> dict[Source, Array]:
    """Each shared error as a shift of y. A gain common to both axes cancels here."""
    shared = dict(y.shared)
    for source, effect in x.shared.items():
        on_y = shared.get(source, np.zeros_like(effect))
        net = on_y - np.where(effect == 0, 0.0, slope * effect)
        shared[source] = np.where(abs(net) < 1e-14 * abs(on_y), 0.0, net)
    return shared


def _own_sources(key: str, count: int, dof: int, scaled: bool) -> list[Source]:
    """A common cause of weight 0 makes them one term, of N − p degrees of freedom, in any sum."""
    label = _("scatter about the fitted curve") if scaled else _("uncertainty of the fitted points")
    kind = "A" if scaled else "B"
    return [
        Source(f"{key}/{index}", label, kind, dof=dof or math.inf, shared={key: 0.0})
        for index in range(count)
    ]


def _parameters(
    best: Optimum, own: list[Source], scale: float, shared: Mapping[Source, Array]
) -> tuple[Uncertain, ...]:
    effects = dict(zip(own, best.root.T * scale, strict=True))
    if shared:
        response = best.response
        for source, effect in shared.items():
            # What another parameter takes up whole leaves only rounding, which is no source.
            moved, reach = response @ effect, abs(response) @ abs(effect)
            effects[source] = np.where(abs(moved) < 1e-10 * reach, 0.0, moved)
    return tuple(
        Uncertain(float(value), {s: float(effect[i]) for s, effect in effects.items() if effect[i]})
        for i, value in enumerate(best.theta)
    )


def _notices(fit: Fit) -> Iterator[Notice]:
    if not fit.dof:
        message = _("With as many parameters as points, nothing tests the model. Add more points.")
        yield Notice("model-untested", message)
    elif fit.scaled and not fit.scatter and not all(x.u for x in fit.parameters.values()):
        message = _(
            "The points lie exactly on the curve, so their scatter says nothing of the "
            "uncertainty. Give the uncertainty of each point."
        )
        yield Notice("no-scatter", message)
    if fit.chi2_probability is not None and fit.chi2_probability < 0.001:
        message = _(
            "The points scatter more than their own uncertainties allow, so those of the "
            "parameters may be too small. Check the model and the uncertainties."
        )
        yield Notice("excess-scatter", message)
