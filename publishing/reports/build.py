"""Results become a report: what was found, how it was worked out, and with what."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from ...acquisition.store.runs import Run
from ...vocabulary.language import _, language
from ...vocabulary.text import printable
from ...vocabulary.writing import lay_out
from ..compared import Compared
from ..fit_results import FitResults
from ..heading import heading
from ..result import Result
from ..results import Results
from ..rounded import Rounded
from ..working.blocks import Document, Sheet
from ..working.comparison import verdict
from ..working.conformity import conformity_verdict
from ..working.fit_verdict import fit_verdict
from .chapters import working_chapters
from .model import Headline, Report
from .provenance import local_time, provenance


def build(
    results: Results, run: Run | None = None, *, title: str | None = None, author: str | None = None
) -> Report:
    """`run` is the stored run that the results come from, if it is at hand."""
    with language(results.style.lang):
        document, author = results.document(), printable(author or "").strip()
        when = local_time(run.started) if run else f"{datetime.now().astimezone():%Y-%m-%d}"
        origin = heading("", results.run, simulated=False)
        subtitles = (author, " — ".join(filter(None, (origin, when))))
        return Report(
            lang=document.lang,
            title=printable(title or results.title or _usual_title(results)),
            subtitles=tuple(filter(None, (*subtitles, heading("", None, results.simulated)))),
            headlines=tuple(_headlines(results, document)),
            warnings=_warnings(results, document),
            chapters=(*working_chapters(results, document, run), provenance(results, run)),
            author=author,
        )


def _usual_title(results: Results) -> str:
    if isinstance(results, FitResults):
        return _("Fit of {y} against {x}", y=results.fit.y.name, x=results.fit.x.name)
    if isinstance(results, Compared):
        return _("Comparison of two values")
    return _("Measurement report")


def _headlines(results: Results, document: Document) -> Iterator[Headline]:
    if isinstance(results, Compared):
        yield Headline(results.text, document.sheets[0].label, (), "", None)
        return
    if isinstance(results, FitResults):
        verdicts = (fit_verdict(results.fit),)
        model = re.sub(r" *(?<!\*)\*(?!\*) *", "·", printable(results.fit.equation))
        if (variable := results.fit.solution.variable) != results.fit.x.name:
            model += printable(f", {variable} = {results.fit.x.name}")
        yield Headline(model, _("fitted model"), verdicts, "", None)
    yield from map(_headline, results, document.sheets)


def _headline(result: Result, sheet: Sheet) -> Headline:
    style, measured = result.style, result.evaluation.prefixed
    verdicts = [verdict(result.comparison, style)] if result.comparison else []
    verdicts += [conformity_verdict(result.conformity)] if result.conformity else []
    written = None
    if not isinstance(result, Rounded):
        written = lay_out(result.value, result.U, result.unit, style, measured=measured)
    manner = (result.k, style.convention, style.coverage)
    return Headline(sheet.text, sheet.label, tuple(verdicts), result.name, written, *manner)


def _warnings(results: Results, document: Document) -> tuple[str, ...]:
    """Each one once. Away from its result, it must say which one it is about."""
    about: dict[str, list[str]] = defaultdict(list)
    for result, sheet in zip(results, document.sheets, strict=False):
        for warning in sheet.warnings:
            about[warning].append(result.name)
    several = len(document.sheets) > 1
    named = (f"{text} [{', '.join(names)}]" if several else text for text, names in about.items())
    return (*document.warnings, *named)
