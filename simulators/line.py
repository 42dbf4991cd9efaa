"""A board that prints one number on each line."""

import math

from .handheld.meter import FrameMeter
from .meter import Shown


class LineSender(FrameMeter):
    keys = ()

    def encode(self, function: str, shown: Shown) -> bytes:
        if math.isinf(shown.value):
            return b"ovf\r\n"  # as Arduino's print does
        decimals = max(0, -math.floor(math.log10(shown.step) + 1e-9))
        return f"{shown.value:.{decimals}f}\r\n".encode("ascii")
