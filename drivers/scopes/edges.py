"""How finely the edges of two traces can be dated."""

import math
from collections.abc import Sequence


def edge_step(sample: float, period: float, heights: Sequence[float]) -> float:
    """One sample, or the time that sines so many codes high take to climb half a code each.

    It goes by powers of two, so that noise on a height seldom makes another scale.
    """
    blur = sum(period / (2 * math.pi * max(height, 1)) for height in heights)
    return sample * 2.0 ** math.floor(math.log2(max(blur / sample, 1)))
