"""A quantity's further sources and corrections, applied to all the points of a fit at once."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..effect_facts import Statement
from ..effects import Effects
from ..evaluation import Evaluation
from ..interval import Floats
from ..loading import correct_loading
from ..statements import apply_statements, source_terms
from ..uncertain import Source, Uncertain
from .shared import persistent
from .types import Points

# The step and the range of each scale, with the share of each point's readings taken on it.
Scales = Sequence[tuple[float | None, float | None, Floats]]


def corrected(
    name: str, points: Points, effects: Effects, scales: Scales, *, independent: bool
) -> Points:
    """In the order of `apply_effects`. A correction's error is one that all the points share."""
    values, variance, shared = points.values, points.own_variance, dict(points.shared)
    for source, u in _stated(effects.sources, values, scales, f"{effects.key}/source").items():
        variance = variance + u**2  # a contact may be the same at each point, and a pointing not
        if not independent:
            shared |= persistent(source.key, source.label, source.law, u)
    if certificate := effects.certificate:
        shared |= _stated(certificate.statements, values, scales, f"{effects.key}/certificate")
        values = values + certificate.value
    law = "normal" if effects.sources else points.law
    points = Points(values, np.sqrt(variance) if variance.any() else None, shared, law=law)
    ones = np.ones(len(values))
    if offset := effects.offset:
        points = _moved(points, points.values - offset.value, ones, "offset", offset, -ones)
    if gain := effects.gain:
        after = points.values / gain.value
        points = _moved(points, after, ones / gain.value, "gain", gain, -after / gain.value)
    if (meter := effects.loading) and effects.unit:
        highest = Evaluation(name, effects.unit, Uncertain(float(points.values.max())))
        correct_loading(highest, meter)  # refuses a value that is not below the voltmeter's
        r_v = meter.estimate.scaled(meter.unit.factor_to(effects.unit))
        ratio = r_v.value / (r_v.value - points.values)
        points = _moved(
            points, points.values * ratio, ratio**2, "loading", r_v, -((ratio - 1) ** 2)
        )
    return points


def _stated(
    statements: Sequence[Statement], values: Floats, scales: Scales, key: str
) -> dict[Source, Floats]:
    found: dict[Source, Floats] = {}
    for step, span, share in scales if statements else ():
        largest = float(np.abs(values[share > 0]).max())
        known = apply_statements(statements, largest, step, span)
        at_zero, at_one = (
            source_terms([replace(one, magnitude=size) for one in known], key) for size in (0, 1)
        )
        for source, u in at_one.items():
            fixed = at_zero.get(source, 0.0)
            found[source] = found.get(source, 0.0) + share * (fixed + (u - fixed) * np.abs(values))
    return found


def _moved(
    points: Points, after: Floats, slope: Floats, kind: str, error: Uncertain, by_error: Floats
) -> Points:
    shared = {source: effect * slope for source, effect in points.shared.items()}
    shared |= {replace(source, label=kind): u * by_error for source, u in error.terms.items()}
    return Points(after, None if points.u is None else points.u * slope, shared, law=points.law)
