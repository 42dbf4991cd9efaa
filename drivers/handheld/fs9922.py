"""The 14-byte frame of the Fortune FS9922. Its flags are binary, and may look like a line end."""

import re

from .display import Display, FrameFormat, coupled, keyed, lit, read_counts

# The chip's data sheet says 3 for one decimal; the meters send 4.
_DECIMALS = dict(zip(b"0124", (0, 3, 2, 1), strict=True))
# The masks are over bytes 8 and 9, then over bytes 9 and 10.
_PREFIXES = {0x0200: -9, 0x80: -6, 0x40: -3, 0x20: 3, 0x10: 6}
_UNITS = {
    0x0200: "duty",
    0x80: "v",
    0x40: "i",
    0x20: "ohm",
    0x10: "hfe",
    0x08: "freq",
    0x04: "cap",
    0x02: "temp",
    0x01: "fahrenheit",
}
_TESTS = {0x08: "continuity", 0x04: "diode"}
_COUPLINGS = {0x08: "ac", 0x10: "dc"}
_RELATIVE, _HOLD, _MAX_MIN, _BATTERY = 0x04, 0x02, 0x30, 0x04


def parse(frame: bytes) -> Display | None:
    prefixes = lit(int.from_bytes(frame[8:10]), _PREFIXES)
    units = lit(int.from_bytes(frame[9:11]), _UNITS)
    if len(prefixes) > 1 or len(units) != 1:
        return None
    function = next(iter(lit(frame[9], _TESTS)), coupled(units[0], lit(frame[7], _COUPLINGS)))
    counts = None if b"?" in frame[:5] else int(frame[:5])
    status = keyed(held=frame[7] & _HOLD or frame[8] & _MAX_MIN, relative=frame[7] & _RELATIVE)
    return read_counts(function, counts, sum(prefixes) - _DECIMALS[frame[6]], status)._replace(
        low_battery=bool(frame[8] & _BATTERY), symbols=frame[6:11]
    )


# A bar graph has one segment for a hundred counts, so it stays below 64; bit 7 is its sign.
_FRAME = rb"(?s)[+-](?:\d{4}|\?0:\?) [0124][\x00-\x3f]...[\x00-\x3f\x80-\xbf]\r\n"
FORMAT = FrameFormat(14, re.compile(_FRAME), parse)
