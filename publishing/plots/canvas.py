"""The look that all plots share, and saving one."""

import io
import logging
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from ...vocabulary.files import replacing
from ...vocabulary.language import current_language
from .formats import plot_format

# Told apart by colour-blind readers too (Okabe and Ito).
BLUE, ORANGE, GREEN, RED, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#6b7280"
WIDTH = 6.7  # inches: the text of an A4 page

_LOOK: Any = {
    "font.size": 9.5,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "grid.color": "#e5e7eb",
    "legend.frameon": False,
    "svg.hashsalt": "mesurage",
    "text.parse_math": False,  # a user's $ stays a $
    "text.usetex": False,
}
_DRAWING = threading.RLock()  # Matplotlib's settings are global

logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)


@contextmanager
def drawing(height: float, width: float = WIDTH) -> Iterator[Figure]:
    """A new figure, in inches. Everything on it must be drawn inside the block."""
    with _DRAWING, matplotlib.rc_context(_LOOK):
        figure = Figure((width, height), layout="constrained")
        yield figure
        if current_language() == "fr":
            for scale in (one for axes in figure.axes for one in (axes.xaxis, axes.yaxis)):
                if type(scale.get_major_formatter()) is ScalarFormatter:
                    scale.set_major_formatter(_CommaFormatter())


def render(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    undated = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}
    with _DRAWING, matplotlib.rc_context(_LOOK), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=kind, dpi=160, metadata=undated.get(kind))
    return buffer.getvalue()


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    image = render(figure, plot_format(path))
    with replacing(Path(path)) as file:
        file.write(image)


class _CommaFormatter(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", ",")
