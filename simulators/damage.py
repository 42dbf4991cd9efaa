"""What a bad line does to bytes."""

from random import Random

# A text digit becomes a letter. One that became another digit could not be told from a reading.
_FLIPPED_BIT = 0x40


def cut(data: bytes, chance: Random) -> bytes:
    """The end never comes."""
    return data[: chance.randint(1, len(data) - 1)] if len(data) > 1 else b""


def garble(data: bytes, chance: Random) -> bytes:
    """One byte is lost, or has a bit flipped. The line still ends."""
    place = chance.randrange(len(data.rstrip(b"\r\n")) or len(data))
    flipped = bytes([data[place] ^ _FLIPPED_BIT])
    return data[:place] + chance.choice((b"", flipped)) + data[place + 1 :]
