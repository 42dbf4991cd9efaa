"""The parts of a result as JSON objects. Numbers are unrounded, and in the result's unit."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from ..analysis.evaluation import BudgetLine, Comparison
from ..analysis.type_b import Limit
from ..vocabulary.notice import Notice


def budget_record(line: BudgetLine) -> dict[str, Any]:
    return {key: value for key, value in line._asdict().items() if value is not None}


def warning_records(notices: Iterable[Notice]) -> list[dict[str, str]]:
    return [notice._asdict() for notice in notices]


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
        "conditions": specification.conditions,
    }


def comparison_record(comparison: Comparison) -> dict[str, Any]:
    return {
        "score": comparison.score,
        "compatible": comparison.compatible,
        "threshold": comparison.threshold,
        "bias": comparison.bias,
        "reference": comparison.reference.value,
        "u_reference": comparison.reference.u,
    }
