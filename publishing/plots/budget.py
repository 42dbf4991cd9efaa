"""The budget, as bars."""

import textwrap

from matplotlib.axes import Axes

from ...analysis.evaluation import Evaluation
from ...vocabulary.language import _
from ...vocabulary.text import printable
from ...vocabulary.writing import write_number
from ..working.budget import line_name
from .canvas import BLUE, GREY, ORANGE

MOST_BARS = 8


def draw_budget(axes: Axes, evaluation: Evaluation) -> None:
    lines = sorted(evaluation.budget(), key=lambda line: -abs(line.share))
    colours = {"A": ORANGE, "B": BLUE}
    bars = [
        (f"{line_name(line)} ({line.type})", 100 * line.share, colours.get(line.type, GREY))
        for line in lines[:MOST_BARS]
    ]
    if rest := lines[MOST_BARS:]:
        bars.append((_("others"), 100 * sum(line.share for line in rest), GREY))
    names, shares, shades = zip(*bars, strict=True)
    places = range(len(bars))
    axes.barh(places, shares, height=0.6, color=shades)
    for place, share in zip(places, shares, strict=True):
        axes.text(max(share, 0), place, f" {write_number(round(share, 1), 4, '%')}", va="center")
    axes.set_yticks(places, [textwrap.fill(printable(name), 16, max_lines=3) for name in names])
    axes.set_ylim(
        max(len(bars), 3) / 2 + len(bars) / 2 - 0.5, (len(bars) - max(len(bars), 3)) / 2 - 0.5
    )
    axes.set_xlim(min(0, *shares), max(100, *shares) * 1.25)
    if max(shares) < 101 and min(shares) > -1:  # the room past 100 % is for the figures
        axes.set_xticks(range(0, 101, 25))
    axes.grid(axis="y", visible=False)
    axes.set(title=_("Uncertainty budget"), xlabel=_("Share of u²") + " (%)")
