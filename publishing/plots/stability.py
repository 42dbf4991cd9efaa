"""The Allan deviation: whether averaging for longer still helps."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ...analysis.evaluation import Evaluation
from ...vocabulary.language import _
from ...vocabulary.writing import write_number
from .canvas import BLUE, GREY
from .scales import axis


def draw_allan(axes: Axes, evaluation: Evaluation) -> None:
    if not evaluation.series:
        return
    counts, deviations = np.array([pair for pair in evaluation.series.allan if pair[1]]).T
    factor, label = axis("σ", evaluation.unit.symbol, float(deviations[0]))
    axes.loglog(counts, deviations * factor, "o-", color=BLUE, markersize=3)
    white = deviations[0] * factor / np.sqrt(counts / counts[0])
    axes.loglog(counts, white, "--", color=GREY, label=_("if independent"))
    if max(deviations.max() * factor, white[0]) < 300 * white[-1]:
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    for scale in (axes.xaxis, axes.yaxis):
        scale.set_major_formatter(FuncFormatter(lambda x, _place: write_number(x, 3)))
        scale.set_minor_formatter(NullFormatter())
    axes.set(title=_("Allan deviation"), xlabel=_("Readings averaged"), ylabel=label)
    axes.legend(fontsize=8)
