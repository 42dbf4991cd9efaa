"""The frames of the UNI-T UT61E+: AB CD, a length, the payload, and the sum of all these."""

import re

from ...vocabulary.reading import Status
from .display import Display, FrameFormat, keyed, read_text

ASK_NAME = bytes.fromhex("AB CD 03 5F 01 DA")
_ASK_READING = bytes.fromhex("AB CD 03 5E 01 D9")
_NAME = re.compile(rb"(?s)\xab\xcd[\x03-\x0f](UT[ -~]+)")

# By range index: the range, and the power of ten of the unit displayed.
_Ranges = dict[int, tuple[float, int]]
_VOLTS: _Ranges = {0: (2.2, 0), 1: (22, 0), 2: (220, 0), 3: (1000, 0)}
_MILLIVOLTS: _Ranges = {0: (0.22, -3)}
_MICROAMPS: _Ranges = {0: (220e-6, -6), 1: (2200e-6, -6)}
_MILLIAMPS: _Ranges = {0: (0.022, -3), 1: (0.22, -3)}
_AMPS: _Ranges = {1: (20, 0)}


def _decades(lowest: int, powers: tuple[int, ...]) -> _Ranges:
    return {index: (float(f"22e{lowest + index}"), power) for index, power in enumerate(powers)}


_MODES: dict[int, tuple[str, _Ranges]] = {
    0x00: ("acv", _VOLTS),
    0x01: ("acv", _MILLIVOLTS),
    0x02: ("dcv", _VOLTS),
    0x03: ("dcv", _MILLIVOLTS),
    0x04: ("freq", _decades(0, (0, 0, 3, 3, 3, 6, 6, 6))),
    0x06: ("ohm", _decades(1, (0, 3, 3, 3, 6, 6, 6))),
    0x09: ("cap", _decades(-9, (-9, -9, -6, -6, -6, -3, -3, -3))),
    0x0C: ("dci", _MICROAMPS),
    0x0D: ("aci", _MICROAMPS),
    0x0E: ("dci", _MILLIAMPS),
    0x0F: ("aci", _MILLIAMPS),
    0x10: ("dci", _AMPS),
    0x11: ("aci", _AMPS),
    # These two have accuracies of their own, so they do not pass for plain volts.
    0x18: ("low-pass", _VOLTS),
    0x19: ("ac+dc", _VOLTS),
}


def _sound(frame: bytes) -> bool:
    return len(frame) == frame[2] + 3 and sum(frame[:-2]) == int.from_bytes(frame[-2:])


def name_in(data: bytes) -> str | None:
    for found in _NAME.finditer(data):
        frame = data[found.start() :][: found[0][2] + 3]
        if _sound(frame):
            return frame[3:-2].decode("latin-1")
    return None


def parse(frame: bytes) -> Display | None:
    if not _sound(frame):
        return None
    mode, index, (keys, state, peak) = frame[3], frame[4] - 0x30, frame[14:17]
    if mode not in _MODES:
        return Display("other", None, None, Status.INVALID)
    function, ranges = _MODES[mode]
    unreadable = Display(function, None, None, Status.INVALID)
    if index not in ranges:
        return unreadable
    span, power = ranges[index]
    status = keyed(held=keys & 0b1110 or peak & 0b0110, relative=keys & 1)
    shown = read_text(function, frame[5:12].decode("latin-1"), power, status) or unreadable
    return shown._replace(span=span, low_battery=bool(state & 0b0010))


FORMAT = FrameFormat(19, re.compile(rb"(?s)\xab\xcd\x10.{16}"), parse, _ASK_READING)
