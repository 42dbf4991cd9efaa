"""The plots of a report, with their captions."""

from collections.abc import Iterator

from ...acquisition.store.readings import Series
from ...acquisition.store.runs import Run
from ...acquisition.store.waveforms import acquisitions_of
from ...acquisition.timeline import Timeline, sequence_of, timeline_of
from ...analysis.evaluation import Evaluation
from ...vocabulary.language import _
from ..fit_results import FitResults
from ..plots.budget import MOST_BARS, draw_budget
from ..plots.canvas import drawing
from ..plots.distributions import draw_histogram, draw_monte_carlo
from ..plots.fit import draw_fit
from ..plots.overview import Panel, panels
from ..plots.stability import draw_allan
from ..plots.sweep import draw_sweep
from ..plots.time import draw_sequence, draw_time
from ..plots.waveforms import draw_waveforms
from ..results import Results
from .model import Plot
from .provenance import local_time

_FEWEST_IN_HISTOGRAM = 5


def reading_plots(evaluation: Evaluation, run: Run | None, number: int) -> Iterator[Plot]:
    if not (series := evaluation.series):
        return
    name, mean, n = evaluation.name, series.type_a.mean, series.type_a.n
    if run and name in run.series:
        if plot := time_plot(run, name, mean, number):
            yield plot
    elif n > 2 and series.order in ("acquired", "typed"):
        timeline = sequence_of(series.values)
        caption = _("The readings of {name} that were used, in their order.", name=name)
        figure = draw_sequence(timeline, name, evaluation.unit.symbol, mean)
        yield Plot(figure, caption + _thinning(timeline), f"readings-{number}")
    if draw_histogram in panels(evaluation) and n >= _FEWEST_IN_HISTOGRAM:
        caption = _("Histogram of the {n} readings of {name}.", n=n, name=name)
        yield _panel(draw_histogram, evaluation, 2.5, caption, f"histogram-{number}")


def sweep_plot(results: Results) -> Plot:
    name = results.details["sweep"]["name"]
    caption = _("Each quantity against {name}, with bars of one standard uncertainty.", name=name)
    return Plot(draw_sweep(results.points, name, ""), caption, "sweep")


def time_plot(run: Run, name: str, mean: float | None, number: int) -> Plot | None:
    series = Series(run, name)
    if series.count() < 2:
        return None
    timeline = timeline_of(series)
    caption = _("{name} against time, from {start}.", name=name, start=local_time(timeline.start))
    figure = draw_time(timeline, name, series.unit, mean)
    return Plot(figure, caption + _thinning(timeline), f"time-{number}")


def panel_plots(evaluation: Evaluation, number: int) -> Iterator[tuple[str, Plot]]:
    """Each with the title of the section that it illustrates."""
    applying, name, bars = panels(evaluation), evaluation.name, len(evaluation.budget())
    if draw_allan in applying:
        caption = _("Allan deviation of {name}: averaging helps as long as it falls.", name=name)
        plot = _panel(draw_allan, evaluation, 2.5, caption, f"allan-{number}")
        yield _("Stability (Allan deviation)"), plot
    if draw_budget in applying and bars > 1:
        caption = _("Share of each source in the variance of {name}.", name=name)
        height = 0.5 + 0.36 * min(max(bars, 3), MOST_BARS + 1)
        plot = _panel(draw_budget, evaluation, height, caption, f"budget-{number}")
        yield _("Uncertainty budget"), plot
    if draw_monte_carlo in applying:
        caption = _("Distribution of the Monte Carlo draws of {name}.", name=name)
        plot = _panel(draw_monte_carlo, evaluation, 2.5, caption, f"monte-carlo-{number}")
        yield _("Monte Carlo"), plot


def fit_plot(results: FitResults) -> Plot:
    texts = [results[name].text for name in results.fit.solution.parameters]
    caption = _("The points and the fitted curve, the residuals, and the normalised residuals.")
    figure = draw_fit(results.fit, "", texts)
    figure.set_figheight(6)  # it then fits on the first page, under the results
    return Plot(figure, caption, "fit")


def waveform_plot(run: Run) -> Plot | None:
    if not (records := acquisitions_of(run)):
        return None
    clipped = {one.channel for record in records for one in record.waveforms if one.clipped}
    figure = draw_waveforms([(record.times, record.volts) for record in records], "", clipped)
    return Plot(figure, _("The traces of the oscilloscope."), "waveforms")


def _panel(draw: Panel, evaluation: Evaluation, height: float, caption: str, name: str) -> Plot:
    with drawing(height) as figure:
        axes = figure.subplots()
        draw(axes, evaluation)
        axes.set_title("")  # the caption says it
    return Plot(figure, caption, name)


def _thinning(timeline: Timeline) -> str:
    note = _("Each stroke spans the lowest to the highest reading of its stretch.")
    return f" {note}" if timeline.thinned else ""
