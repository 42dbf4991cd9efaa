"""A series."""

from dataclasses import asdict
from typing import Any

from ...analysis.series_facts import SeriesFacts
from ...analysis.stability import modified_allan_deviation, running_sums
from ...analysis.type_b import Limit

MOST_FOR_MODIFIED = 100_000  # readings: it takes a pass over all of them for each point


def series_record(series: SeriesFacts) -> dict[str, Any]:
    type_a, correction = series.type_a, series.type_a.correction
    record = {
        "ranges": [range_record(limit) for limit in series.limits],
        **series.description._asdict(),
        "s_population": type_a.s_population,
        "u_a_independent": type_a.u_independent,
        "n_eff": correction.n_effective if correction else type_a.n,
        "exclusions": [{"reading": n, "reason": why} for n, why in series.reasons.items()],
    }
    if correction:
        record["autocorrelation"] = {"r1": type_a.r1, "cutoff": correction.cutoff}
    if series.drift is not None:
        record["drift"] = series.drift
    if series.outlier:
        record["outlier"] = {"reading": series.outlier.number, "value": series.outlier.value}
    if series.allan:
        record["allan"] = [{"readings": m, "deviation": value} for m, value in series.allan]
        if series.type_a.n <= MOST_FOR_MODIFIED:
            sums = running_sums(series.values)
            for point in record["allan"]:
                point["modified"] = modified_allan_deviation(sums, point["readings"])
    if series.anova:
        record["anova"] = asdict(series.anova)
    return record


def range_record(limit: Limit) -> dict[str, Any]:
    specification = limit.specification
    return {
        "range": limit.range,
        "resolution": limit.resolution,
        "n": limit.count,
        "accuracy": asdict(specification.accuracy),
        "half_width": limit.half_width,
        "status": specification.status,
        "origin": specification.origin,
        "seen_in": specification.seen_in,
        "conditions": specification.conditions,
    }
