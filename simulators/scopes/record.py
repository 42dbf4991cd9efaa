"""One channel's trace, as the converter saw it, and what can be measured on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

# A smaller swing is noise, and has no edges.
_LEAST_SWING_CODES = 8


@dataclass(frozen=True)
class Trace:
    codes: NDArray[np.uint8] | NDArray[np.uint16]
    zero: float  # the code of 0 V
    step: float  # volts per code
    interval: float  # seconds per sample
    resolved: bool  # False when the wave is too fast for the timebase, and shows as a band
    axis: float  # the wave's own middle, in codes

    @cached_property
    def volts(self) -> NDArray[np.float64]:
        return (self.codes.astype(np.float64) - self.zero) * self.step

    def level(self, item: str) -> float:
        """Over the whole screen, whether or not it holds a whole number of periods."""
        volts = self.volts
        if item == "vrms":
            return float(np.sqrt(np.mean(volts**2)))
        if item == "vmean":
            return float(volts.mean())
        low, high = float(volts.min()), float(volts.max())
        return {"min": low, "max": high, "vpp": high - low}[item]

    @cached_property
    def edges(self) -> list[float]:
        """The times at which the trace rises through its middle."""
        codes = self.codes.astype(np.float64)
        swing = codes.max() - codes.min()
        if swing < _LEAST_SWING_CODES or not self.resolved:
            return []
        # Half a code of rounding in the middle would shift every edge beyond the data sheet.
        middle = codes.min() + swing / 2
        codes -= self.axis if abs(self.axis - middle) <= 1 else middle
        # An edge runs from well below the middle to well above, so that noise makes none.
        clear = np.flatnonzero(np.abs(codes) > swing / 4)
        rising = np.flatnonzero(np.diff(np.sign(codes[clear])) > 0)
        times = []
        for first, last in zip(clear[rising], clear[rising + 1], strict=True):
            slope = (codes[last] - codes[first]) / (last - first)
            crossing = (first + last) / 2 - codes[first : last + 1].mean() / slope
            times.append(float(crossing) * self.interval)
        return times

    def period(self) -> float | None:
        edges = self.edges
        return (edges[-1] - edges[0]) / (len(edges) - 1) if len(edges) > 1 else None

    def delay(self, other: "Trace") -> float | None:
        """How long after this trace the other one rises, within half a period."""
        period = self.period()
        if period is None or not other.edges:
            return None
        return (other.edges[0] - self.edges[0] + period / 2) % period - period / 2
