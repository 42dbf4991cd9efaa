"""The true values at a simulated instrument's terminals."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

_DEFAULTS = {
    "other": 1.0,
    "dcv": 4.7,
    "acv": 6.0,
    "dci": 0.01,
    "aci": 0.1,
    "ohm": 523.5,
    "ohm4": 523.5,
    "freq": 1000.0,
    "period": 0.001,
    "cap": 1e-7,
    "temp": 21.5,
    "vpp": 5.0,
    "vrms": 5.0 / math.sqrt(8),
    "vmean": 0.0,
    "phase": 45.0,
    "delay": 1.25e-4,
}


@dataclass(frozen=True)
class Wave:
    """offset + amplitude × sin(2π × frequency × t + phase): a wave that lags has a lower phase."""

    amplitude: float  # peak volts
    frequency: float
    offset: float = 0.0
    phase: float = 0.0  # degrees


class Signal(Protocol):
    """What is connected to an instrument, `elapsed` seconds into a run."""

    def value(self, function: str, elapsed: float) -> float:
        """The true value for a meter. One that measures AC also asks for "freq"."""

    def wave(self, channel: int, elapsed: float) -> Wave: ...


class Drive:
    """What a source really puts out: the values that it was given, with its hidden errors.

    A circuit reads it, and may set `load`, the current drawn at a voltage, which must not fall
    as the voltage rises. A generator's values are those of its open circuit.
    """

    def __init__(self) -> None:
        self.load: Callable[[float], float] | None = None
        self._on: dict[int, bool] = {}
        self._values: dict[tuple[int, str], float] = {}

    def set(self, channel: int, values: Mapping[str, float]) -> None:
        self._values.update({(channel, name): value for name, value in values.items()})

    def switch(self, channel: int, on: bool) -> None:
        self._on[channel] = on

    def on(self, channel: int = 1) -> bool:
        return self._on.get(channel, False)

    def value(self, setting: str, channel: int = 1) -> float:
        """The true value of a setting, whether the output is on or not."""
        return self._values.get((channel, setting), 0.0)

    def limiting(self, channel: int = 1) -> bool:
        """True if the load asks a supply for more than its current."""
        most = self._values.get((channel, "current"), math.inf)
        drawn = self.load(self.value("voltage", channel)) if self.load else 0.0
        return self.on(channel) and drawn > most

    def volts(self, channel: int = 1) -> float:
        """At a supply's terminals: nothing when it is off, and less than set when it limits."""
        low, high = 0.0, self.value("voltage", channel) if self.on(channel) else 0.0
        if self.load and self.limiting(channel):
            for _halving in range(60):
                middle = (low + high) / 2
                over = self.load(middle) > self.value("current", channel)
                low, high = (low, middle) if over else (middle, high)
        return high

    def wave(self, channel: int = 1) -> Wave:
        """From a generator: flat when it is off."""
        amplitude, offset = (
            self.value(name, channel) * self.on(channel) for name in ("amplitude", "offset")
        )
        return Wave(amplitude / 2, self.value("frequency", channel) or _DEFAULTS["freq"], offset)


def default_value(function: str) -> float:
    """The true value when none is given."""
    return _DEFAULTS[function]


class Steady:
    """True values by (function, channel), which drift by a fraction of themselves per second.

    A phase or a delay is the lead of its channel over those that have none.
    """

    def __init__(self, values: Mapping[tuple[str, int], float], drift: float = 0.0) -> None:
        self._values, self._drift = dict(values), drift
        self._meter = {**_DEFAULTS, **self._given(1)}
        for one, other in (("ohm", "ohm4"), ("ohm4", "ohm")):
            if (one, 1) in values and (other, 1) not in values:
                self._meter[other] = values[one, 1]

    def value(self, function: str, elapsed: float) -> float:
        return self._meter[function] * (1 + self._drift * elapsed)

    def wave(self, channel: int, elapsed: float) -> Wave:
        given, factor = self._given(channel), 1 + self._drift * elapsed
        amplitude, offset = _levels(given)
        # Channels share a frequency unless told otherwise, so that they have a phase.
        others = (self._given(number) for _function, number in sorted(self._values))
        hertz = next((each["freq"] for each in (given, *others) if "freq" in each), None)
        frequency = _DEFAULTS["freq"] if hertz is None else hertz
        if any(function in ("phase", "delay") for function, _channel in self._values):
            phase = given.get("phase", 360 * frequency * given.get("delay", 0.0))
        else:
            phase = (1 - channel) * _DEFAULTS["phase"]
        return Wave(amplitude * factor, frequency * factor, offset * factor, phase)

    def _given(self, channel: int) -> dict[str, float]:
        given = {name: value for (name, at), value in self._values.items() if at == channel}
        for one, other in (("freq", "period"), ("period", "freq")):
            if one in given:
                given.setdefault(other, 1 / given[one] if given[one] else 0.0)
        return given


def _levels(given: Mapping[str, float]) -> tuple[float, float]:
    """The amplitude and the offset. An RMS value includes the offset."""
    amplitude, offset = given.get("vpp", _DEFAULTS["vpp"]) / 2, given.get("vmean", 0.0)
    rms = given.get("vrms")
    if rms is not None and "vpp" not in given:
        amplitude = math.sqrt(2 * max(0.0, rms * rms - offset * offset))
    elif rms is not None and "vmean" not in given:
        offset = math.sqrt(max(0.0, rms * rms - amplitude * amplitude / 2))
    return amplitude, offset
