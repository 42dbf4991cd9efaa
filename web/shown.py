"""Stored results, in the shape of a calculator's answer, so that the page shows both alike."""

from types import SimpleNamespace
from typing import Any, cast

from ..publishing.results import Results
from ..publishing.working.budget import line_name
from .calculation_answers import answer
from .calculations import Calculation


def shown(results: Results) -> dict[str, Any]:
    worked_out = cast(Calculation, SimpleNamespace(work_out=lambda _style: results))
    record = answer(worked_out, {"lang": results.style.lang})
    for result, written in zip(results, record["results"], strict=True):
        for line, cells in zip(result.budget, written["budget"], strict=True):
            cells["label"] = line_name(line)
    return record
