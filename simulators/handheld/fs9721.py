"""The Fortune FS9721, which sends the segments of its LCD."""

import math

from ..meter import Shown
from .meter import LcdMeter, lcd_layout

_DIGITS = (0x7D, 0x05, 0x5B, 0x1F, 0x27, 0x3E, 0x7E, 0x15, 0x7F, 0x3F)
_OVERLOAD = (0x00, 0x7D, 0x68, 0x00)
# Each symbol: its byte and its bit.
_PREFIXES = {-9: (9, 4), -6: (9, 8), -3: (10, 8), 3: (9, 2), 6: (10, 2)}
_SYMBOLS = {
    "dcv": ((0, 4), (12, 4)),
    "acv": ((0, 8), (12, 4)),
    "dci": ((0, 4), (12, 8)),
    "aci": ((0, 8), (12, 8)),
    "ohm": ((11, 4),),
    "cap": ((11, 8),),
    "freq": ((12, 2),),
    "temp": ((13, 1),),
    "hold": ((11, 1),),
    "rel": ((11, 2),),
}


class Fs9721(LcdMeter):
    def encode(self, function: str, shown: Shown) -> bytes:
        prefix, decimals = lcd_layout(function, shown)
        cells = list(_OVERLOAD)
        if math.isfinite(shown.value):
            cells = [_DIGITS[int(d)] for d in f"{round(abs(shown.value) / shown.step):04d}"]
        cells[0] |= 0x80 * (shown.value < 0)
        if decimals:
            cells[-decimals] |= 0x80
        halves = [0b0011, *(half for cell in cells for half in divmod(cell, 16)), 0, 0, 0, 0]
        halves.append(0 if function == "temp" else 8)
        symbols = [s for name in (function, *self.pressed) for s in _SYMBOLS.get(name, ())]
        for place, bit in (*symbols, _PREFIXES.get(prefix, (0, 0))):
            halves[place] |= bit
        return bytes(16 * place + half for place, half in enumerate(halves, 1))
