"""Many readings on one trigger, kept in the meter's memory and sent as one list."""

from time import perf_counter

from ...config.model import Model
from ...vocabulary.reading import Setup
from ..links.link import Link

_READING_BYTES = 16  # with its comma
_BITS_A_BYTE = 11
_OVERHEAD_SECONDS = 0.02  # of each reading, beyond its integration


def burst_size(model: Model, setup: Setup, limit: int) -> int:
    if not setup.burst:
        return 1
    model.check(setup)
    return min(setup.burst, limit, model.dialect.integer("memory", 1, 10**7) or 1)


def trigger(link: Link, count: int, seconds_each: float) -> bytes:
    """The reply is longer than a link's lines, and comes later than its timeout."""
    usual, most = link.timeout, count * _READING_BYTES + 2
    link.timeout += count * (seconds_each + _OVERHEAD_SECONDS)
    if link.address.kind == "serial":
        link.timeout += most * _BITS_A_BYTE / link.wiring.baud
    try:
        link.write(f"SAMP:COUN {count}")
        link.write("READ?")
        return _long_line(link, most)
    finally:
        link.timeout = usual


def spread(start: float, end: float, count: int) -> list[float]:
    """The meter dates nothing, so its readings are taken to be evenly spaced."""
    step = (end - start) / count
    return [start + step * number for number in range(1, count + 1)]


def _long_line(link: Link, most: int) -> bytes:
    data, end = bytearray(), link.wiring.reply_end
    deadline = perf_counter() + link.timeout
    while (wait := deadline - perf_counter()) > 0:
        data += (more := link.receive(wait))
        if len(data) > most:
            raise link.garbled(bytes(data))
        if end in more:
            line, _end, rest = bytes(data).partition(end)
            if rest.strip():
                raise link.stray(rest)
            return line.strip()
    raise link.late()
