"""The 14-byte frame of the Cyrustek ES51922, as the UNI-T UT61E sends it."""

import re

from ...vocabulary.reading import Status
from .display import Display, FrameFormat, keyed

_HERTZ = (-2, -1, None, 0, 1, 2, 3, 4)
# Function code: its name, and the power of ten of one count on each range code.
_FUNCTIONS: dict[int, tuple[str, tuple[int | None, ...]]] = {
    0xB: ("v", (-4, -3, -2, -1, -5)),
    0xD: ("i", (-8, -7)),
    0xF: ("i", (-6, -5)),
    0x0: ("i", (-3,)),
    0x3: ("ohm", (-2, -1, 0, 1, 2, 3, 4)),
    0x6: ("cap", (-12, -11, -10, -9, -8, -7, -6, -5)),
    0x2: ("freq", _HERTZ),
    0x5: ("continuity", (-2,)),
    0x1: ("diode", (-4,)),
}
_COUPLINGS = {0b1000: "dc", 0b0100: "ac"}
_MOST_COUNTS = 22580  # the digits of an overload


def parse(frame: bytes) -> Display | None:
    # A port at eight bits leaves the odd parity in bit 7, where it can be checked.
    if max(frame) > 0x7F and not all(byte.bit_count() % 2 for byte in frame):
        return None
    span, *digits, code, state, maths, peak, mode, hold = (byte & 0xF for byte in frame[:12])
    if code not in _FUNCTIONS or max(digits) > 9:
        return None
    function, powers = _FUNCTIONS[code]
    if function == "freq" or mode & 1:
        # The chip's data sheet has the duty-cycle bit the wrong way round.
        function, powers = ("duty", (-1,) * 8) if state & 8 else ("freq", _HERTZ)
    elif function in ("v", "i"):
        if mode & 0b1100 not in _COUPLINGS:
            return None
        function = _COUPLINGS[mode & 0b1100] + function
    if span >= len(powers) or (power := powers[span]) is None:
        return None
    resolution = float(f"1e{power}")
    if state & 1 or peak & 8:
        return Display(function, None, resolution, Status.OVERLOAD if state & 1 else Status.INVALID)
    counts = int("".join(map(str, digits)))
    if counts > _MOST_COUNTS and function != "freq":
        return Display(function, None, resolution, Status.INVALID)
    held = hold & 0b0010 or maths & 0b1101 or peak & 0b0110
    status = keyed(held=held, relative=maths & 0b0010)
    value = float(f"{-counts if state & 4 else counts}e{power}")
    return Display(function, value, resolution, status, bool(state & 2))


# A thirteenth data byte is noise that has shifted the others, so the look-behind refuses it.
_DATA = rb"[\x30-\x3f\xb0-\xbf]"
FORMAT = FrameFormat(14, re.compile(rb"(?<!%b)%b{12}\r[\n\x8a]" % (_DATA, _DATA)), parse)
