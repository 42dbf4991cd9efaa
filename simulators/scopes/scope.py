"""The physics of an oscilloscope: its settings, its trigger and its records."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..imperfections import limit
from ..instrument import World
from ..signals import Wave
from .record import Trace

HEIGHT = 8  # divisions
MIDDLE_CODE = 127
# The converter's own noise. More would widen every peak-to-peak value beyond the data sheet.
_SAMPLE_NOISE_CODES = 0.2
# What that noise adds to a peak-to-peak value. It is taken back from the gain.
_WIDENING_CODES = 0.7
# The share of a limit that rounding and that noise can take; calibration has the rest.
_ROUNDING_CODES = {"vpp": 1.0, "vmean": 0.75, "vrms": 0.75}
# A smaller trace gets a smaller share of a limit that is stated for the whole screen.
_SMALL_DIVISIONS = 2
_LEAST_SAMPLES_PER_PERIOD = 5


@dataclass
class Channel:
    shown: bool
    scale: float = 1.0  # volts per division, at the probe's tip
    centre: float = 0.0  # volts at the middle of the screen
    probe: float = 1.0
    coupling: str = "dc"


@dataclass
class Trigger:
    source: int = 1
    level: float = 0.0
    rising: bool = True


class Scope:
    def __init__(self, world: World) -> None:
        self._world, screen = world, world.model.dialect
        self.codes_per_division = screen.positive("codes_per_division") or 25
        self.samples_per_division = screen.positive("samples_per_division") or 100
        self.bits = round(screen.positive("bits") or 8)
        self.middle = MIDDLE_CODE if self.bits == 8 else 2 ** (self.bits - 1)
        self.points = round((screen.positive("divisions") or 10) * self.samples_per_division)
        self.channels = {n: Channel(shown=n <= 2) for n in range(1, world.model.channels + 1)}
        self.timebase = 5e-4  # seconds per division
        self.position = 0.0  # seconds from the trigger to the middle of the screen
        self.trigger = Trigger()
        self.acquire()

    def triggers(self) -> bool:
        return self._trigger_time(self._wave(self.trigger.source)) is not None

    def acquire(self) -> None:
        """Take a record. Its noise is drawn only if it is read, so a seed repeats a run."""
        self._waves = {number: self._wave(number) for number in self.channels}
        self._settings = {number: replace(each) for number, each in self.channels.items()}
        self._interval = self.timebase / self.samples_per_division
        self._start: float | None = None
        self._traces: dict[int, Trace] = {}
        self._results: dict[tuple[str, int, int], float | None] = {}

    def trace(self, number: int) -> Trace:
        if not self._traces:
            self._world.terminals.readings += 1
        if number not in self._traces:
            self._traces[number] = self._digitise(number)
        return self._traces[number]

    def measure(self, item: str, first: int, second: int) -> float | None:
        """A function, "max" or "min" on the last record, which always gives the same answer."""
        used = (first, second) if item in ("phase", "delay") else (first,)
        if not all(self.channels[number].shown for number in used):
            return None
        key = (item, first, used[-1])
        if key not in self._results:
            timed = item in ("freq", "period", "phase", "delay")
            self._results[key] = self._time(*key) if timed else self._level(item, first)
        return self._results[key]

    def _wave(self, number: int) -> Wave:
        wave = self._world.signal.wave(number, self._world.clock.elapsed())
        if self._world.terminals.overloaded:
            channel = self.channels[number]
            wave = replace(wave, amplitude=2 * HEIGHT * channel.scale + abs(channel.centre))
        coupling = self.channels[number].coupling
        if coupling == "gnd":
            return Wave(0.0, 0.0)
        return replace(wave, offset=0.0) if coupling == "ac" else wave

    def _trigger_time(self, wave: Wave) -> float | None:
        height = self.trigger.level - wave.offset
        if wave.frequency <= 0 or not abs(height) < abs(wave.amplitude):
            return None
        angle = math.degrees(math.asin(height / wave.amplitude))
        return ((angle if self.trigger.rising else 180 - angle) - wave.phase) / 360 / wave.frequency

    def _first_sample(self) -> float:
        if self._start is None:
            chance, wave = (
                self._world.noise.stream("trigger").random(),
                self._waves[self.trigger.source],
            )
            instant = self._trigger_time(wave)
            if instant is None:
                instant = chance / (wave.frequency or 1.0)
            # The sampling clock is not tied to the signal.
            self._start = instant + self.position + (chance - self.points / 2) * self._interval
        return self._start

    def _digitise(self, number: int) -> Trace:
        wave, channel = self._waves[number], self._settings[number]
        rng = np.random.default_rng(self._world.noise.stream("samples", number).getrandbits(64))
        resolved = wave.frequency * self._interval * _LEAST_SAMPLES_PER_PERIOD <= 1
        times = self._first_sample() + np.arange(self.points) * self._interval
        turns = wave.frequency * times + wave.phase / 360 if resolved else rng.random(self.points)
        seen = self._miscalibrated(number)
        volts = seen.offset + seen.amplitude * np.sin(2 * np.pi * turns)
        step = channel.scale / self.codes_per_division
        zero = self.middle - channel.centre / step
        codes = np.rint(zero + volts / step + rng.normal(0, _SAMPLE_NOISE_CODES, self.points))
        words = codes.clip(0, 2**self.bits - 1).astype(np.uint16)
        kept = words.astype(np.uint8) if self.bits == 8 else words
        return Trace(kept, zero, step, self._interval, resolved, zero + seen.offset / step)

    def _miscalibrated(self, number: int) -> Wave:
        wave, scale = self._waves[number], self._settings[number].scale
        swing, step = 2 * abs(wave.amplitude), scale / self.codes_per_division
        error = self._error("vpp", swing, number) - _WIDENING_CODES * step
        gain = 1 + error / max(swing, _SMALL_DIVISIONS * scale)
        offset = wave.offset + self._error("vmean", wave.offset, number)
        return replace(wave, amplitude=gain * wave.amplitude, offset=offset)

    def _error(self, item: str, value: float, number: int) -> float:
        """This unit's calibration error, in volts."""
        channel, calibration = self._settings[number], self._world.calibration
        span, step = channel.scale * HEIGHT, channel.scale / self.codes_per_division
        for row in calibration.rows(item, span):
            if row.below_range is None or span / channel.probe < row.below_range * (1 - 1e-9):
                height = max(span, row.least_range * channel.probe)
                most = limit(row, value, height, step, channel.probe)
                most += row.of_offset * abs(channel.centre) - _ROUNDING_CODES[item] * step
                return calibration.draw(item, span, number) * max(most, 0.0)
        return 0.0

    def _level(self, item: str, number: int) -> float:
        trace = self.trace(number)
        value = trace.level(item)
        if item in ("min", "max"):
            return value  # they show where the trace is on the screen
        value += self._world.noise.draw(item, trace.step, number)
        if item == "vrms":  # its limit is wider than a record's gain and offset can fill
            waves = self._waves[number], self._miscalibrated(number)
            true, seen = (math.hypot(w.offset, w.amplitude / math.sqrt(2)) for w in waves)
            value += self._error(item, true, number) - (seen - true)
        if item == "vpp":
            value = round(value / trace.step) * trace.step
        return value if item == "vmean" else max(value, 0.0)

    def _time(self, item: str, first: int, second: int) -> float | None:
        trace, noise = self.trace(first), self._world.noise
        period = trace.period()
        seconds = trace.delay(self.trace(second)) if item in ("phase", "delay") else period
        if period is None or seconds is None:
            return None
        # Frequency is one over the period, and phase is a delay: each pair shares its error.
        source = {"freq": "period", "phase": "delay"}.get(item, item)
        span, calibration = self._interval * self.points, self._world.calibration
        limits = (limit(row, seconds, span, self._interval) for row in calibration.rows(item, span))
        seconds += calibration.draw(source, span) * next(limits, 0.0)
        value, slope = {
            "freq": (1 / (seconds or period), 1 / period**2),
            "phase": (360 * seconds / period, 360 / period),
        }.get(item, (seconds, 1.0))
        return value + noise.draw(item, slope * self._interval / 2, first)
