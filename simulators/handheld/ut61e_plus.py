"""The UNI-T UT61E+, as its USB cable hears it."""

import math

from ..meter import Shown
from .meter import PolledMeter

_READ, _NAME = bytes.fromhex("ABCD035E01D9"), bytes.fromhex("ABCD035F01DA")
# For each range, from the lowest: the mode, the range index, and the power of the unit shown.
_CODES = {
    "dcv": [(3, 0, -3), *((2, index, 0) for index in range(4))],
    "acv": [(1, 0, -3), *((0, index, 0) for index in range(4))],
    "dci": [(12, 0, -6), (12, 1, -6), (14, 0, -3), (14, 1, -3), (16, 1, 0)],
    "aci": [(13, 0, -6), (13, 1, -6), (15, 0, -3), (15, 1, -3), (17, 1, 0)],
    "ohm": [(6, index, 3 * ((index + 2) // 3)) for index in range(7)],
    "cap": [(9, index, 3 * ((index + 1) // 3) - 9) for index in range(8)],
    "freq": [(4, index, 3 * ((index + 1) // 3)) for index in range(8)],
}


class Ut61ePlus(PolledMeter):
    def split(self, data: bytes) -> list[bytes]:
        commands = []
        while 0 <= (start := data.find(b"\xab\xcd")) <= len(data) - len(_READ):
            commands.append(data[start : start + len(_READ)])
            data = data[start + len(_READ) :]
        return [*commands, data[-len(_READ) :]]

    def answer(self, command: bytes) -> bytes:
        if command == _NAME:
            return _wrap(b"\xff\x00") + _wrap(b"UT61E+")
        return self.frame() if command == _READ else b""

    def encode(self, function: str, shown: Shown) -> bytes:
        ranges = self.world.model.functions[function].ranges
        mode, index, power = _CODES[function][ranges.index(shown.span)]
        decimals = power - round(math.log10(shown.step))
        digits = (
            "OL. " if math.isinf(shown.value) else f"{abs(shown.value) / 10.0**power:.{decimals}f}"
        )
        minus = shown.value < 0
        keys = 2 * ("hold" in self.pressed) + ("rel" in self.pressed)
        text = f"{index}{' -'[minus]}{digits:>6}\0\0{keys}0{minus:d}"
        return _wrap(bytes([mode]) + text.encode("ascii"))


def _wrap(payload: bytes) -> bytes:
    body = b"\xab\xcd" + bytes([len(payload) + 2]) + payload
    return body + sum(body).to_bytes(2)
