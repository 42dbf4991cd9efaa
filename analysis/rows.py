"""First-order propagation for every row of a table at once."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..vocabulary.units import Unit
from .curvature import NOTABLE
from .evaluation import Evaluation
from .formula.dimensions import result_unit
from .formula.numeric import differentiate
from .formula.tree import Formula
from .interval import Floats
from .propagation import in_order
from .uncertain import correlation


class Rows(NamedTuple):
    """A quantity on each row. Both numbers are NaN where it has no value."""

    unit: Unit
    values: Floats
    u: Floats


class Propagated(NamedTuple):
    rows: Rows
    curved: NDArray[np.bool_]  # where first order cannot be trusted


def propagate_rows(
    formulas: Mapping[str, Formula],
    columns: Mapping[str, Rows],
    shared: Mapping[str, Evaluation],
    wanted: Mapping[str, str],
) -> dict[str, Propagated]:
    """The columns are independent of each other, and of the inputs that all rows share."""
    ordered = in_order(formulas)
    units = {key: x.unit for key, x in columns.items()} | {key: x.unit for key, x in shared.items()}
    given: dict[str, tuple[Any, Any]] = {key: (x.values, x.u) for key, x in columns.items()}
    given |= {key: (x.estimate.value, x.estimate.u) for key, x in shared.items()}
    values = {key: x * units[key].scale + units[key].offset for key, (x, _u) in given.items()}
    spreads = {key: u * units[key].scale for key, (_x, u) in given.items() if np.any(u)}
    for name, formula in ordered.items():
        units[name] = result_unit(name, formula, units, wanted.get(name, ""))
    zeros, found = np.zeros(len(next(iter(columns.values())).values)), {}
    with np.errstate(all="ignore"):
        centre, slopes = _through(ordered, values, spreads)
        second = _second_order(ordered, values, spreads, centre)
        for name in formulas:
            parts = {
                key: np.where(spreads[key] == 0, 0.0, slope * spreads[key])
                for key, slope in slopes[name].items()
            }
            alone = np.sqrt(sum((part**2 for part in parts.values()), zeros))
            u = np.sqrt(np.maximum(alone**2 + _cross_terms(parts, shared), 0))
            value, unit = centre[name] + zeros, units[name]
            lost = np.where((np.abs(value) < 1e150) & (u < 1e150), 0.0, np.nan)
            straight = np.abs(second[name] - alone) <= NOTABLE * alone + 1e-12 * np.abs(value)
            rows = Rows(unit, (value - unit.offset) / unit.scale + lost, u / unit.scale + lost)
            found[name] = Propagated(rows, ~straight & (lost == 0))
    return found


def _through(
    formulas: Mapping[str, Formula], inputs: Mapping[str, Any], varying: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, dict[str, Any]]]:
    """Each result, and its slope for each of the inputs that vary."""
    values = dict(inputs)
    slopes: dict[str, dict[str, Any]] = {key: {key: 1.0} for key in varying}
    for name, formula in formulas.items():
        values[name], own = differentiate(formula.root, values, [k for k in slopes if slopes[k]])
        slopes[name] = {}
        for used, slope in own.items():
            for key, inner in slopes[used].items():
                slopes[name][key] = slopes[name].get(key, 0.0) + slope * inner
    return values, slopes


def _second_order(
    formulas: Mapping[str, Formula],
    inputs: Mapping[str, Any],
    spreads: Mapping[str, Any],
    centre: Mapping[str, Any],
) -> dict[str, Any]:
    """From differences over ±u, one input at a time."""
    variances: dict[str, Any] = dict.fromkeys(formulas, 0.0)
    for key, u in spreads.items():
        up, down = (_through(formulas, {**inputs, key: inputs[key] + d}, {})[0] for d in (u, -u))
        for name in formulas:
            bend = up[name] + down[name] - 2 * centre[name]
            variances[name] = variances[name] + (up[name] - down[name]) ** 2 / 4 + bend**2 / 2
    return {name: np.sqrt(variance) for name, variance in variances.items()}


def _cross_terms(parts: Mapping[str, Any], shared: Mapping[str, Evaluation]) -> Any:
    typed = {key: shared[key].estimate for key in parts if key in shared}
    return sum(
        parts[a] * parts[b] * r
        for a in typed
        for b in typed
        if a != b and (r := correlation(typed[a], typed[b]))
    )
