"""One result, as a script or a notebook receives it."""

import math
import os
from typing import TYPE_CHECKING, Any

from ..analysis.evaluation import BudgetLine, Evaluation
from ..analysis.interval import coverage_interval
from ..analysis.monte_carlo.summary import MonteCarlo
from ..analysis.student import coverage_factor
from ..analysis.verdicts import Comparison, Conformity
from ..vocabulary.language import _, language
from ..vocabulary.notice import Notice
from ..vocabulary.reading import Status
from ..vocabulary.text import printable
from ..vocabulary.writing import Style, write_result
from .as_html import as_html
from .as_text import as_text
from .heading import heading, warning_lines
from .records.basic import budget_record, warning_records
from .records.derivation import derivation_record
from .records.monte_carlo import monte_carlo_record
from .records.series import series_record
from .records.verdicts import comparison_record, conformity_record
from .working.blocks import Document, Sheet
from .working.outline import explain

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result:
    """A value with its uncertainty. Print it to see the working.

    Numbers are unrounded and in `unit`; `text` is the result as it should be written. `n` and `s`
    are None where they have no meaning, as for a derived quantity.
    """

    def __init__(
        self,
        evaluation: Evaluation,
        style: Style,
        *,
        run: int | None = None,
        simulated: bool = False,
    ) -> None:
        estimate, series = evaluation.estimate, evaluation.series
        self.evaluation, self.style, self.run, self.simulated = evaluation, style, run, simulated
        self.name: str = evaluation.name
        self.unit: str = evaluation.unit.symbol
        self.value: float = estimate.value
        self.u: float = estimate.u
        self.u_a: float = estimate.u_of("A")
        self.u_b: float = estimate.u_of("B")
        self.s: float | None = series.type_a.s if series else None
        self.n: int | None = series.type_a.n if series else None
        left_out = series.left_out if series else {}
        self.left_out: dict[str, int] = {str(key): n for key, n in left_out.items() if n}
        self.excluded: int = sum(n for key, n in left_out.items() if key != Status.GAP)
        self.dof: float = estimate.dof
        self.k: float = (
            coverage_factor(style.coverage, self.dof) if style.coverage else style.k or 1
        )
        self.U: float = self.k * self.u
        self.interval_95: tuple[float, float] = coverage_interval(estimate)
        self.budget: list[BudgetLine] = evaluation.budget()
        self.warnings: list[Notice] = list(evaluation.notices)
        self.comparison: Comparison | None = evaluation.comparison
        self.conformity: Conformity | None = evaluation.conformity
        self.monte_carlo: MonteCarlo | None = evaluation.monte_carlo
        pieces = (self.name, self.value, self.u, self.unit, style)
        with language(style.lang):
            written = write_result(*pieces, k=self.k, measured=evaluation.prefixed)
        self.text: str = printable(written)

    def as_dict(self) -> dict[str, Any]:
        """The result as `--json` gives it."""
        series = self.evaluation.series
        keys = ("name", "unit", "value", "u", "u_a", "u_b", "s", "n", "excluded")
        record = {key: getattr(self, key) for key in keys} | {
            "dof": self.dof if math.isfinite(self.dof) else None,
            "k": self.k,
            "U": self.U,
            "interval_95": list(self.interval_95),
            "text": self.text,
            "budget": [budget_record(line) for line in self.budget],
            "warnings": warning_records(self.warnings),
            "left_out": dict(self.left_out),
        }
        record |= series_record(series) if series else {"ranges": []}
        if self.evaluation.derivation:
            record |= derivation_record(self.evaluation.derivation)
        if self.monte_carlo:
            record["monte_carlo"] = monte_carlo_record(self.monte_carlo)
        if self.conformity:
            record["conformity"] = conformity_record(self.conformity)
        if self.comparison:
            record["comparison"] = comparison_record(self.comparison)
        if self.simulated:
            record["simulated"] = True
        return record

    def document(self) -> Document:
        """The result and its working as data, for a renderer."""
        with language(self.style.lang):
            sections = tuple(explain(self.evaluation, self.style, self.k, self.interval_95))
            sheet = Sheet(self.text, self._label(), warning_lines(self.warnings), sections)
            return Document(self.style.lang, heading("", self.run, self.simulated), (), (sheet,))

    def figure(self) -> "Figure":
        """Its histogram and its budget, as a Matplotlib figure."""
        from .plots.overview import overview

        with language(self.style.lang):
            return overview([self], heading("", self.run, self.simulated))

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Save the figure as PNG, SVG or PDF."""
        from .plots.canvas import save

        with language(self.style.lang):
            save(self.figure(), path)

    def __str__(self) -> str:
        return as_text(self.document())

    def __repr__(self) -> str:
        with language(self.style.lang):
            marks = [_("simulated")] if self.simulated else []
        marks += dict.fromkeys(notice.code for notice in self.warnings)
        return f"<Result {self.text}" + (f" [{', '.join(marks)}]>" if marks else ">")

    def _repr_html_(self) -> str:
        return as_html(self.document())

    def _label(self) -> str:
        if not self.u:
            return _("no uncertainty")
        return _("standard uncertainty") if self.k == 1 else _("expanded uncertainty")
