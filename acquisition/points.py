"""A stored run becomes the points of a fit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analysis.fitting.scatter import pooled_variances
from ..analysis.fitting.shared import persistent
from ..analysis.fitting.types import Points
from ..analysis.interval import Floats
from ..analysis.type_b import Limit
from ..analysis.typed import parse_quantity
from ..analysis.uncertain import DIVISORS, Source
from ..config.bench import Derived, Measured, Typed
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.reading import Scale
from .limits import at_point, limits_of
from .store.exclusions import excluded
from .store.readings import Series
from .store.runs import Run

TIME = "time"
Readings = dict[str, NDArray[Any]]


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
        notices += uncorrected(run.bench.measured[name])
        if TIME in names and TIME not in measured:
            seconds = _means(point, (kept["time"] - run.started) / 1e6)
            origin = _("Counted from the start of the run, and taken as exact.")
            variables[TIME] = Variable(TIME, "s", Points(seconds), origin=origin)
    for typed in (run.bench.typed[name] for name in names if name in run.bench.typed):
        variables[typed.name] = _constant(run, typed, len(keys))
        notices += uncorrected(typed)
    numbers = keys.astype(np.intp) if by == "part" else kept["number"].astype(np.intp)
    return Dataset(variables, numbers, tuple(dict.fromkeys(notices)))


def _constant(run: Run, quantity: Typed, count: int) -> Variable:
    found = parse_quantity(quantity.value, quantity.name, key=f"{run.uid}/{quantity.name}/typed")
    shared = {source: np.full(count, effect) for source, effect in found.estimate.terms.items()}
    points = Points(np.full(count, found.estimate.value), None, shared)
    origin = _("One typed value, whose error all the points share.")
    return Variable(quantity.name, found.unit.symbol, points, origin=origin)


def _usable(series: Series, count: int) -> Readings:
    readings = series.usable(["number", "round", "part", "time", "value", "scale"], 0, count)
    return _only(readings, ~np.isin(readings["number"], list(excluded(series))))


def _only(readings: Readings, kept: NDArray[np.bool_]) -> Readings:
    return {name: column[kept] for name, column in readings.items()}


def _means(point: NDArray[np.intp], values: Floats) -> Floats:
    return np.bincount(point, values) / np.bincount(point)


def _variable(
    run: Run, series: Series, readings: Readings, point: NDArray[np.intp], independent: bool
) -> tuple[Variable, list[Notice]]:
    if is_setting := bool(run.bench.sweep and run.bench.sweep.name == series.name):
        point, first = np.unique(point, return_index=True)  # its rounds only repeat it
        readings = {name: column[first] for name, column in readings.items()}
    values, limits = readings["value"], []
    channel = _scope_channel(run, run.bench.measured[series.name])
    u_b, steps, known = np.zeros(len(values)), np.zeros(len(values)), series.scales()
    shared: dict[Source, Floats] = {}
    ranges: dict[tuple[str, str], NDArray[np.bool_]] = {}
    for here, limit in _stretches(run, series, readings):
        limits.append(limit)
        accuracy, divisor = limit.specification.accuracy, DIVISORS[limit.law] * limit.k
        gain = np.where(here, accuracy.of_reading * values / divisor, 0.0)
        u_b += np.abs(gain) + here * accuracy.limit(0, limit.range, limit.resolution) / divisor
        key = limit.gain
        if channel and limit.range:
            # A scope states its gain error as a share of the screen, and each channel has its own.
            # The largest reading on that scale bears all of it, so that none averages out.
            key += f"|{channel}"
            peak = np.abs(values[np.isin(readings["scale"], _with_range(known, limit.range))]).max()
            gain += here * accuracy.of_range * limit.range * values / (peak or 1.0) / divisor
            steps += here * (limit.resolution or 0.0) ** 2 / 12
        if limit.specification.status != "missing" and not independent:
            ranges[key, limit.law] = ranges.get((key, limit.law), False) | here
        if gain.any() and not independent:
            source = Source(key, _("gain error of {name}", name=series.name), "B", limit.law)
            shared[source] = shared.get(source, 0.0) + _means(point, gain)
    means, counts = _means(point, values), np.bincount(point)
    type_a = _means(point, (values - means[point]) ** 2) / np.maximum(counts - 1, 1)
    if type_a.any() and not independent:
        spans = {number: scale.range or 0.0 for number, scale in known.items()}
        ends = np.zeros(len(means))
        ends[point] = [spans[number] for number in readings["scale"]]
        for alike in (ends == span for span in np.unique(ends)):  # noise follows the range
            type_a[alike] = pooled_variances(type_a[alike], counts[alike])
    # Each point alone keeps u = Δ/√3: what the gain does not account for is its own.
    whole = _means(point, u_b) ** 2
    own = whole - sum(effect**2 for effect in shared.values())
    rest = np.where(own > 1e-12 * whole, own, 0.0)
    own = np.sqrt(np.maximum(rest, _means(point, steps)) + type_a)
    origin = _origin(averaged=bool((counts > 1).any()), shared=bool(shared))
    for (key, law), here in ranges.items():
        u = np.sqrt(rest) * _means(point, here.astype(float))
        shared |= persistent(key, zero_label(series.name), law, u)
    rectangular = not type_a.any() and all(limit.law == "rect" for limit in limits)
    points = Points(
        means, own if own.any() else None, shared, law="rect" if rectangular else "normal"
    )
    if is_setting:
        origin = _("The value that the source was set to, with the accuracy of that setting.")
    notices = [notice for limit in limits for notice in limit.specification.notices]
    return Variable(series.name, series.unit, points, origin=origin), notices


def zero_label(name: str) -> str:
    return _("zero and linearity error of {name}", name=name)


def _with_range(scales: dict[int, Scale], span: float) -> list[int]:
    return [number for number, scale in scales.items() if scale.range == span]


def _scope_channel(run: Run, quantity: Measured) -> int | None:
    on_scope = run.instruments[quantity.instrument].model.kind == "oscilloscope"
    return quantity.setup.channel if on_scope and quantity.unit == "V" else None


def _stretches(
    run: Run, series: Series, readings: Readings
) -> Iterator[tuple[NDArray[np.bool_], Limit]]:
    """The readings that share an accuracy: those of one scale, and in a sweep of one point."""
    parts, known = readings["part"] * bool(run.bench.sweep), series.scales()
    for part in np.unique(parts):
        within = parts == part
        values, scales = readings["value"][within], readings["scale"][within]
        limits = limits_of(run, at_point(run, series.name, int(part)), values, scales, known)
        for number, limit in zip(np.unique(scales), limits, strict=True):
            yield within & (readings["scale"] == number), limit


def _origin(*, averaged: bool, shared: bool) -> str:
    sentences = [_("Each reading has the accuracy of the range that it was taken on.")]
    if averaged:
        sentences.append(_("Each point is a mean, with its type A uncertainty too."))
    if shared:
        sentences.append(_("The percentage of the reading is one error, shared on each range."))
    return " ".join(sentences)


def uncorrected(quantity: Measured | Derived | Typed) -> list[Notice]:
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
