"""Waveforms as a table: the time, then one column for each channel."""

import math
from collections.abc import Sequence
from typing import BinaryIO

from ..acquisition.store.waveforms import Acquisition


def write_waveforms(acquisitions: Sequence[Acquisition], file: BinaryIO) -> None:
    """Several records follow one another, and a last column numbers them."""
    several = len(acquisitions) > 1
    names = [f"CH{waveform.channel} (V)" for waveform in acquisitions[0].waveforms]
    file.write(_line(["time (s)", *names, *["record"] * several]))
    for number, acquisition in enumerate(acquisitions, 1):
        for row in zip(acquisition.times, *acquisition.volts.values(), strict=True):
            cells = ["" if math.isnan(value) else f"{value:.12g}" for value in row]
            file.write(_line(cells + [str(number)] * several))


def _line(cells: Sequence[str]) -> bytes:
    return (",".join(cells) + "\n").encode("ascii")
