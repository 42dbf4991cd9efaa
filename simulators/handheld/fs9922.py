"""The Fortune FS9922, whose bar graph can look like the end of a line."""

import math

from ..meter import Shown
from .meter import LcdMeter, lcd_layout

_UNITS = {"dcv": 128, "acv": 128, "dci": 64, "aci": 64, "ohm": 32, "freq": 8, "cap": 4, "temp": 2}
_PREFIXES = {-9: (2, 0), -6: (0, 128), -3: (0, 64), 0: (0, 0), 3: (0, 32), 6: (0, 16)}
_STATES = {"dc": 0x10, "ac": 0x08, "rel": 0x04, "hold": 0x02}
_AUTO_AND_BAR = 0x21
_FULL_BAR = 41


class Fs9922(LcdMeter):
    def encode(self, function: str, shown: Shown) -> bytes:
        prefix, decimals = lcd_layout(function, shown)
        digits, bar, minus = "?0:?", _FULL_BAR, shown.value < 0
        if math.isfinite(shown.value):
            counts = round(abs(shown.value) / shown.step)
            digits, bar = f"{counts:04d}", counts // 100
        state = _AUTO_AND_BAR + sum(_STATES.get(name, 0) for name in (function[:2], *self.pressed))
        flags = bytes([state, *_PREFIXES[prefix], _UNITS[function], bar | 0x80 * minus])
        return f"{'+-'[minus]}{digits} {'0421'[decimals]}".encode("ascii") + flags + b"\r\n"
