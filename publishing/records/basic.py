"""A budget and its warnings."""

from collections.abc import Iterable
from typing import Any

from ...analysis.evaluation import BudgetLine
from ...vocabulary.notice import Notice


def budget_record(line: BudgetLine) -> dict[str, Any]:
    return {key: value for key, value in line._asdict().items() if value is not None}


def warning_records(notices: Iterable[Notice]) -> list[dict[str, str]]:
    return [notice._asdict() for notice in notices]
