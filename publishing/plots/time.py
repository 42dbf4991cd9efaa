"""Readings against time, with what is missing from them and what was left out."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...acquisition.timeline import EXCLUDED, Timeline
from ...analysis.interval import Floats
from ...vocabulary.language import _
from .canvas import BLUE, GREY, ORANGE, RED, drawing
from .scales import Axis, axis

_SECOND = 1e6
_MOST_DOTS = 200


def draw_time(timeline: Timeline, name: str, unit: str, mean: float | None) -> Figure:
    seconds = (timeline.end - timeline.start) / _SECOND
    steps = ((86400, _("days")), (3600, "h"), (60, "min"))
    step, symbol = next((one for one in steps if seconds > 3 * one[0]), (1, "s"))
    across = Axis(1 / (step * _SECOND), _("Time ({unit})", unit=symbol))
    return _draw(timeline, timeline.start, across, axis(name, unit, _size(timeline)), mean)


def draw_sequence(timeline: Timeline, name: str, unit: str, mean: float | None) -> Figure:
    figure = _draw(timeline, 0, Axis(1, _("Reading number")), axis(name, unit, 1), mean)
    figure.axes[0].locator_params(axis="x", integer=True)
    return figure


def _size(timeline: Timeline) -> float:
    return max((abs(point.mean) for point in timeline.points), default=1.0)


def _draw(timeline: Timeline, origin: int, across: Axis, up: Axis, mean: float | None) -> Figure:
    def x(times: object) -> Floats:
        return (np.asarray(times, dtype=np.float64) - origin) * across.factor

    with drawing(2.7) as figure:
        axes = figure.subplots()
        if timeline.points:
            times, *values = _broken(timeline)
            _readings(axes, x(times), [one * up.factor for one in values], timeline.thinned)
        if mean is not None:
            axes.axhline(mean * up.factor, color="black", ls="--", lw=0.9, label=_("mean"))
        for index, gap in enumerate(timeline.gaps):
            axes.axvspan(*x(gap), color=GREY, alpha=0.22, lw=0.6, label=None if index else _("gap"))
        if aside := [mark for mark in timeline.marks if mark.kind == EXCLUDED]:
            heights = np.array([mark.value for mark in aside]) * up.factor
            axes.plot(x([m.time for m in aside]), heights, "x", color=RED, label=_("excluded"))
        if flagged := [mark.time for mark in timeline.marks if mark.kind != EXCLUDED]:
            # Along the top edge: such a reading has no value to stand at.
            edge, label = axes.get_xaxis_transform(), _("flagged by the instrument")
            top = np.ones(len(flagged))
            axes.plot(x(flagged), top, "v", color=ORANGE, ms=5, label=label, transform=edge)
            axes.lines[-1].set_clip_on(False)
        axes.set(xlabel=across.label, ylabel=up.label)
        if entries := len(axes.get_legend_handles_labels()[0]):
            columns = 3 if entries > 4 and timeline.thinned else entries
            figure.legend(loc="outside upper right", ncols=columns, fontsize=8, columnspacing=1.2)
    return figure


def _broken(timeline: Timeline) -> Floats:
    """Times, lows, means and highs, with a hole at each gap so that no line crosses it."""
    table = np.array([point[:4] for point in timeline.points], dtype=np.float64)
    holes = np.searchsorted(table[:, 0], [(start + end) / 2 for start, end in timeline.gaps])
    return np.insert(table, holes, np.nan, axis=0).T


def _readings(axes: Axes, x: Floats, values: list[Floats], thinned: bool) -> None:
    lows, means, highs = values
    if thinned:
        axes.vlines(x, lows, highs, color="#7fb8d8", lw=1, label=_("lowest to highest"))
    size = 3 if len(x) <= _MOST_DOTS else 1
    label = _("local mean") if thinned else _("readings")
    axes.plot(x, means, "o-", color=BLUE, lw=0.6, ms=size, label=label)
