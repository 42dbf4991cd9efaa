"""A stored run becomes results. Only what the store holds is used, never today's catalogue."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..analysis.evaluation import Evaluation
from ..analysis.interval import Floats
from ..analysis.series import evaluate_series, link_rounds
from ..analysis.type_b import Limit
from ..config.bench import Measured
from ..config.specification import display_only, specify
from ..vocabulary.accuracy import Accuracy, Specification
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.reading import Scale, Status
from ..vocabulary.units import parse_unit
from .flags import flag_notices, no_usable_reading
from .formulas import derive
from .store.readings import Series
from .store.runs import Run


class Findings(NamedTuple):
    evaluations: list[Evaluation]
    notices: list[Notice]  # those that belong to no result


def evaluate_run(run: Run, *, strict: bool = False, last: int | None = None) -> Findings:
    """`last` keeps to the latest readings of each quantity."""
    measured, rounds, notices = {}, {}, []
    linked = len(run.series) > 1
    for name, quantity in run.bench.measured.items():
        series = Series(run, name)
        until = series.count()
        after = max(0, until - last) if last else 0
        scales, flagged = series.scales(), series.flagged(after, until)
        wanted = ["value", *["scale"] * (len(scales) > 1), *["round"] * linked]
        columns = series.usable(wanted, after, until)
        if not len(values := np.ascontiguousarray(columns["value"])):
            notices.append(no_usable_reading(quantity, flagged))
            continue
        evaluation = evaluate_series(
            name,
            parse_unit(series.unit),
            values,
            _limits(run, quantity, values, columns.get("scale"), scales),
            key=f"{run.uid}/{name}",
            left_out={status.value: n for status, n in flagged.items() if status != Status.GAP},
        )
        own = flag_notices(name, flagged, len(values))
        measured[name] = replace(evaluation, prefixed=True, notices=(*evaluation.notices, *own))
        rounds[name] = columns.get("round", values)
    _link(run, measured, rounds)
    evaluations, failures = derive(run.bench, measured, strict=strict)
    return Findings(evaluations, notices + failures)


def _link(run: Run, measured: dict[str, Evaluation], rounds: dict[str, Floats]) -> None:
    """Quantities with the same period were read in the same rounds."""
    together = defaultdict(list)
    for name in measured:
        together[run.bench.measured[name].every].append(name)
    for period, names in together.items():
        if len(names) > 1:
            group, key = [measured[name] for name in names], f"{run.uid}/rounds/{period}"
            linked = link_rounds(group, [rounds[name] for name in names], key)
            measured.update(zip(names, linked, strict=True))


def _limits(
    run: Run, quantity: Measured, values: Floats, numbers: Floats | None, scales: dict[int, Scale]
) -> list[Limit]:
    """One for each scale that a usable reading was taken on."""
    if numbers is None:
        totals = {0: (len(values), float(values.sum()), float(np.abs(values).sum()))}
    else:
        which = numbers.astype(np.intp)
        sums = (np.bincount(which, weights) for weights in (None, values, np.abs(values)))
        totals = {i: row for i, row in enumerate(zip(*sums, strict=True)) if row[0]}
    limits = []
    for number, (count, total, size) in totals.items():
        scale, magnitude = scales[number], float(size / count)
        limits.append(
            Limit(
                count=int(count),
                mean=float(total / count),
                magnitude=magnitude,
                range=scale.range,
                resolution=scale.resolution,
                specification=_specification(run, quantity, scale, magnitude),
                gain=f"{_meter(run, quantity.instrument)}|{quantity.setup.function}|{scale.range}",
            )
        )
    return limits


def _specification(run: Run, quantity: Measured, scale: Scale, reading: float) -> Specification:
    model, given = run.instruments[quantity.instrument].model, quantity.accuracy
    if given and (scale.range or not given.of_range) and (scale.resolution or not given.digits):
        if not given.limit(reading, scale.range, scale.resolution) and scale.resolution:
            return display_only(_("The accuracy given is zero for a reading of zero."))
        return Specification(given, "user")
    found = specify(model, quantity.setup.function, scale, reading, quantity.conditions)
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


def _meter(run: Run, instrument: str) -> str:
    """What tells that two series, even of different runs, were read on the same meter."""
    identity, model = run.instruments[instrument]
    serial = [*identity.split(","), "", "", ""][2].strip()
    if serial.strip("0"):
        return f"{model.id}|{serial}"
    # With no serial number, nothing proves it: the same port may hold another meter tomorrow.
    return f"{run.uid}|{instrument}"
