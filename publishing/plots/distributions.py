"""Histograms: of readings, and of Monte Carlo draws."""

import math

import numpy as np
from matplotlib.axes import Axes

from ...analysis.evaluation import Evaluation
from ...analysis.interval import Floats
from ...vocabulary.language import _
from ..working.histogram import binned
from .canvas import BLUE, GREY, RED
from .scales import axis

MOST_BINS = 50


def draw_histogram(axes: Axes, evaluation: Evaluation) -> None:
    if not (series := evaluation.series) or not (s := series.type_a.s):
        return
    mean, n = series.type_a.mean, series.type_a.n
    bins = binned(series.values, min(MOST_BINS, max(7, math.isqrt(2 * n))))
    edges, counts = bins.edges, bins.counts
    factor = _frame(axes, evaluation, edges)
    widths = np.diff(edges) * factor
    axes.bar(edges[:-1] * factor, counts, widths, align="edge", color=BLUE, edgecolor="white")
    _gaussian(axes, (mean * factor, s * factor), n * widths[0], _("Gaussian"))
    axes.axvline(mean * factor, color="black", linestyle="--", linewidth=1, label=_("mean"))
    axes.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    _finish(axes, _("Histogram, n = {n}", n=n), _("Readings"))


def draw_monte_carlo(axes: Axes, evaluation: Evaluation) -> None:
    if not (draws := evaluation.monte_carlo):
        return
    edges, estimate = np.asarray(draws.edges), evaluation.estimate
    factor = _frame(axes, evaluation, edges)
    axes.stairs(draws.counts, edges * factor, fill=True, color=BLUE, alpha=0.8)
    if estimate.u > edges[1] - edges[0]:
        area = draws.draws * (edges[1] - edges[0]) * factor
        _gaussian(axes, (estimate.value * factor, estimate.u * factor), area, _("first order"))
    for end, label in zip(draws.interval_95, ("95 %", None), strict=True):
        axes.axvline(end * factor, color=GREY, linestyle="--", linewidth=1, label=label)
    _finish(axes, _("Monte Carlo"), _("Draws"))


def _frame(axes: Axes, evaluation: Evaluation, edges: Floats) -> float:
    size = float(np.abs(edges).max()) if evaluation.prefixed else 1.0
    factor, label = axis(evaluation.name, evaluation.unit.symbol, size)
    axes.set_xlabel(label)
    fine = np.ptp(edges) < 1e-4 * np.abs(edges).max()  # long labels need more room
    axes.locator_params(axis="x", nbins=3 if fine else 5)
    return factor


def _gaussian(axes: Axes, law: tuple[float, float], area: float, label: str) -> None:
    centre, spread = law
    z = np.linspace(-3.5, 3.5, 200)
    density = np.exp(-z * z / 2) / (spread * math.sqrt(2 * math.pi))
    axes.plot(centre + spread * z, area * density, color=RED, label=label)


def _finish(axes: Axes, title: str, counted: str) -> None:
    axes.set(title=title, ylabel=counted, ylim=(0, 1.25 * axes.get_ylim()[1]))
    axes.legend(loc="upper left", ncols=2, fontsize=8, frameon=True, edgecolor="none", framealpha=1)
