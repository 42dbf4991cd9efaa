"""IEEE 488.2 blocks of definite length, whose data may hold any byte."""

from time import perf_counter

from ...vocabulary.language import _
from ..links.link import Link

MAX_BLOCK = 1_000_000
_MAX_PREFIX = 64
# The timeout applies to each piece, as a serial line takes seconds over a whole record.
_PIECE = 256


def read_block(link: Link, query: str, *, limit: int = MAX_BLOCK, trailer: int = 1) -> bytes:
    """Send the query, and give the data. `trailer` counts the line ends that follow them."""
    link.write(query)
    size = _announced(link)
    if size > limit:
        raise link.fail(
            "garbled",
            _(
                "{address} announced a record of {size} bytes, and the limit is {limit}. Check "
                "the model, and choose a shorter record on the oscilloscope.",
                address=link.address.typed,
                size=size,
                limit=limit,
            ),
        )
    data = b"".join(_take(link, min(_PIECE, size - done)) for done in range(0, size, _PIECE))
    for _end in range(trailer):
        end = _take(link, 1)
        if end == b"\r" and link.wiring.reply_end != end:
            end = _take(link, 1)
        if end not in (b"\n", link.wiring.reply_end):
            raise link.garbled(end)
    return data


def _announced(link: Link) -> int:
    prefix = b""
    while (byte := _take(link, 1)) != b"#":
        prefix += byte
        # A whole line before the block answers some other query.
        if len(prefix) > _MAX_PREFIX or (byte == b"\n" and prefix.strip()):
            raise link.stray(prefix)
    width = _take(link, 1)
    digits = _take(link, int(width)) if width in b"123456789" else b""
    if not digits.isdigit():
        raise link.garbled(b"#" + width + digits)
    return int(digits)


def _take(link: Link, count: int) -> bytes:
    return link.take(count, perf_counter() + link.timeout)
