"""The three plots of a fit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...analysis.interval import Floats
from ...vocabulary.language import _
from ...vocabulary.text import printable
from ...vocabulary.writing import write_number
from ..fit_facts import FitFacts
from .canvas import BLUE, GREEN, GREY, ORANGE, RED, drawing
from .scales import abscissae, axis, largest, spans_decades, thinned

_CROWDED = 150


def draw_fit(facts: FitFacts, title: str, parameters: Sequence[str]) -> Figure:
    fit, shown = facts.solution, thinned(facts)
    x_axis = axis(facts.x.name, facts.x.unit, largest(fit.x.values))
    y_axis = axis(facts.y.name, facts.y.unit, largest(fit.y.values))
    bars = np.nan_to_num(fit.residual_u[shown])
    e_axis = axis(_("Residual"), facts.y.unit, max(largest(fit.residuals), largest(bars)))
    x = fit.x.values[shown] * x_axis.factor
    with drawing(7.6) as figure:
        top, middle, bottom = figure.subplots(3, sharex=True, height_ratios=(2.4, 1, 1))
        label = _("Points (bars: ± u)") if facts.has_uncertainties else _("Points")
        if len(shown) < len(facts.numbers):
            label = _("{shown} of {n} points", shown=len(shown), n=len(facts.numbers))
        y, u_y = (values[shown] * y_axis.factor for values in (fit.y.values, fit.y.total_u))
        _dots(top, x, y, u_y, fit.x.total_u[shown] * x_axis.factor, label)
        along = abscissae(fit.x.values)
        curve = fit.curve(along) * y_axis.factor
        legend = "\n".join(map(printable, (facts.equation, *parameters)))
        top.plot(along * x_axis.factor, curve, color=ORANGE, label=legend, zorder=3)
        top.set(ylabel=y_axis.label)
        top.set_title(printable(title), wrap=True)
        top.legend(loc="best", fontsize="small", frameon=True, edgecolor="none").set_in_layout(
            False
        )
        _dots(middle, x, fit.residuals[shown] * e_axis.factor, bars * e_axis.factor)
        middle.axhline(0, color=GREY, linewidth=0.8)
        middle.set_ylabel(e_axis.label)
        _normalised(bottom, x, fit.normalised_residuals[shown])
        bottom.set_xlabel(x_axis.label)
        if spans_decades(fit.x.values):
            bottom.set_xscale("log")
            bottom.xaxis.set_major_formatter(lambda value, _place: write_number(value))
        figure.align_ylabels()
    return figure


def _marks(count: int) -> dict[str, Any]:
    return {"marker": "o", "linestyle": "none", "markersize": 1.5 if count > _CROWDED else 3.5}


def _dots(
    axes: Axes, x: Floats, y: Floats, u_y: Floats, u_x: Floats | None = None, label: str = ""
) -> None:
    crowded = len(x) > _CROWDED
    axes.errorbar(
        x,
        y,
        u_y if u_y.any() else None,
        u_x if u_x is not None and u_x.any() else None,
        color=BLUE,
        ecolor=(BLUE, 0.2 if crowded else 1.0),
        elinewidth=0.8,
        capsize=0 if crowded else 2,
        label=label,
        **_marks(len(x)),
    )


def _normalised(axes: Axes, x: Floats, scores: Floats) -> None:
    axes.axhspan(-2, 2, color=GREEN, alpha=0.13, linewidth=0)
    axes.axhline(0, color=GREY, linewidth=0.8)
    beyond = np.abs(scores) >= 2
    for kept, colour in ((~beyond, BLUE), (beyond, RED)):
        axes.plot(x[kept], scores[kept], color=colour, **_marks(len(x)))
    reach = max(
        3.0, 1.15 * largest(scores[np.isfinite(scores)]) if np.isfinite(scores).any() else 0
    )
    axes.set(ylim=(-reach, reach), ylabel=_("Normalised residual"))
