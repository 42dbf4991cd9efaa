"""A swept run's results: its points, and the fit that its bench asks for."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..acquisition.flags import flag_notices, no_usable_reading
from ..acquisition.formulas import Findings, check_bench
from ..acquisition.points import Dataset
from ..acquisition.results import evaluate_parts
from ..acquisition.store.exclusions import excluded
from ..acquisition.store.readings import iso_time, series_of
from ..acquisition.store.runs import Run
from ..config.bench import Bench, Method
from ..config.sweep import FitWish, Sweep
from ..publishing.parts import PartResults
from ..publishing.results import Results
from ..vocabulary.errors import InputError, MesurageError
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit
from ..vocabulary.writing import Style, choose_style
from .fit import fit_as_wished
from .fit_axes import request
from .fit_equation import choose_axes, model_of, read_equation
from .fit_outputs import assignments, quantity_in
from .fit_sources import Supply, bench_columns, run_supply
from .fit_units import infer_units


def check_fit(bench: Bench, wish: FitWish) -> None:
    """Find the mistakes of a [fit] before any instrument is touched."""
    section, units = wish.section, check_bench(bench)
    supply = Supply(bench_columns(bench), lambda _names: Dataset({}, np.arange(0)), bench.derived)
    with section.at("x"):
        x = request(wish.x or supply.names[0], (), supply).name
    with section.at("y"):
        y = request(wish.y, (), supply).name
    with section.at("equation"):
        equation = read_equation(wish.equation)
        choose_axes(equation, supply.names, x, y)
        x_unit, y_unit = (units[name].symbol if name in units else "" for name in (x, y))
        formula, variable = model_of(equation, x, y, y_unit)
        found, homogeneous = infer_units(formula, variable, x_unit, y_unit)
    names = [name for name in formula.names if name != variable]
    for key, given in (("start", wish.start), ("reference", wish.reference)):
        with section.at(key):
            for name, text in assignments(given, names, key).items():
                if homogeneous and found.get(name, Unit()).symbol:
                    quantity_in(text, found[name], name)


def sweep_results(
    run: Run,
    sweep: Sweep,
    style: Style,
    method: Method,
    notices: Sequence[Notice],
    details: Mapping[str, Any],
) -> Results:
    parts = evaluate_parts(run, rules=style.rules, independent=method.independent)
    points = [
        PartResults(number, iso_time(time), found, style)
        for number, time, found in parts
        if any(one.series and one.name != sweep.name for one in found)
    ]
    results = Results([], style, run=run.id, title=run.title, simulated=run.simulated)
    if run.bench.fit and points:
        try:
            supply = run_supply(run, method.independent)
            results = fit_as_wished(supply, run.bench.fit, style, method)
        except MesurageError as error:  # the points are worth having all the same
            results.warnings.append(Notice("no-fit", _("No fit: {problem}", problem=error)))
    own = [
        *notices,
        *_left_out(run),
        *_unfinished(run, sweep, len(points)),
        *_doubts(points, sweep),
    ]
    results.warnings = list(dict.fromkeys([*own, *results.warnings]))
    results.points = points
    described = {"name": sweep.name, "set": sweep.setting, "unit": sweep.unit}
    results.details = {**details, "sweep": described | {"values": list(sweep.values)}}
    return results


def fitted_parameters(run: Run, otherwise: Findings, independent: bool) -> Findings:
    """What a later calculation can take from a swept run."""
    if not run.bench.fit:
        return otherwise
    method = Method(independent or run.bench.method.independent)
    supply = run_supply(run, method.independent)
    try:
        results = fit_as_wished(supply, run.bench.fit, choose_style(), method)
    except InputError as error:
        return Findings([], [Notice("no-fit", str(error))])
    return Findings([result.evaluation for result in results], results.warnings)


def _left_out(run: Run) -> Iterator[Notice]:
    for series in series_of(run):
        flagged = series.flagged(0, count := series.count())
        if used := count - flagged.total():
            yield from flag_notices(series.name, flagged, used)
        else:
            yield no_usable_reading(run.bench.measured[series.name], flagged, 0)
        for reason, n in Counter(excluded(series).values()).items():
            message = _(
                "Readings of {name} excluded: {n}. Reason: {reason}",
                name=series.name,
                n=n,
                reason=reason,
            )
            yield Notice("readings-excluded", message)


def _unfinished(run: Run, sweep: Sweep, done: int) -> Iterator[Notice]:
    if run.state in ("stopped", "failed"):
        message = _(
            "The sweep ended early, with {done} of its {count} points. Go on with --resume.",
            done=done,
            count=len(sweep.values),
        )
        yield Notice("sweep-unfinished", message)


def _doubts(points: Sequence[PartResults], sweep: Sweep) -> Iterator[Notice]:
    """What is doubtful in the meters' accuracies, on which the table rests."""
    for one in (one for point in points for one in point.evaluations if one.name != sweep.name):
        for limit in one.series.limits if one.series else ():
            yield from limit.specification.notices
