"""A stored run becomes results. Only what the store holds is used, never today's catalogue."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..analysis.effects import loading_notice
from ..analysis.evaluation import Evaluation
from ..analysis.interval import Floats
from ..analysis.series import evaluate_series, link_rounds
from ..config.bench import Method
from ..vocabulary.notice import Notice
from ..vocabulary.reading import Status
from ..vocabulary.units import parse_unit
from ..vocabulary.writing import CONVENTIONS, Convention
from .flags import flag_notices, no_usable_reading
from .formulas import Findings, derive
from .limits import limits_of
from .store.exclusions import excluded
from .store.readings import Series
from .store.runs import Run


def evaluate_run(
    run: Run,
    *,
    rules: Convention = CONVENTIONS["gum"],
    method: Method | None = None,
    last: int | None = None,
) -> Findings:
    """`method` adds to the bench's own. `last` keeps to the latest readings of each quantity."""
    method = run.bench.method | (method or Method())
    measured, rounds, notices = {}, {}, []
    for name in run.bench.measured:
        series = Series(run, name)
        until = series.count()
        found = _evaluate(run, series, max(0, until - last) if last else 0, until, method)
        if isinstance(found, Notice):
            notices.append(found)
        else:
            measured[name], rounds[name] = found
    if not method.independent:
        _link(run, measured, rounds)
    evaluations, failures = derive(run.bench, measured, run.uid, rules, method)
    return Findings([_mind_loading(run, one) for one in evaluations], notices + failures)


def _evaluate(
    run: Run, series: Series, after: int, until: int, method: Method
) -> tuple[Evaluation, Floats] | Notice:
    """The series' evaluation, with the round of each reading where there are others to pair."""
    quantity = run.bench.measured[series.name]
    scales, flagged, reasons = series.scales(), series.flagged(after, until), excluded(series)
    needed = {"scale": len(scales) > 1, "round": len(run.series) > 1, "number": bool(reasons)}
    columns = series.usable(["value", *filter(needed.get, needed)], after, until)
    left_out = {status.value: n for status, n in flagged.items() if status != Status.GAP}
    if reasons:
        aside = np.isin(columns["number"], list(reasons))
        reasons = {int(number): reasons[int(number)] for number in columns["number"][aside]}
        columns = {name: column[~aside] for name, column in columns.items()}
        left_out["excluded"] = len(reasons)
    if not len(values := np.ascontiguousarray(columns["value"])):
        return no_usable_reading(quantity, flagged, len(reasons))

    def number(index: int) -> int:
        if "number" in columns:
            return int(columns["number"][index])
        return series.nth_usable(after, index) if flagged else after + index + 1

    limits = limits_of(run, quantity, values, columns.get("scale"), scales)
    evaluation = evaluate_series(
        series.name,
        parse_unit(series.unit),
        values,
        [replace(limit, gain="") for limit in limits] if method.independent else limits,
        key=f"{run.uid}/{series.name}" + (f"/{after}-{until}" if after else ""),
        left_out=left_out,
        independent=method.independent,
        numbers=number,
        reasons=reasons,
    )
    notices = (*evaluation.notices, *flag_notices(series.name, flagged, len(values) + len(reasons)))
    return replace(evaluation, prefixed=True, notices=notices), columns.get("round", values)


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
