"""A stored run becomes results. Only what the store holds is used, never today's catalogue."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..analysis.evaluation import Evaluation
from ..analysis.loading import loading_notice
from ..analysis.series import evaluate_series, link_rounds
from ..config.bench import Method
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.reading import Status
from ..vocabulary.units import parse_unit
from ..vocabulary.writing import CONVENTIONS, Convention
from .flags import flag_notices, no_usable_reading
from .formulas import Findings, derive
from .limits import at_point, limits_of
from .selection import Selection, select
from .store.readings import Series, series_of
from .store.runs import Run

FEW_GROUPS = 20  # from so many, their drift is measured as an autocorrelation instead


class Part(NamedTuple):
    number: int
    time: int  # of its first reading
    evaluations: list[Evaluation]


def evaluate_run(
    run: Run,
    *,
    rules: Convention = CONVENTIONS["gum"],
    method: Method | None = None,
    last: int | None = None,
    part: int | None = None,
) -> Findings:
    """`method` adds to the bench's own. `last` and `part` keep to some of the readings."""
    if run.bench.sweep and not part:
        message = _("Run {run} is a sweep, so a mean over it would mean nothing.", run=run.id)
        return Findings([], [Notice("swept", message)])
    more = [*["round"] * (len(run.series) > 1), *["part"] * bool(run.bench.schedule.group)]
    selections = [select(one, *_span(one, last, part), more) for one in series_of(run)]
    key = run.uid + (f"/part {part}" if part else "")
    method = run.bench.method | (method or Method())
    found = _evaluate_all(run, selections, key, rules, method, part or 0)
    return found._replace(evaluations=[_mind_loading(run, one) for one in found.evaluations])


def evaluate_parts(
    run: Run, *, rules: Convention, independent: bool = False, last: int | None = None
) -> list[Part]:
    """The results of each group or sweep point."""
    method = Method(independent or run.bench.method.independent)
    parts = defaultdict(list)
    for series in series_of(run):
        after, until = _span(series, last, None)
        if after and (cut := next(series.rows(after, after + 1))):
            after = series.span_of(cut.part)[0]  # never half of a group
        for number, selection in select(
            series, after, until, ("round", "part", "time", "number")
        ).parts():
            parts[number].append(selection)
    return [
        Part(
            number,
            int(min(one.columns["time"][0] for one in selections)),
            _evaluate_all(run, selections, f"{run.uid}/part {number}", rules, method, number)[0],
        )
        for number, selections in sorted(parts.items())
    ]


def _span(series: Series, last: int | None, part: int | None) -> tuple[int, int]:
    if part:
        return series.span_of(part)
    count = series.count()
    return max(0, count - last) if last else 0, count


def _evaluate_all(
    run: Run, selections: list[Selection], key: str, rules: Convention, method: Method, part: int
) -> Findings:
    usable = {one.series.name: one for one in selections if len(one)}
    notices = [
        no_usable_reading(run.bench.measured[one.series.name], one.flagged, len(one.reasons))
        for one in selections
        if not len(one)
    ]
    swept = run.bench.sweep.name if run.bench.sweep else None
    if swept in usable:  # it is one setting, however many rounds repeat it
        first = {name: column[:1] for name, column in usable[swept].columns.items()}
        usable[swept] = replace(usable[swept], columns=first)
    measured = {
        name: _evaluate(run, one, key, method.independent, part) for name, one in usable.items()
    }
    together = defaultdict(list)  # quantities with the same period are read in the same rounds
    for name in [] if method.independent else measured:
        if name != swept:
            together[run.bench.measured[name].every].append(name)
    for period, names in together.items():
        if len(names) > 1:
            pairs = [(measured[name], usable[name]) for name in names]
            measured.update(zip(names, _linked(pairs, f"{key}/rounds/{period}"), strict=True))
    evaluations, failures = derive(run.bench, measured, run.uid, rules, method)
    return Findings(evaluations, notices + failures)


def _evaluate(run: Run, selection: Selection, key: str, independent: bool, part: int) -> Evaluation:
    series, columns, flagged = selection.series, selection.columns, selection.flagged
    quantity, values = at_point(run, series.name, part), np.ascontiguousarray(columns["value"])
    left_out = {status.value: n for status, n in flagged.items() if status != Status.GAP}
    limits = limits_of(run, quantity, values, columns.get("scale"), selection.scales)
    sizes = np.unique(columns.get("part", []), return_counts=True)[1]
    several = 1 < len(sizes) < min(FEW_GROUPS, len(values)) and not independent
    evaluation = evaluate_series(
        series.name,
        parse_unit(series.unit),
        values,
        [replace(limit, gain="") for limit in limits] if independent else limits,
        key=f"{key}/{series.name}",
        left_out=left_out | {"excluded": len(selection.reasons)},
        independent=independent,
        numbers=selection.number,
        reasons=selection.reasons,
        groups=sizes.tolist() if several else (),
    )
    own = flag_notices(series.name, flagged, len(values) + len(selection.reasons))
    return replace(evaluation, prefixed=True, notices=(*evaluation.notices, *own))


def _linked(pairs: list[tuple[Evaluation, Selection]], key: str) -> list[Evaluation]:
    """Where type A comes from the means of groups, so does its covariance."""
    stand_ins, rounds = [], []
    by_group = all(evaluation.series and evaluation.series.anova for evaluation, _ in pairs)
    for evaluation, selection in pairs:
        turns = selection.columns["round"]
        if by_group and (series := evaluation.series):
            turns, group = np.unique(selection.columns["part"], return_inverse=True)
            means = np.bincount(group, series.values) / np.bincount(group)
            evaluation = replace(evaluation, series=replace(series, values=means))
        stand_ins.append(evaluation)
        rounds.append(turns)
    linked = zip(pairs, link_rounds(stand_ins, rounds, key), strict=True)
    return [replace(evaluation, estimate=new.estimate) for (evaluation, _), new in linked]


def _mind_loading(run: Run, result: Evaluation) -> Evaluation:
    """A resistance that comes from a voltage may have had the voltmeter in parallel."""
    quantity = run.bench.derived.get(result.name)
    if not quantity or not result.derivation or "loading" in quantity.section.section("correction"):
        return result
    if result.unit.dimension != parse_unit("Ω").dimension:
        return result
    for item in result.derivation.inputs:
        if (read := run.bench.measured.get(item.evaluation.name)) and read.unit == "V":
            ohms = run.instruments[read.instrument].model.functions[read.setup.function].input_ohms
            if ohms and (notice := loading_notice(result, ohms)):
                return replace(result, notices=(*result.notices, notice))
    return result
