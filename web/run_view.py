"""A run as the page shows it: how it is doing, which is cheap, and its analysis, which is not."""

from typing import Any

import numpy as np

from ..acquisition.session import Session
from ..acquisition.store.latest_events import last_of_each
from ..acquisition.store.readings import Series, series_of
from ..acquisition.store.runs import Run
from ..api.status import status_of
from ..api.stored import results_of
from ..publishing.plots.scales import spans_decades
from ..publishing.results import Results
from ..vocabulary.errors import MesurageError, StoreError
from ..vocabulary.reading import Status
from ..vocabulary.writing import Style
from .calculation_answers import describe
from .traces import convergence, histogram, reading_record, trace


def condition(run: Run, session: Session | None) -> dict[str, Any]:
    status = status_of(run)
    troubled = any(one["cause"] for one in status["instruments"])
    said = last_of_each(run, "lost", "retry", "gave-up") if troubled else []
    messages = {event.subject: event.message for event in said}
    links = [
        {
            "instrument": one["name"],
            "model": found.model.name if (found := run.instruments.get(one["name"])) else None,
            "state": one["link"],
            "message": messages.get(one["name"], "") if one["cause"] else "",
        }
        for one in status["instruments"]
    ]
    return {
        **{key: status[key] for key in ("run", "title", "simulated", "started")},
        "links": links,
        "alarms": status["alarms"],
        "events": status["events"],
        "question": session.questions.open if session else None,
        "stoppable": session is not None,
    }


def analysis(run: Run, counts: dict[str, int], style: Style, *, partial: bool) -> dict[str, Any]:
    """If `partial`, only what costs the same however long the run is."""
    results = Results([], style)
    failures = []
    try:
        results = results if partial else results_of(run, style)
    except StoreError:
        raise
    except MesurageError as error:  # the readings are still worth showing
        failures = [{"code": "no-result", "message": str(error)}]
    record, sweep = describe(results), run.bench.sweep
    quantities = [_quantity(run, one, counts[one.name], results, partial) for one in series_of(run)]
    return {
        "state": run.state,
        "partial": partial,
        "cursor": cursor_of(counts),
        "sweep": sweep is not None,
        "log_x": sweep is not None and spans_decades(np.array(sweep.values)),
        "results": record["results"],
        "warnings": [*record["warnings"], *failures],
        "points": record.get("points"),
        "fit": record.get("plot"),
        "working_html": record.get("working_html"),  # of a fit, whose results share one
        "quantities": quantities,
        "formulas": list(run.bench.derived),
        **_progress(run, quantities),
    }


def cursor_of(counts: dict[str, int]) -> str:
    return ",".join(map(str, counts.values()))


def _quantity(
    run: Run, series: Series, count: int, results: Results, partial: bool
) -> dict[str, Any]:
    latest = next(series.rows(count - 1, count), None)
    result = next((one for one in results if one.name == series.name), None)
    facts = result.evaluation.series if result else None
    return {
        "name": series.name,
        "instrument": run.bench.measured[series.name].instrument,
        "unit": series.unit,
        "n": count - series.flagged(0, count)[Status.GAP],
        "latest": reading_record(run, latest) if latest else None,
        "trace": trace(run, series, count, quick=partial),
        "histogram": histogram(facts) if facts else None,
        "convergence": convergence(result, facts) if result and facts else None,
    }


def _progress(run: Run, quantities: list[dict[str, Any]]) -> dict[str, Any]:
    """`progress` goes from 0 to 1, or is None for a run with no planned end."""
    schedule, sweep = run.bench.schedule, run.bench.sweep
    read = [one for one in quantities if not (sweep and one["name"] == sweep.name)]
    planned = len(sweep.values) * sweep.count if sweep else schedule.count
    shares = [min(one["n"] for one in read) / planned] if planned and read else []
    if schedule.duration:
        times = [one["latest"]["t"] for one in read if one["latest"]]
        shares.append(max(times, default=0) / (schedule.warmup + schedule.duration))
    done = 1.0 if run.state == "complete" else min(1.0, max(shares)) if shares else None
    return {"progress": done, "planned": planned}
