"""Circuits that several simulated instruments share. All values are true ones, in SI units."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from .signals import Signal, Wave, default_value

Feed = Callable[[], Wave]  # what the source delivers now; a supply's voltage is an offset


class Circuit:
    """`output` tells an instrument at the output from one at the input, where they differ."""

    def value(self, function: str, elapsed: float, output: bool) -> float | None:
        """None for a function that has nothing to measure here."""
        wave = self.wave(output)
        return None if wave is None else measure(wave, function)

    def wave(self, output: bool) -> Wave | None:
        return None

    def current(self, volts: float) -> float:
        """What it draws from a supply."""
        return 0.0


@dataclass(frozen=True)
class Resistor(Circuit):
    """A source, an ammeter and a resistor in a loop, with a voltmeter on one side or the other."""

    feed: Feed
    resistance: float
    ammeter: float = 0.0  # ohms
    voltmeter: float = math.inf
    after: bool = True  # the voltmeter is across the resistor alone, and else across the source

    def value(self, function: str, elapsed: float, output: bool) -> float | None:
        if function in ("ohm", "ohm4"):
            return self.resistance
        if function in ("dci", "aci"):
            volts = measure(self.feed(), "dcv" if function == "dci" else "acv")
            return (volts or 0.0) / self._loop
        return super().value(function, elapsed, output)

    def wave(self, output: bool) -> Wave:
        wave = self.feed()
        share = 1 - self.ammeter / self._loop if self.after else 1.0
        return Wave(share * wave.amplitude, wave.frequency, share * wave.offset)

    def current(self, volts: float) -> float:
        return volts / self._loop + (0.0 if self.after else volts / self.voltmeter)

    @property
    def _loop(self) -> float:
        """The resistance that the ammeter's current meets."""
        beside = 1 / self.voltmeter if self.after else 0.0
        return self.ammeter + 1 / (1 / self.resistance + beside)


@dataclass(frozen=True)
class Filter(Circuit):
    """R and C in series, in steady state. The output is across C, or across R for a high-pass."""

    feed: Feed
    resistance: float
    capacitance: float
    high_pass: bool = False

    def value(self, function: str, elapsed: float, output: bool) -> float | None:
        if function == "aci":
            wave = self.feed()
            return abs(self._across_r(wave)) * wave.amplitude / math.sqrt(2) / self.resistance
        parts = {"ohm": self.resistance, "ohm4": self.resistance, "cap": self.capacitance, "dci": 0}
        return parts[function] if function in parts else super().value(function, elapsed, output)

    def wave(self, output: bool) -> Wave:
        wave = self.feed()
        if not output:
            return wave
        gain = self._across_r(wave) if self.high_pass else 1 - self._across_r(wave)
        phase = math.degrees(math.atan2(gain.imag, gain.real))
        offset = 0.0 if self.high_pass else wave.offset
        return Wave(abs(gain) * wave.amplitude, wave.frequency, offset, phase)

    def _across_r(self, wave: Wave) -> complex:
        jx = 2j * math.pi * wave.frequency * self.resistance * self.capacitance
        return jx / (1 + jx)


@dataclass(frozen=True)
class Ultrasound(Circuit):
    """A ruler measures how far the receiver moves while its wave slips by whole periods."""

    feed: Feed
    speed: float
    wavelengths: float
    ruler: float = 1.0  # metres in the unit that it is read in

    def value(self, function: str, elapsed: float, output: bool) -> float | None:
        if function != "other":
            return super().value(function, elapsed, output)
        frequency = self.feed().frequency
        return self.wavelengths * self.speed / frequency / self.ruler if frequency else 0.0

    def wave(self, output: bool) -> Wave:
        return self.feed()


@dataclass(frozen=True)
class Reference(Circuit):
    voltage: float  # at the start
    drift: float  # volts per second

    def value(self, function: str, elapsed: float, output: bool) -> float | None:
        return self.voltage + self.drift * elapsed if function == "dcv" else None


@dataclass(frozen=True)
class Proportional(Circuit):
    """For a sweep of anything else, such as a distance: each reading follows the setting."""

    share: Callable[[], float]  # of the sweep's largest value
    largest: Mapping[str, float]  # by function

    def value(self, function: str, elapsed: float, output: bool) -> float | None:
        return self.largest[function] * self.share() if function in self.largest else None

    def wave(self, output: bool) -> Wave:
        share, largest = self.share(), self.largest
        peak = largest.get("vpp", 0.0) / 2 or largest.get("vrms", 0.0) * math.sqrt(2)
        amplitude = share * peak if peak else default_value("vpp") / 2
        hertz = share * largest["freq"] if "freq" in largest else default_value("freq")
        return Wave(amplitude, hertz, share * largest.get("vmean", 0.0))


class Probe:
    """One instrument's terminals on a circuit. `apart` serves what the circuit does not."""

    def __init__(
        self,
        circuit: Circuit,
        apart: Signal,
        *,
        outputs: Collection[int] = (),
        given: Collection[tuple[str, int]] = (),
        error: Callable[[str, float], float] | None = None,
    ) -> None:
        """`outputs` are channels; `given`, the functions and channels that have their own value."""
        self._circuit, self._apart, self._error = circuit, apart, error
        self._outputs, self._given = outputs, given

    def value(self, function: str, elapsed: float) -> float:
        found = self._circuit.value(function, elapsed, 1 in self._outputs)
        if found is None or (function, 1) in self._given:
            found = self._apart.value(function, elapsed)
        return found + (self._error(function, found) if self._error else 0.0)

    def wave(self, channel: int, elapsed: float) -> Wave:
        found = self._circuit.wave(channel in self._outputs)
        if found is None or any(channel == number for _function, number in self._given):
            return self._apart.wave(channel, elapsed)
        return found


def measure(wave: Wave, function: str) -> float | None:
    """What a perfect instrument reads on one wave."""
    alternating = wave.amplitude / math.sqrt(2)
    return {
        "dcv": wave.offset,
        "vmean": wave.offset,
        "acv": alternating,
        "vrms": math.hypot(wave.offset, alternating),
        "vpp": 2 * wave.amplitude,
        "freq": wave.frequency,
        "period": 1 / wave.frequency if wave.frequency else 0.0,
    }.get(function)
