"""A calculation's answer, as the page shows it or as a report. These run in a worker."""

from dataclasses import replace
from typing import Any

from ..analysis.uncertain import Source, Uncertain
from ..api.report import report_files
from ..publishing.as_html import as_html
from ..publishing.compared import Compared
from ..publishing.fit_results import FitResults
from ..publishing.plots.scales import axis
from ..publishing.result import Result
from ..publishing.results import Results
from ..publishing.working.blocks import Document
from ..publishing.working.budget import line_name
from ..publishing.working.comparison import verdict
from ..publishing.working.conformity import conformity_verdict
from ..publishing.working.figures import Figures
from ..vocabulary.language import _, language
from .archive import as_one_file
from .calculations import Calculation
from .fit_view import fit_view
from .traces import histogram


def answer(asked: Calculation, style: dict[str, Any]) -> dict[str, Any]:
    with language(style["lang"]):
        return describe(asked.work_out(style))


def describe(results: Results) -> dict[str, Any]:
    """What `--json` prints, with the working, the verdicts and what the plots need."""
    with language(results.style.lang):
        found = results.as_dict()
        shared = isinstance(results, FitResults | Compared)
        for record, result in zip(found["results"], results, strict=True):
            record |= _shown(result)
            for cells, line in zip(record["budget"], result.budget, strict=True):
                cells["label"] = line_name(line)
            if not shared:
                record["working_html"] = _working(result.document())
        if shared:
            found["working_html"] = _working(results.document())
        if isinstance(results, Compared):
            found["comparison"]["text"] = results.text
        if plot := fit_view(results):
            found["plot"] = plot
        return found


def report(asked: Calculation, style: dict[str, Any], name: str) -> tuple[str, bytes]:
    with language(style["lang"]):
        return as_one_file(name, report_files(asked.work_out(style), name))


def _working(document: Document) -> str:
    """Without the warnings and the summary, which the page shows by themselves."""
    sheets = tuple(sheet._replace(warnings=()) for sheet in document.sheets)
    return as_html(document._replace(warnings=(), sheets=sheets, summary=None))


def _shown(result: Result) -> dict[str, Any]:
    verdicts = []
    if comparison := result.comparison:
        verdicts.append({"text": verdict(comparison, result.style), "good": comparison.compatible})
    if conformity := result.conformity:
        good = None if conformity.verdict == "undecided" else conformity.verdict == "conforms"
        verdicts.append({"text": conformity_verdict(conformity), "good": good})
    shown: dict[str, Any] = {"verdicts": verdicts}
    if (series := result.evaluation.series) and series.type_a.s:
        shown["histogram"] = histogram(series)
    if (drawn := result.monte_carlo) and drawn.u:
        # First order may give no uncertainty at all, so the digits follow the draws' interval.
        low, high = drawn.interval_95
        spread = Uncertain(drawn.mean, {Source("draws", ""): (high - low) / 4 or drawn.u})
        figures = Figures(replace(result.evaluation, estimate=spread), result.style)
        shown["monte_carlo_text"] = _(
            "Monte Carlo: mean {mean}, u = {u}; 95 % of the draws from {low} to {high}.",
            mean=figures.bound(drawn.mean),
            u=figures.amount(drawn.u, 2).plain,
            low=figures.bound(low),
            high=figures.bound(high),
        )
    size = max(abs(result.value), result.u) if result.evaluation.prefixed else 1.0
    return shown | {"axis": axis(result.name, result.unit, size)._asdict()}
