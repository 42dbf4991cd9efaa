"""An oscilloscope's traces."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ...vocabulary.language import _
from .canvas import BLUE, GREEN, ORANGE, RED, drawing
from .scales import axis

# The times of one record, and the volts of each of its channels.
Record = tuple[NDArray[np.float64], Mapping[int, NDArray[np.float64]]]

_COLOURS = (BLUE, ORANGE, GREEN, RED)
_MOST_DRAWN = 20


def draw_waveforms(records: Sequence[Record], title: str, clipped: set[int]) -> Figure:
    """The last record, over a faint trace of those just before it."""
    drawn = records[-_MOST_DRAWN:]
    times, channels = drawn[-1]
    tallest = max(float(np.abs(np.nan_to_num(volts)).max()) for volts in channels.values())
    across, up = axis("t", "s", float(np.abs(times).max())), axis("u", "V", tallest)
    with drawing(3.8) as figure:
        axes = figure.subplots()
        for index, (times, channels) in enumerate(drawn, 1):
            for channel, volts in channels.items():
                colour = _COLOURS[(channel - 1) % len(_COLOURS)]
                (line,) = axes.plot(times * across.factor, volts * up.factor, color=colour, lw=1)
                if index < len(drawn):
                    line.set_alpha(0.2)
                elif channel in clipped:
                    line.set_label(_("CH{channel}, clipped", channel=channel))
                else:
                    line.set_label(f"CH{channel}")
        axes.set(title=title, xlabel=across.label, ylabel=up.label)
        axes.set_xlim(times[0] * across.factor, times[-1] * across.factor)
        note = _("Records drawn: {drawn} of {all}", drawn=len(drawn), all=len(records))
        figure.legend(loc="outside lower center", ncols=4, title=note if records[1:] else None)
    return figure
