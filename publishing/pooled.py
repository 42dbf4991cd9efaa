"""The results of several groups side by side, with what they say together."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..analysis.evaluation import Evaluation
from ..analysis.fitting.types import Fit
from ..analysis.pooling import Pool, against_truth, from_residuals, pool
from ..analysis.verdicts import Comparison
from ..vocabulary.language import _
from ..vocabulary.writing import Style, write_number
from .plots.scales import axis
from .records.verdicts import comparison_record
from .result import Result
from .working.comparison import write_score

Record = dict[str, Any]


class Entry(NamedTuple):
    """A result without its readings, so that a whole class's are cheap to keep."""

    evaluation: Evaluation
    record: Record
    spread: str  # what the record's spread is: "s", "u_a" or "residuals"

    @classmethod
    def of(cls, result: Result, fit: Fit | None) -> "Entry":
        keys = ("text", "value", "u", "u_a", "u_b", "s", "n")
        record = {key: getattr(result, key) for key in keys}
        record["warnings"] = [notice.message for notice in result.warnings]
        if fit:
            kind, record["spread"] = "residuals", from_residuals(result.evaluation.estimate, fit)
        else:
            kind = "u_a" if result.s is None else "s"
            record["spread"] = record[kind]
        return cls(replace(result.evaluation, series=None, derivation=None), record, kind)


def pooled_record(entries: Sequence[Entry], truth: float | None, style: Style) -> Record:
    """Each entry is judged against the true value if it is given, or else against the mean."""
    results, strict = [entry.evaluation for entry in entries], style.rules.strict
    name, unit = results[0].name, results[0].unit.symbol
    together = pool(results) if len(results) > 1 else None
    found: Sequence[Comparison | None] = [None]
    if truth is not None:
        found = [against_truth(result, truth, strict=strict) for result in results]
    elif together:
        found = together.against_mean(strict=strict)
    rows: list[Record] = [
        entry.record | {"comparison": _comparison(comparison)}
        for entry, comparison in zip(entries, found, strict=True)
    ]
    record = {
        "name": name,
        "unit": unit,
        "axis": axis(name, unit, max(abs(row["value"]) for row in rows))._asdict(),
        "spread_from": entries[0].spread,
        "results": rows,
        "mean": _mean(together, truth, style) if together else None,
    }
    if truth is not None:
        least = min(row["u"] for row in rows)
        record["truth"] = {"value": truth, "text": f"{name} = {_exact(truth, least, results[0])}"}
    return record


def _comparison(comparison: Comparison | None) -> Record | None:
    if not comparison:
        return None
    return comparison_record(comparison) | {"score_text": write_score(comparison)}


def _mean(together: Pool, truth: float | None, style: Style) -> Record:
    mean = Result(together.mean, style)
    plain = Result(together.plain_mean, style)
    record = {
        "text": mean.text,
        "value": mean.value,
        "u": mean.u,
        "chi2": together.chi2,
        "dof": together.dof,
        "probability": together.probability,
        "consistent": together.consistent,
        "enlargement": together.enlargement,
        "verdict": _consistency(together),
        "s": together.s,
        "s_text": write_number(together.s, 2, mean.unit, prefix=True),
        "plain": {"text": plain.text, "value": plain.value, "u": plain.u},
    }
    if truth is not None:
        found = against_truth(together.mean, truth, strict=style.rules.strict)
        record["comparison"] = _comparison(found)
    return record


def _consistency(together: Pool) -> str:
    if together.consistent:
        return _("The groups agree within their uncertainties.")
    return _(
        "The groups scatter more than their uncertainties allow, so the uncertainty of the mean "
        "is multiplied by {factor}.",
        factor=write_number(together.enlargement, 2),
    )


def _exact(truth: float, least_u: float, like: Evaluation) -> str:
    """With digits to spare beyond those of the best result."""
    figures = math.floor(math.log10(abs(truth) or least_u)) - math.floor(math.log10(least_u)) + 3
    return write_number(truth, max(3, min(figures, 15)), like.unit.symbol, prefix=like.prefixed)
