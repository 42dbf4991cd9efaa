"""Runs that are in the database."""

import math
from typing import Any

from ..acquisition.results import evaluate_parts, evaluate_run
from ..acquisition.store.database import Database, Location
from ..acquisition.store.readings import iso_time, series_of
from ..acquisition.store.runs import UNFINISHED, Run, find_run, list_runs
from ..config.bench import Method
from ..publishing.parts import PartResults
from ..publishing.result import Result
from ..publishing.results import Results
from ..vocabulary.errors import InputError, MesurageError
from ..vocabulary.language import _, language
from ..vocabulary.notice import Notice
from ..vocabulary.reading import Status
from ..vocabulary.writing import Style, choose_style

# What happened during a run that a reader of its results must still be told.
_LASTING_EVENTS = {
    "gave-up": "instrument-lost",
    "unreachable": "target-unreachable",
    "limited": "source-limited",
}
_UNTIL_RESUMED = {"aborted": "sweep-aborted", "still-on": "output-left-on"}


def runs(*, db: Location = None) -> list[dict[str, Any]]:
    """Every run of the database, oldest first."""
    with Database(db) as database:
        return [summary(run) for run in list_runs(database)]


def show(
    run: int | str = "last",
    *,
    group: int | None = None,
    independent: bool = False,
    mc: bool = False,
    draws: int | None = None,
    seed: int | None = None,
    db: Location = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
) -> Results:
    """The results of a stored run, from the database alone."""
    style = choose_style(lang, convention, notation, k, coverage)
    with language(style.lang), Database(db) as database:
        method = Method(independent, mc, draws, seed)
        stored = find_run(database, run)
        sweep = stored.bench.sweep
        most = len(sweep.values) if sweep else math.inf if stored.bench.schedule.group else 0
        if group is not None and not 1 <= group <= most:
            raise InputError(_("Run {run} has no such group. Leave --group out.", run=stored.id))
        return required(results_of(stored, style, method, part=group))


def summary(run: Run) -> dict[str, Any]:
    counts = {series.name: (series, series.count()) for series in series_of(run)}
    delivered = {name: n - one.flagged(0, n)[Status.GAP] for name, (one, n) in counts.items()}
    return {
        "run": run.id,
        "title": run.title,
        "simulated": run.simulated,
        **_facts(run),
        "quantities": list(delivered),
        "readings": sum(delivered.values()),
        **(run.origin._asdict() if run.origin else {}),
    }


def results_of(
    run: Run,
    style: Style,
    method: Method | None = None,
    *,
    last: int | None = None,
    part: int | None = None,
) -> Results:
    evaluations, notices = evaluate_run(run, rules=style.rules, method=method, last=last, part=part)
    notices = [notice for notice in notices if notice.code != "swept"]
    for kind, code in _LASTING_EVENTS.items():
        notices += dict.fromkeys(Notice(code, event.message) for event in run.events(kind=kind))
    if run.bench.sweep:
        resumed = max((event.number for event in run.events(kind="resumed")), default=0)
        for kind, code in _UNTIL_RESUMED.items():
            notices += [Notice(code, event.message) for event in run.events(resumed, kind)]
    notices += [Notice(event.cause, event.message) for event in run.events(kind="imported")]
    parts = []
    if run.bench.schedule.group and not part:
        independent = bool(method and method.independent)
        parts = [
            PartResults(number, iso_time(time), found, style)
            for number, time, found in evaluate_parts(
                run, rules=style.rules, independent=independent, last=last
            )
        ]
    if run.state in UNFINISHED:
        unfinished = _("This run has not ended: these are its results so far.")
        if run.state == "unknown":
            unfinished = _(
                "The bench has not sent the end of this run: these are its results so far."
            )
        notices.append(Notice(f"run-{run.state}", unfinished))
    instruments = [
        {"name": name, "model": model.id, "identity": identity}
        for name, (identity, model) in run.instruments.items()
    ]
    details = _facts(run) | {"instruments": instruments}
    if run.bench.sweep and not part:
        from .sweeps import sweep_results

        method = run.bench.method | (method or Method())
        return sweep_results(run, run.bench.sweep, style, method, notices, details)
    return Results(
        [Result(one, style, run=run.id, simulated=run.simulated) for one in evaluations],
        style,
        run=run.id,
        title=_title(run, part),
        parts=parts,
        simulated=run.simulated,
        notices=notices,
        details=details,
    )


def required(results: Results) -> Results:
    if not results.points and not any(result.evaluation.series for result in results):
        raise MesurageError("\n".join(notice.message for notice in results.warnings))
    return results


def _title(run: Run, part: int | None) -> str:
    if part and run.bench.sweep:
        return _("{title} Point {number}", title=run.title, number=part).strip()
    return _("{title} Group {number}", title=run.title, number=part).strip() if part else run.title


def _facts(run: Run) -> dict[str, Any]:
    return {
        "state": run.state,
        "started": iso_time(run.started),
        "ended": iso_time(run.ended) if run.ended else None,
        "seed": run.seed,
    }
