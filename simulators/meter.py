"""The physics of a multimeter, bench or handheld. It knows volts and ranges, and no bytes."""

import math
from typing import NamedTuple

from .imperfections import limit
from .instrument import World

NOISE_STEPS = 2
# Where the model's file fixes no step: six and a half digits.
_USUAL_PPM = 1.0
_BEYOND_ANY_RANGE = 1e31
_SIGNED = ("dcv", "dci", "ohm", "ohm4", "temp", "other")


class Shown(NamedTuple):
    value: float  # infinite, with the sign of the input, on overload
    span: float | None
    step: float


class Meter:
    def __init__(self, world: World) -> None:
        self._world = world
        self._functions = world.model.functions

    def measure(self, function: str, span: float | None = None, ppm: float | None = None) -> Shown:
        """One reading. With no span, on the lowest range that can show it."""
        world = self._world
        world.terminals.readings += 1
        true = world.signal.value(function, world.clock.elapsed())
        if world.terminals.overloaded:
            true = _BEYOND_ANY_RANGE
        chosen = span or self._fit(function, true)
        step = self.step(function, chosen, ppm, true)
        noisy = true + world.noise.draw(function, NOISE_STEPS * step)
        shown = self._convert(function, noisy, chosen, ppm)
        if span is None and chosen and math.isinf(shown.value):
            for higher in self._functions[function].ranges:
                if higher > chosen and math.isinf(shown.value):
                    shown = self._convert(function, noisy, higher, ppm)
        return shown

    def autorange(self, function: str) -> float | None:
        """The range that the input calls for now."""
        world = self._world
        return self._fit(function, world.signal.value(function, world.clock.elapsed()))

    def step(self, function: str, span: float | None, ppm: float | None, value: float) -> float:
        known = self._functions[function]
        if span and known.resolutions:
            return known.resolutions[known.ranges.index(span)]
        if span is None:  # a counter shows seven digits, whatever the value
            span = 10.0 ** math.floor(math.log10(abs(value))) if 1e-30 < abs(value) < 1e30 else 1.0
        return span * (ppm or _USUAL_PPM) / 1e6

    def _fit(self, function: str, value: float) -> float | None:
        ranges = self._functions[function].ranges
        fitting = (span for span in ranges if abs(value) <= self._most(function, span))
        return next(fitting, ranges[-1] if ranges else None)

    def _most(self, function: str, span: float | None) -> float:
        known = self._functions[function]
        if span is None:
            return 1e30
        return span * (known.top_overrange if span == known.ranges[-1] else known.overrange)

    def _convert(self, function: str, value: float, span: float | None, ppm: float | None) -> Shown:
        step, most = self.step(function, span, ppm, value), self._most(function, span)
        if abs(value) < 2 * most:
            value = round((value + self._error(function, value, span, step)) / step) * step
        if function not in _SIGNED:
            value = max(value, 0.0)
        if not abs(value) < most + step / 2:
            value = math.copysign(math.inf, value)
        return Shown(value, span, step)

    def _error(self, function: str, value: float, span: float | None, step: float) -> float:
        calibration = self._world.calibration
        limits = [
            limit(row, value, span or 0.0, step)
            for row in calibration.rows(function, span)
            if not row.band_hz or row.band_hz[0] <= self._hertz() <= row.band_hz[1]
        ]
        return calibration.draw(function, span) * min(limits, default=0.0)

    def _hertz(self) -> float:
        return self._world.signal.value("freq", self._world.clock.elapsed())
