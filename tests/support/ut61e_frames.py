"""UT61E frames built from what the display shows, independently of the driver and simulator."""


def ohm_frame(digits: str, range_code: int) -> bytes:
    """A live autorange reading. `ohm_frame("5235", 1)` is 0.5235 kΩ, and so is "0.5235".

    The point is ignored: one count is 0.01 Ω on range 0, and ten times more on each next one.
    """
    counts = digits.replace(".", "").replace(",", "").zfill(5)
    if len(counts) != 5 or not counts.isdecimal() or not 0 <= range_code <= 6:
        raise ValueError(f"a UT61E cannot show {digits!r} on range {range_code}")
    return f"{range_code}{counts}300020\r\n".encode("ascii")


def with_parity(frame: bytes) -> bytes:
    """The frame as a port at 8N1 sees it, with the odd parity in bit 7."""
    return bytes(byte if byte.bit_count() % 2 else byte | 0x80 for byte in frame)
