"""The uncertainty of a stored quantity at each point of a fit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis.fitting.corrected import corrected
from ..analysis.fitting.scatter import pooled_variances
from ..analysis.fitting.shared import persistent, zero_label
from ..analysis.fitting.types import Points
from ..analysis.interval import Floats
from ..analysis.type_b import Limit
from ..analysis.uncertain import DIVISORS, Source
from ..config.bench import Measured
from ..vocabulary.accuracy import Accuracy, Specification
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.reading import Scale
from ..vocabulary.units import parse_unit
from .formulas import effects_of
from .limits import at_point, limits_of
from .store.readings import Series
from .store.runs import Run

Readings = dict[str, NDArray[Any]]
Stretch = tuple[NDArray[np.bool_], Limit]

_STEP_ALONE = Specification(Accuracy(digits=0.5), "missing")


def means_by(point: NDArray[np.intp], values: NDArray[Any]) -> Floats:
    return np.bincount(point, values) / np.bincount(point)


def measured_points(
    run: Run, series: Series, readings: Readings, point: NDArray[np.intp], independent: bool
) -> tuple[Points, str, list[Notice]]:
    """`point` says which each reading belongs to. Also gives where their uncertainty comes from."""
    quantity = run.bench.measured[series.name]
    effects = effects_of(quantity.section, parse_unit(series.unit), f"{run.uid}/{series.name}")
    stretches = list(_stretches(run, series, readings))
    if effects.certificate:  # it takes the place of the data sheet
        bare: dict[str, Any] = {"specification": _STEP_ALONE, "law": "rect", "k": 1}
        stretches = [(here, replace(limit, **bare)) for here, limit in stretches]
    own, shared = _type_b(run, series, readings, point, stretches, independent)
    means, type_a = _type_a(readings["value"], point, stretches, independent)
    u = np.sqrt(own + type_a)
    rectangular = not type_a.any() and all(limit.law == "rect" for _here, limit in stretches)
    points = Points(means, u if u.any() else None, shared, law="rect" if rectangular else "normal")
    said = [_("Each reading has the accuracy of the range that it was taken on.")]
    if len(point) > len(means):
        said.append(_("Each point is a mean, with its type A uncertainty too."))
        if type_a.any() and not independent:
            said.append(_("Its s is pooled with those of its neighbours on the same range."))
    if any(type(source) is Source for source in shared):
        said.append(_("The percentage of the reading is one error, shared on each range."))
    if effects:
        scales = [(x.resolution, x.range, means_by(point, here)) for here, x in stretches]
        points = corrected(series.name, points, effects, scales, independent=independent)
        said.append(_("The bench's correction and further sources are applied."))
    notices = [notice for _here, limit in stretches for notice in limit.specification.notices]
    return points, " ".join(said), notices


def _type_a(
    values: Floats, point: NDArray[np.intp], stretches: list[Stretch], independent: bool
) -> tuple[Floats, Floats]:
    """The means, and their variances."""
    means, counts = means_by(point, values), np.bincount(point)
    variances = means_by(point, (values - means[point]) ** 2) / np.maximum(counts - 1, 1)
    if variances.any() and not independent:
        spans = np.zeros(len(means))
        for here, limit in stretches:
            spans[point[here]] = limit.range or 0.0
        for alike in (spans == span for span in np.unique(spans)):  # noise follows the range
            variances[alike] = pooled_variances(variances[alike], counts[alike])
    return means, variances


def _type_b(
    run: Run,
    series: Series,
    readings: Readings,
    point: NDArray[np.intp],
    stretches: list[Stretch],
    independent: bool,
) -> tuple[Floats, dict[Source, Floats]]:
    """Each point's own variance, and the errors that the points share."""
    values, known = readings["value"], series.scales()
    channel = _scope_channel(run, run.bench.measured[series.name])
    u_b, steps = np.zeros(len(values)), np.zeros(len(values))
    shared: dict[Source, Floats] = {}
    ranges: dict[tuple[str, str], NDArray[np.bool_]] = {}
    for here, limit in stretches:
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
            shared[source] = shared.get(source, 0.0) + means_by(point, gain)
    # Each point alone keeps u = Δ/√3: what the gain does not account for is its own.
    whole = means_by(point, u_b) ** 2
    own = whole - sum(effect**2 for effect in shared.values())
    own = np.where(own > 1e-12 * whole, own, 0.0)
    for (key, law), here in ranges.items():
        u = np.sqrt(own) * means_by(point, here)
        shared |= persistent(key, zero_label(series.name), law, u)
    return np.maximum(own, means_by(point, steps)), shared


def _with_range(scales: dict[int, Scale], span: float) -> list[int]:
    return [number for number, scale in scales.items() if scale.range == span]


def _scope_channel(run: Run, quantity: Measured) -> int | None:
    on_scope = run.instruments[quantity.instrument].model.kind == "oscilloscope"
    return quantity.setup.channel if on_scope and quantity.unit == "V" else None


def _stretches(run: Run, series: Series, readings: Readings) -> Iterator[Stretch]:
    """The readings that share an accuracy: those of one scale, and in a sweep of one point."""
    parts, known = readings["part"] * bool(run.bench.sweep), series.scales()
    for part in np.unique(parts):
        within = parts == part
        values, scales = readings["value"][within], readings["scale"][within]
        limits = limits_of(run, at_point(run, series.name, int(part)), values, scales, known)
        for number, limit in zip(np.unique(scales), limits, strict=True):
            yield within & (readings["scale"] == number), limit
