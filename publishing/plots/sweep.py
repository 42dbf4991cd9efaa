"""Each quantity of a sweep against the value that was set."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ...vocabulary.language import _
from ...vocabulary.text import printable
from ...vocabulary.writing import write_number
from ..parts import PartResults
from ..points import columns_of
from .canvas import BLUE, drawing
from .scales import axis, largest, spans_decades

MOST_PANELS = 8


def draw_sweep(points: Sequence[PartResults], swept: str, title: str) -> Figure:
    columns = columns_of(points)
    settings = columns.pop(swept, {})
    along = {number: one.estimate.value for number, one in settings.items()}
    if along:
        unit = next(iter(settings.values())).unit.symbol
        x_axis = axis(swept, unit, max(map(abs, along.values())))
    else:  # the source never reached a set value
        along, x_axis = {one.number: one.number for one in points}, axis(_("Point"), "", 0)
    shown = list(columns.items())[:MOST_PANELS]
    across = 2 if len(shown) > 3 else 1
    down = math.ceil(len(shown) / across)
    with drawing(0.8 + 2 * down) as figure:
        for place, (name, found) in enumerate(shown, 1):
            axes = figure.add_subplot(down, across, place)
            rows = [
                (along[number], one.estimate.value, one.estimate.u)
                for number, one in found.items()
                if number in along
            ]
            if not rows:
                continue
            x, y, u = np.array(rows, float).T
            y_axis = axis(name, next(iter(found.values())).unit.symbol, largest(y))
            y, u = y * y_axis.factor, u * y_axis.factor
            axes.errorbar(x * x_axis.factor, y, u, fmt="o", color=BLUE, markersize=3.5, capsize=2)
            axes.set(xlabel=x_axis.label, ylabel=y_axis.label)
            if spans_decades(x):
                axes.set_xscale("log")
                axes.xaxis.set_major_formatter(lambda value, _place: write_number(value))
        figure.suptitle(printable(title), x=0.01, ha="left", fontsize=10.5, wrap=True)
    return figure
