"""Going through a long series a block at a time, so that no step needs a copy of it."""

from collections.abc import Iterator

_SIZE = 2**15


def blocks(length: int) -> Iterator[slice]:
    return (slice(start, min(start + _SIZE, length)) for start in range(0, length, _SIZE))
