"""What a frame says, whatever its protocol."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ...vocabulary.reading import Status


class Display(NamedTuple):
    function: str  # one of ours, or another word such as "diode"
    value: float | None
    resolution: float
    status: Status


class FrameFormat(NamedTuple):
    size: int
    pattern: re.Pattern[bytes]  # finds a frame; it may look one byte behind
    parse: Callable[[bytes], Display | None]  # None for a frame that no meter would send
