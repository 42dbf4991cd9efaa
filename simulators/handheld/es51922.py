"""The 14-byte frame of the Cyrustek ES51922, as the UNI-T UT61E sends it."""

import math

from ..meter import Shown
from .meter import FrameMeter

_VOLTS = {-4: "0;", -3: "1;", -2: "2;", -1: "3;", -5: "4;"}
_AMPS = {-8: "0=", -7: "1=", -6: "0?", -5: "1?", -3: "00"}
# For the power of ten of one count: the range code, then the function code.
_CODES = {
    "dcv": _VOLTS,
    "acv": _VOLTS,
    "dci": _AMPS,
    "aci": _AMPS,
    "ohm": {power: f"{power + 2}3" for power in range(-2, 5)},
    "cap": {power: f"{power + 12}6" for power in range(-12, -4)},
    "freq": {-2: "02", -1: "12", **{power: f"{power + 3}2" for power in range(5)}},
}
_COUPLINGS = {"dc": 0b1000, "ac": 0b0100}
_AUTO, _MINUS, _OVERLOAD = 0b0010, 0b0100, 0b0001
_RELATIVE = _HOLD = 0b0010
_OVERLOAD_COUNTS = 22580


class Es51922(FrameMeter):
    def encode(self, function: str, shown: Shown) -> bytes:
        codes = _CODES[function][round(math.log10(shown.step))]
        overload = math.isinf(shown.value)
        counts = _OVERLOAD_COUNTS if overload else round(abs(shown.value) / shown.step)
        state = _MINUS * (shown.value < 0) | _OVERLOAD * overload
        # The amp position has a single range, so nothing is automatic there.
        mode = _COUPLINGS.get(function[:2], 0) | _AUTO * (codes[1] != "0")
        maths, hold = _RELATIVE * ("rel" in self.pressed), _HOLD * ("hold" in self.pressed)
        flags = bytes(0x30 + nibble for nibble in (state, maths, 0, mode, hold))
        return f"{codes[0]}{counts:05d}{codes[1]}".encode("ascii") + flags + b"\r\n"
