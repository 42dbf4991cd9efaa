"""The results of each group of readings, in brief."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..analysis.evaluation import Evaluation
from ..analysis.student import coverage_factor
from ..vocabulary.language import _
from ..vocabulary.text import printable
from ..vocabulary.writing import Style, write_result
from .working.blocks import Block, Prose, Table

MOST_LISTED = 30


class PartResults(NamedTuple):
    number: int
    time: str
    evaluations: Sequence[Evaluation]
    style: Style

    def as_dict(self, kind: str = "group") -> dict[str, Any]:
        results = [self._record(one) for one in self.evaluations]
        return {kind: self.number, "time": self.time, "results": results}

    def text(self, evaluation: Evaluation) -> str:
        estimate, style = evaluation.estimate, self.style
        k = coverage_factor(style.coverage, estimate.dof) if style.coverage else style.k or 1
        pieces = (evaluation.name, estimate.value, estimate.u, evaluation.unit.symbol, style)
        return printable(write_result(*pieces, k=k, measured=evaluation.prefixed))

    def _record(self, evaluation: Evaluation) -> dict[str, Any]:
        estimate = evaluation.estimate
        return {
            "name": evaluation.name,
            "unit": evaluation.unit.symbol,
            "value": estimate.value,
            "u": estimate.u,
            "u_a": estimate.u_of("A"),
            "u_b": estimate.u_of("B"),
            "n": evaluation.series.type_a.n if evaluation.series else None,
            "text": self.text(evaluation),
        }


def list_parts(parts: Sequence[PartResults]) -> Iterator[Block]:
    if not parts:
        return
    if len(parts) > MOST_LISTED:
        yield Prose(
            _(
                "The last {shown} groups of {all}; --json has all.",
                shown=MOST_LISTED,
                all=len(parts),
            )
        )
    rows = (
        (str(part.number), part.time[:19].replace("T", " "), part.text(one))
        if not index
        else ("", "", part.text(one))
        for part in parts[-MOST_LISTED:]
        for index, one in enumerate(part.evaluations)
    )
    yield Table((_("Group"), _("Time (UTC)"), _("Result")), tuple(rows))
    yield Prose(_("All groups together:"))
