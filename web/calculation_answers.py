"""A calculation's answer, as the page shows it or as a report. These run in a worker."""

import io
import math
import zipfile
from typing import Any

from ..api.report import report_files
from ..publishing.as_html import as_html
from ..publishing.compared import Compared
from ..publishing.fit_results import FitResults
from ..publishing.plots.scales import axis
from ..publishing.result import Result
from ..publishing.working.blocks import Document
from ..publishing.working.comparison import verdict
from ..publishing.working.conformity import conformity_verdict
from ..publishing.working.histogram import binned
from ..vocabulary.language import language
from .calculations import Calculation
from .fit_view import fit_view

_MOST_BINS = 50


def answer(asked: Calculation, style: dict[str, Any]) -> dict[str, Any]:
    """What `--json` prints, with the working, the verdicts and what the plots need."""
    with language(style["lang"]):
        results = asked.work_out(style)
        found = results.as_dict()
        shared = isinstance(results, FitResults | Compared)
        for record, result in zip(found["results"], results, strict=True):
            record |= _shown(result)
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
    """The file's name and bytes: an archive, if the report has its plots beside it."""
    with language(style["lang"]):
        files = report_files(asked.work_out(style), name)
    if len(files) == 1:
        return name, files[""]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, data in files.items():
            archive.writestr(member or name, data)
    return f"{name.rpartition('.')[0]}.zip", packed.getvalue()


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
        bins = binned(series.values, min(_MOST_BINS, max(7, math.isqrt(2 * series.type_a.n))))
        shown["histogram"] = {
            "edges": bins.edges.tolist(),
            "counts": bins.counts.tolist(),
            "mean": series.type_a.mean,
        }
    size = max(abs(result.value), result.u) if result.evaluation.prefixed else 1.0
    return shown | {"axis": axis(result.name, result.unit, size)._asdict()}
