"""A quantity's plots, as numbers. Their size does not grow with the run."""

import math
from typing import Any

import numpy as np

from ..acquisition.store.exclusions import excluded
from ..acquisition.store.readings import Series, StoredReading
from ..acquisition.store.runs import Run
from ..acquisition.timeline import EXCLUDED, timeline_of
from ..analysis.series_facts import SeriesFacts
from ..analysis.type_a import evaluate_type_a
from ..publishing.displayed import displayed
from ..publishing.result import Result
from ..publishing.working.histogram import binned
from ..vocabulary.reading import Status

MOST_POINTS = 2000  # each of which can be picked, to exclude it
SAMPLE = 600
MOST_BINS = 40
STEPS_PER_DECADE = 6


def seconds(run: Run, time: int) -> float:
    return (time - run.started) / 1e6


def reading_record(run: Run, reading: StoredReading) -> dict[str, Any]:
    where = {"number": reading.number, "part": reading.part, "t": seconds(run, reading.time)}
    return reading.record() | where | {"text": displayed(reading)}


def trace(run: Run, series: Series, count: int, *, quick: bool) -> dict[str, Any]:
    """Every reading; of a long run, each stretch's extremes or, if `quick`, a mere sample."""
    if count > MOST_POINTS and not quick:
        line = timeline_of(series)
        return {
            "t": [seconds(run, point.time) for point in line.points],
            **{key: [getattr(one, key) for one in line.points] for key in ("low", "mean", "high")},
            "gaps": [[seconds(run, time) for time in gap] for gap in line.gaps],
            "marks": [
                {"t": seconds(run, mark.time), "status": mark.kind, "value": mark.value}
                for mark in line.marks
            ],
        }
    rows, aside = series.sample(count, SAMPLE if quick else MOST_POINTS), excluded(series)
    return {
        "t": [seconds(run, row[1]) for row in rows],
        "value": [value if status == Status.OK else None for _n, _t, value, status in rows],
        "number": [row[0] for row in rows],
        "status": [EXCLUDED if row[0] in aside else row[3].value for row in rows],
    }


def histogram(facts: SeriesFacts) -> dict[str, Any] | None:
    mean = facts.type_a.mean
    if not facts.type_a.s:
        step = min((one.resolution or 0 for one in facts.limits), default=0)
        edges = [mean - step / 2, mean + step / 2]
        return {"edges": edges, "counts": [facts.type_a.n], "mean": mean} if step else None
    bins = binned(facts.values, min(MOST_BINS, max(7, math.isqrt(2 * facts.type_a.n))))
    return {"edges": bins.edges.tolist(), "counts": bins.counts.tolist(), "mean": mean}


def convergence(result: Result, facts: SeriesFacts) -> dict[str, Any] | None:
    """u_A as it stood after n readings, by the result's own method, and today's u_B."""
    n = facts.type_a.n
    if n < 2 or facts.anova:  # between groups, u_A is not a function of n
        return None
    steps = np.arange(math.ceil(STEPS_PER_DECADE * math.log10(n / 2))) / STEPS_PER_DECADE
    sizes = sorted({round(2 * 10**step) for step in steps.tolist()} - {n})
    earlier = [evaluate_type_a(facts.values[:m], independent=facts.independent).u for m in sizes]
    return {"n": [*sizes, n], "u_a": [*earlier, facts.type_a.u], "u_b": result.u_b}
