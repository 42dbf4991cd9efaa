"""A board that prints one number on each line."""

import math

from .handheld.meter import FrameMeter
from .meter import Shown


class LineSender(FrameMeter):
    keys = ()

    def encode(self, function: str, shown: Shown) -> bytes:
        if math.isinf(shown.value):
            return b"ovf\r\n"  # as Arduino's print does
        # A board prints a fixed number of decimals.
        step = self._meter.step(function, shown.span, None, self.world.signal.value(function, 0))
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        return f"{shown.value:.{decimals}f}\r\n".encode("ascii")
