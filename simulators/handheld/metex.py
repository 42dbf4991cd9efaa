"""A Metex, which answers each D with its display and says nothing of HOLD or REL."""

import math

from ..meter import Shown
from .meter import LcdMeter, PolledMeter, lcd_layout

_WORDS = {
    "dcv": ("DC", "V"),
    "acv": ("AC", "V"),
    "dci": ("DC", "A"),
    "aci": ("AC", "A"),
    "ohm": ("OH", "Ohm"),
    "cap": ("CA", "F"),
    "freq": ("FR", "Hz"),
    "temp": ("TE", "C"),
}
_PREFIXES = {-9: "n", -6: "u", -3: "m", 0: "", 3: "K", 6: "M"}
_OVERLOADS = ("  OL ", " OL. ", " O.L ", " .OL ")


class Metex(PolledMeter, LcdMeter):
    keys = ("dial",)
    powers = LcdMeter.powers | {"freq": (0, 2)}

    def split(self, data: bytes) -> list[bytes]:
        return [*(bytes([byte]) for byte in data), b""]

    def answer(self, command: bytes) -> bytes:
        return self.frame() if command == b"D" else b""

    def encode(self, function: str, shown: Shown) -> bytes:
        (mode, unit), (prefix, decimals) = _WORDS[function], lcd_layout(function, shown)
        digits = _OVERLOADS[decimals]
        if math.isfinite(shown.value):
            digits = f"{abs(shown.value) / 10.0**prefix:0{5 if decimals else 4}.{decimals}f}"
        sign = "-" if shown.value < 0 else " "
        return f"{mode} {sign}{digits:<5}{_PREFIXES[prefix] + unit:>4}\r".encode("ascii")
