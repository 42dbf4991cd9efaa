"""The 14 characters that a Metex sends when asked. They tell nothing of HOLD, REL or battery."""

import re

from ...vocabulary.reading import Status
from .display import Display, FrameFormat, coupled, keyed, read_text

_UNITS = {
    "V": ("v", 0),
    "mV": ("v", -3),
    "A": ("i", 0),
    "mA": ("i", -3),
    "uA": ("i", -6),
    "Ohm": ("ohm", 0),
    "KOhm": ("ohm", 3),
    "MOhm": ("ohm", 6),
    "pF": ("cap", -12),
    "nF": ("cap", -9),
    "uF": ("cap", -6),
    "KHz": ("freq", 3),
    "C": ("temp", 0),
    "": ("other", 0),
}
_TESTS = {"DI": "diode", "HF": "hfe"}
_NOT_MEASURES = {"LO": "logic", "DB": "decibels"}
_UNITS_OF_MODE = {"DC": ("v", "i"), "AC": ("v", "i"), "OH": ("ohm",), "CA": ("cap",)}
_UNITS_OF_MODE |= {"FR": ("freq",), "TE": ("temp",)}


def parse(frame: bytes) -> Display | None:
    text = frame.decode("latin-1")
    mode, number, symbol = text[:2], text[2:9], text[9:13].strip()
    if mode in _NOT_MEASURES:
        return Display(_NOT_MEASURES[mode], None, None, Status.INVALID)
    if symbol not in _UNITS:
        return None
    unit, power = _UNITS[symbol]
    if unit not in _UNITS_OF_MODE.get(mode, (unit,)):
        return None
    function = _TESTS.get(mode) or coupled(unit, [mode.lower()] if mode in ("DC", "AC") else [])
    return read_text(function, number, power, keyed(held=mode in ("MN", "MX", "AG"), relative=0))


_FRAME = rb"(?:DC|AC|OH|CA|FR|DI|TE|HF|LO|DB|MN|MX|AG|  )[ -~]{11}\r"
FORMAT = FrameFormat(14, re.compile(_FRAME), parse, b"D")
