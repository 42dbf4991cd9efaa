"""A stored run becomes the points of a fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analysis.effects import apply_effects
from ..analysis.fitting.types import Points
from ..analysis.typed import parse_quantity
from ..config.bench import Derived, Typed
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from .formulas import effects_of
from .point_errors import Readings, means_by, measured_points
from .store.exclusions import excluded
from .store.readings import Series
from .store.runs import Run

TIME = "time"


@dataclass(frozen=True)
class Variable:
    """A quantity at each point."""

    name: str
    unit: str
    points: Points
    step: float | None = None  # the weight of the last digit typed
    origin: str = ""  # where its uncertainty comes from, as a sentence


class Dataset(NamedTuple):
    variables: dict[str, Variable]
    numbers: NDArray[np.intp]  # what a person calls each point: its row, round or part
    notices: tuple[Notice, ...] = ()


def run_points(run: Run, names: Sequence[str], *, independent: bool = False) -> Dataset:
    """Readings paired by round; in a run made of parts, the mean of each part."""
    measured = [name for name in names if name in run.bench.measured]
    if not measured:
        raise InputError(_("A fit needs a measured quantity. Name one with --y."))
    if len({run.bench.measured[name].every for name in measured}) > 1:
        raise InputError(
            _(
                "{names} were not read at the same pace, so their readings cannot be paired. "
                "Fit one of them with --x time.",
                names=", ".join(measured),
            )
        )
    series = {name: Series(run, name) for name in measured}
    counts = {name: one.count() for name, one in series.items()}
    readings = {name: _usable(one, counts[name]) for name, one in series.items()}
    by = "part" if any(one["part"].any() for one in readings.values()) else "round"
    keys = reduce(np.intersect1d, (np.unique(one[by]) for one in readings.values()))
    variables, notices = {}, []
    for name, every in readings.items():
        kept = _only(every, np.isin(every[by], keys))
        point = np.searchsorted(keys, kept[by])
        variables[name], doubts = _variable(run, series[name], kept, point, independent)
        notices += [*doubts, *_left_out(name, counts[name], len(point))]
        if TIME in names and TIME not in measured:
            seconds = means_by(point, (kept["time"] - run.started) / 1e6)
            origin = _("Counted from the start of the run, and taken as exact.")
            variables[TIME] = Variable(TIME, "s", Points(seconds), origin=origin)
    for typed in (run.bench.typed[name] for name in names if name in run.bench.typed):
        variables[typed.name] = _constant(run, typed, len(keys))
    numbers = keys.astype(np.intp) if by == "part" else kept["number"].astype(np.intp)
    return Dataset(variables, numbers, tuple(dict.fromkeys(notices)))


def _constant(run: Run, quantity: Typed, count: int) -> Variable:
    found = parse_quantity(quantity.value, quantity.name, key=f"{run.uid}/{quantity.name}/typed")
    effects = effects_of(quantity.section, found.unit, f"{run.uid}/{quantity.name}")
    found = apply_effects(found, effects)
    shared = {source: np.full(count, effect) for source, effect in found.estimate.terms.items()}
    points = Points(np.full(count, found.estimate.value), None, shared)
    origin = _("One typed value, whose error all the points share.")
    return Variable(quantity.name, found.unit.symbol, points, origin=origin)


def _usable(series: Series, count: int) -> Readings:
    readings = series.usable(["number", "round", "part", "time", "value", "scale"], 0, count)
    return _only(readings, ~np.isin(readings["number"], list(excluded(series))))


def _only(readings: Readings, kept: NDArray[np.bool_]) -> Readings:
    return {name: column[kept] for name, column in readings.items()}


def _variable(
    run: Run, series: Series, readings: Readings, point: NDArray[np.intp], independent: bool
) -> tuple[Variable, list[Notice]]:
    if is_setting := bool(run.bench.sweep and run.bench.sweep.name == series.name):
        point, first = np.unique(point, return_index=True)  # its rounds only repeat it
        readings = {name: column[first] for name, column in readings.items()}
    points, origin, notices = measured_points(run, series, readings, point, independent)
    if is_setting:
        origin = _("The value that the source was set to, with the accuracy of that setting.")
    return Variable(series.name, series.unit, points, origin=origin), notices


def uncorrected(quantity: Derived) -> list[Notice]:
    message = _(
        "The correction and the further sources of {name} are NOT in this fit, which takes the "
        "readings as they are.",
        name=quantity.name,
    )
    has_effects = {"correction", "sources"} & {*quantity.section.data}
    return [Notice("effects-not-applied", message)] if has_effects else []


def _left_out(name: str, count: int, used: int) -> list[Notice]:
    message = _(
        "{n} of the {count} readings of {name} are not in the fit: flagged, missing, excluded or "
        "unpaired.",
        n=count - used,
        count=count,
        name=name,
    )
    return [Notice("points-left-out", message)] if used < count else []
