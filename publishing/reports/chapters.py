"""The working of each result, with its plots in their places."""

from collections.abc import Iterable, Iterator

from ...acquisition.store.runs import Run
from ...vocabulary.language import _
from ..compared import Compared
from ..fit_results import FitResults
from ..parts import list_parts
from ..points import list_points, points_caption
from ..result import Result
from ..results import Results
from ..working import blocks
from . import figures
from .model import Block, Chapter, Plot, Section, TextTable


def working_chapters(
    results: Results, document: blocks.Document, run: Run | None
) -> Iterator[Chapter]:
    if results.points:
        tables = (TextTable(*table) for table in list_points(results.points))
        content: tuple[Block, ...] = (
            blocks.Prose(points_caption()),
            *tables,
            figures.sweep_plot(results),
        )
        yield Chapter(_("Points of the sweep"), (Section("", content),))
    if isinstance(results, FitResults):
        plot = Section("", (figures.fit_plot(results),))
        yield Chapter(_("Fit"), (plot, *_sections(document.sheets[-1].sections)))
    elif isinstance(results, Compared):
        yield Chapter(_("Comparison"), tuple(_sections(document.sheets[0].sections)))
    else:
        for number, (result, sheet) in enumerate(zip(results, document.sheets, strict=True), 1):
            if sections := tuple(_illustrated(result, sheet, run, number)):
                yield Chapter(_("Evaluation of {name}", name=result.name), sections)
        if run:
            yield from _unusable(results, run)
    if results.groups:
        *listed, _lead_in = list_parts(results.groups)
        shown = (TextTable(*b) if isinstance(b, blocks.Table) else b for b in _kept(listed))
        yield Chapter(_("Groups"), (Section("", tuple(shown)),))
    if run and (traces := figures.waveform_plot(run)):
        yield Chapter(_("Waveforms"), (Section("", (traces,)),))


def _illustrated(
    result: Result, sheet: blocks.Sheet, run: Run | None, number: int
) -> Iterator[Section]:
    """A plot follows the section of its title, or has one to itself."""
    sections = list(_sections(sheet.sections))
    plots = dict(figures.panel_plots(result.evaluation, number))
    if seen := tuple(figures.reading_plots(result.evaluation, run, number)):
        yield Section("", seen)
    for title, content in sections:
        plot: tuple[Plot, ...] = (plots.pop(title),) if title in plots else ()
        yield Section(title, (*content, *plot))
    yield from (Section(title, (alone,)) for title, alone in plots.items())
    if sections:
        yield Section(_("Result"), (blocks.Prose(f"{sheet.text} ({sheet.label})"),))


def _unusable(results: Results, run: Run) -> Iterator[Chapter]:
    """A quantity that gave no result still shows what happened to its readings."""
    if not any(notice.code == "no-result" for notice in results.warnings):
        return
    evaluated = {result.name for result in results}
    for number, name in enumerate(run.series, len(results) + 1):
        if name not in evaluated and (plot := figures.time_plot(run, name, None, number)):
            yield Chapter(_("Readings of {name}", name=name), (Section("", (plot,)),))


def _sections(sections: Iterable[blocks.Section]) -> Iterator[Section]:
    return (Section(title, tuple(_kept(content))) for title, content in sections)


def _kept(content: Iterable[blocks.Block]) -> Iterator[Block]:
    """The histogram in characters gives way to the real one."""
    return (block for block in content if not isinstance(block, blocks.Histogram))
