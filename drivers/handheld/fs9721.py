"""The 14-byte frame of the Fortune FS9721: a picture of the LCD, half a byte at a time."""

import re

from .display import Display, FrameFormat, coupled, keyed, lit, read_counts

_SEGMENTS = dict(
    zip(b"\x7d\x05\x5b\x1f\x27\x3e\x7e\x15\x7f\x3f\x00\x68", "0123456789 L", strict=True)
)
# The masks are over the nibbles of bytes 9 to 12.
_PREFIXES = {0x8000: -6, 0x4000: -9, 0x2000: 3, 0x0800: -3, 0x0200: 6}
_UNITS = {0x0400: "duty", 0x0080: "cap", 0x0040: "ohm", 0x0008: "i", 0x0004: "v", 0x0002: "freq"}
_TESTS = {0x1000: "diode", 0x0100: "continuity"}
_RELATIVE, _HOLD, _BATTERY = 0x0020, 0x0010, 0x0001
_COUPLINGS = {8: "ac", 4: "dc"}


def parse(frame: bytes) -> Display | None:
    nibbles = [byte & 0xF for byte in frame]
    cells = [nibbles[place] << 4 | nibbles[place + 1] for place in (1, 3, 5, 7)]
    text = "".join(_SEGMENTS.get(cell & 0x7F, "?") for cell in cells)
    points = [3 - place for place, cell in enumerate(cells[1:]) if cell & 0x80]
    flags = nibbles[9] << 12 | nibbles[10] << 8 | nibbles[11] << 4 | nibbles[12]
    prefixes, units = lit(flags, _PREFIXES), lit(flags, _UNITS)
    if max(len(points), len(prefixes), len(units)) > 1 or not re.fullmatch(r" *\d+| 0L ", text):
        return None
    # Each model uses the last byte as it likes. Only those known to put °C there list "temp".
    unit = units[0] if units else "temp" if nibbles[13] & 1 else "other"
    function = next(iter(lit(flags, _TESTS)), coupled(unit, lit(nibbles[0], _COUPLINGS)))
    counts = None if "L" in text else int(text) * (-1 if cells[0] & 0x80 else 1)
    status = keyed(held=flags & _HOLD, relative=flags & _RELATIVE)
    return read_counts(function, counts, sum(prefixes) - sum(points), status)._replace(
        low_battery=bool(flags & _BATTERY), symbols=bytes([nibbles[0], *points, *nibbles[9:]])
    )


# The high half of each byte is its place, from 1 to 14.
_PLACES = b"".join(rb"[\x%x0-\x%xf]" % (place, place) for place in range(1, 15))
FORMAT = FrameFormat(14, re.compile(_PLACES), parse)
