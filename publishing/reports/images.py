"""A plot as an image for the web."""

from ..plots.canvas import render
from .model import Plot

_HEAVIEST_SVG = 300_000


def image(plot: Plot) -> tuple[str, bytes]:
    """Its extension and its bytes: lines stay sharp, unless there are too many of them."""
    drawn = render(plot.figure, "svg")
    return ("svg", drawn) if len(drawn) <= _HEAVIEST_SVG else ("png", render(plot.figure, "png"))
