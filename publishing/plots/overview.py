"""The plots of results, side by side."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...analysis.evaluation import Evaluation
from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from .budget import draw_budget
from .canvas import drawing
from .distributions import draw_histogram, draw_monte_carlo
from .stability import draw_allan

if TYPE_CHECKING:
    from ..result import Result

Panel = Callable[[Axes, Evaluation], None]
MOST_RESULTS = 12


def panels(evaluation: Evaluation) -> list[Panel]:
    series = evaluation.series
    wanted: dict[Panel, object] = {
        draw_histogram: series and series.type_a.s,
        draw_monte_carlo: evaluation.monte_carlo and evaluation.monte_carlo.u,
        draw_budget: evaluation.estimate.u,
        draw_allan: series and len(series.allan) > 2,
    }
    return [panel for panel, applies in wanted.items() if applies]


def overview(results: Sequence["Result"], heading: str) -> Figure:
    shown = [(result, found) for result in results if (found := panels(result.evaluation))]
    if not shown:
        raise InputError(_("There is nothing to plot: no result has an uncertainty."))
    if len(shown) > MOST_RESULTS:
        raise InputError(_("A plot holds {most} results at most. Choose fewer.", most=MOST_RESULTS))
    rows = [math.ceil(len(found) / 2) for _result, found in shown]
    with drawing(2.9 * sum(rows) + 0.3 * bool(heading), width=8.4) as figure:
        if heading:
            figure.suptitle(heading, fontsize=9)
        parts = figure.subfigures(len(shown), 1, squeeze=False, height_ratios=rows)
        for part, count, (result, found) in zip(parts.flat, rows, shown, strict=True):
            part.suptitle(result.text, fontweight="bold")
            for place, panel in enumerate(found, start=1):
                panel(part.add_subplot(count, min(2, len(found)), place), result.evaluation)
    return figure
