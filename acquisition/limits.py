"""The accuracy that applies to stored readings."""

from dataclasses import replace

import numpy as np

from ..analysis.blocks import blocks
from ..analysis.interval import Floats
from ..analysis.type_b import Limit
from ..config.bench import Measured
from ..config.specification import display_only, specify
from ..vocabulary.accuracy import Accuracy, Specification
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.reading import Scale
from .store.readings import to_datetime
from .store.runs import Run


def limits_of(
    run: Run, quantity: Measured, values: Floats, numbers: Floats | None, scales: dict[int, Scale]
) -> list[Limit]:
    """One for each scale that a usable reading was taken on."""
    if numbers is None:
        size = sum(float(np.abs(values[span]).sum()) for span in blocks(len(values)))
        totals = {0: (len(values), float(values.sum()), size)}
    else:
        which = numbers.astype(np.intp)
        sums = (np.bincount(which, weights) for weights in (None, values, np.abs(values)))
        totals = {i: row for i, row in enumerate(zip(*sums, strict=True)) if row[0]}
    scope = run.instruments[quantity.instrument].model.kind == "oscilloscope"
    limits = []
    for number, (count, total, size) in totals.items():
        scale, magnitude = scales[number], float(size / count)
        k = 1.0 if scale.u and not quantity.accuracy else quantity.accuracy_k
        limits.append(
            Limit(
                count=int(count),
                mean=float(total / count),
                magnitude=magnitude,
                range=scale.range,
                resolution=scale.resolution,
                specification=specification(run, quantity, scale, magnitude),
                law="normal" if k else "rect",
                k=k or 1.0,
                timed=scope and quantity.unit != "V",
                gain=gain_key(run, quantity, scale),
            )
        )
    return limits


def at_point(run: Run, name: str, part: int) -> Measured:
    """The quantity, with the frequency that a sweep gave it: an AC accuracy depends on it."""
    quantity, sweep = run.bench.measured[name], run.bench.sweep
    if not sweep or not part or quantity.conditions.frequency:
        return quantity
    hertz = sweep.settings(sweep.values[part - 1]).get("frequency")
    return replace(quantity, conditions=replace(quantity.conditions, frequency=hertz))


def specification(run: Run, quantity: Measured, scale: Scale, reading: float) -> Specification:
    model, given = run.instruments[quantity.instrument].model, quantity.accuracy
    if scale.u and not given:
        return Specification(Accuracy(absolute=scale.u), "user")
    if given and (scale.range or not given.of_range) and (scale.resolution or not given.digits):
        if not given.limit(reading, scale.range, scale.resolution) and scale.resolution:
            return display_only(_("The accuracy given is zero for a reading of zero."))
        return Specification(given, "user")
    conditions = replace(quantity.conditions, on=to_datetime(run.started).date())
    found = specify(model, quantity.setup.function, scale, reading, conditions)
    if found.status == "missing" and not scale.resolution:
        found = replace(found, accuracy=Accuracy())  # not even a step to count
    if given:
        message = _(
            "The accuracy given for {name} was NOT used: it needs a range or a digit that this "
            'instrument does not report. Write that term with its unit, as in "0.1% + 2 mV".',
            name=quantity.name,
        )
        found = replace(found, notices=(Notice("accuracy-unusable", message), *found.notices))
    return found


def gain_key(run: Run, quantity: Measured, scale: Scale) -> str:
    """Readings with the same key share one gain error."""
    return f"{_meter(run, quantity.instrument)}|{quantity.setup.function}|{scale.range}"


def _meter(run: Run, instrument: str) -> str:
    """What tells that two series, even of different runs, were read on the same meter."""
    identity, model = run.instruments[instrument]
    serial = [*identity.split(","), "", "", ""][2].strip()
    if serial.strip("0"):
        return f"{model.id}|{serial}"
    # With no serial number, nothing proves it: the same port may hold another meter tomorrow.
    return f"{run.uid}|{instrument}"
