"""One record of an oscilloscope's channel."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .reading import Scale


@dataclass(frozen=True)
class Waveform:
    channel: int
    start: float  # of the first sample, in seconds from the trigger
    interval: float
    volts: NDArray[np.float64]
    scale: Scale  # the screen's height and one code, its centre and the probe
    clipped: bool
