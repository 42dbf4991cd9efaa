"""Phase and delay from two traces of one record, for scopes that give none with a known sign."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ...vocabulary.waveform import Waveform
from .scope import Scope

# A smaller swing is noise, and has no edges.
_LEAST_SWING_CODES = 8
_LEAST_SAMPLES_PER_PERIOD = 10
# How far an edge may be from where the period puts it, as a fraction of the period.
_JITTER = 0.05


class TraceTimedScope(Scope):
    _trace: Callable[[int], Waveform]

    @abstractmethod
    def _value(self, item: str, channel: int) -> float | None:
        """As `_measure`, for what needs one channel."""

    def _acquire(self, *, patient: bool = False) -> float:
        self._trace = cache(self._sound_waveform)  # a transfer takes seconds on a serial line
        return super()._acquire(patient=patient)

    def _sound_waveform(self, channel: int) -> Waveform:
        """Binary data has no form to hold, so a damaged byte only shows in a second copy."""
        copies = self._waveform(channel), self._waveform(channel)
        self._agree(*((w.start, w.interval, w.volts.tobytes()) for w in copies))
        return copies[0]

    def _measure(self, item: str, channels: tuple[int, ...]) -> float | None:
        if item not in ("phase", "delay"):
            return self._value(item, channels[0])
        period = self._value("period", channels[0])
        if not period or not (found := lag(*map(self._trace, channels), period=period)):
            return None
        return found[0] if item == "delay" else 360 * found[0] / found[1]


def nearest(value: float, period: float) -> float:
    """The same delay or angle, within half a period of zero."""
    return (value + period / 2) % period - period / 2


def lag(*pair: Waveform, period: float) -> tuple[float, float] | None:
    """How long after the first trace the second rises, and the period of the first.

    Both must repeat at the period that the scope measured, which an alias does not.
    """
    first, second = map(_edges, pair)
    if len(first) < 2 or not len(second) or period < _LEAST_SAMPLES_PER_PERIOD * pair[0].interval:
        return None
    slack = _JITTER * period + pair[0].interval
    if any(np.any(np.abs(np.diff(edges) - period) > slack) for edges in (first, second)):
        return None
    period = float(first[-1] - first[0]) / (len(first) - 1)
    # Every edge has a say in where the first one is.
    early, late = (float(e.mean()) - (len(e) - 1) * period / 2 for e in (first, second))
    return nearest(late - early, period), period


def _edges(trace: Waveform) -> NDArray[np.float64]:
    """When the trace rises through the level halfway between its extremes."""
    volts = trace.volts
    if len(volts) < _LEAST_SAMPLES_PER_PERIOD:
        return np.empty(0)
    # A median of three leaves edges where they are, and removes a spike.
    volts = np.median([volts[:-2], volts[1:-1], volts[2:]], axis=0)
    swing = float(np.ptp(volts))
    if swing < _LEAST_SWING_CODES * (trace.scale.resolution or 0) or not swing:
        return np.empty(0)
    height = (volts - volts.min()) / swing
    # Around an edge, the area under the trace tells where it is, to a fraction of a sample.
    ramp = np.clip(2 * height - 0.5, 0, 1)
    clear = np.flatnonzero((ramp == 0) | (ramp == 1))
    rising = np.flatnonzero(np.diff(ramp[clear]) > 0)
    area = np.cumsum(ramp)
    low, high = clear[rising], clear[rising + 1]
    samples = high + 0.5 - (area[high] - area[low])
    return np.asarray(trace.start + (samples + 1) * trace.interval, dtype=np.float64)
