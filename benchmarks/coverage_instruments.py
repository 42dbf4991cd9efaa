"""Simulated instruments whose errors the coverage study draws by itself."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import cycle
from random import Random

from mesurage.config.catalogue import load_model
from mesurage.simulators.server import Simulator
from mesurage.simulators.signals import Drive, Steady, Wave

Error = Callable[[float], float]

# A school meter's data sheet, once for the product and once for the laws below.
ACCURACY = "0.1% + 2 mV"
GAIN, FIXED = 0.001, 0.002


def one_draw(random: Random) -> Error:
    """The same share of the limit at every input, as in the packaged simulators."""
    share = random.uniform(-1, 1)
    return lambda volts: share * (GAIN * volts + FIXED)


def gain_and_zero(random: Random) -> Error:
    """Two unrelated errors, each within its term."""
    gain, zero = random.uniform(-GAIN, GAIN), random.uniform(-FIXED, FIXED)
    return lambda volts: gain * volts + zero


def bowed(random: Random) -> Error:
    """A zero error and a bow over the 10 V range, which share the fixed term."""
    gain, (zero, bow) = random.uniform(-GAIN, GAIN), (random.uniform(-1, 1) for _ in range(2))
    return lambda volts: gain * volts + FIXED / 2 * (zero + bow * math.sin(math.pi * volts / 10))


def as_assumed(random: Random) -> Error:
    """One gain, and at each input an unrelated error that brings the variance to Δ²/3."""
    gain, name = random.uniform(-GAIN, GAIN), random.random()

    def error(volts: float) -> float:
        rest = math.sqrt((GAIN * volts + FIXED) ** 2 - (GAIN * volts) ** 2)
        return gain * volts + Random(f"{name}/{volts}").uniform(-rest, rest)

    return error


LAWS = {
    "as assumed": as_assumed,
    "one draw": one_draw,
    "gain and zero": gain_and_zero,
    "bowed": bowed,
}


class Input:
    """Gives a meter the next of `values` at each reading."""

    def __init__(self, values: Iterator[float]) -> None:
        self._values = values

    def value(self, function: str, elapsed: float) -> float:
        return next(self._values) if function == "dcv" else 0.0

    def wave(self, channel: int, elapsed: float) -> Wave:
        return Wave(0.0, 0.0)


def meter(values: Iterator[float], seed: int, noise: float = 0.0) -> Simulator:
    """A 34461A with no error of its own, but its rounding."""
    flawless = replace(load_model("34461a"), tables=())
    return Simulator(flawless, Input(values), seed=seed, noise={"dcv": noise})


def in_turn(error: Error, *volts: float) -> Iterator[float]:
    return cycle([one + error(one) for one in volts])


def on_supply(drive: Drive, ratio: float, error: Error) -> Iterator[float]:
    while True:
        volts = ratio * drive.volts()
        yield volts + error(volts)


def supply(seed: int) -> Simulator:
    return Simulator(load_model("dp832"), Steady({}), seed=seed)


def flicker(random: Random, volts: float, deviation: float, octaves: int) -> Iterator[float]:
    """1/f noise: a sum of equal first-order noises, one for each octave of time."""
    states = [random.gauss() for _ in range(octaves)]
    kept = [math.exp(-(0.5**octave)) for octave in range(octaves)]
    while True:
        states = [
            k * state + math.sqrt(1 - k * k) * random.gauss()
            for k, state in zip(kept, states, strict=True)
        ]
        yield volts + deviation * sum(states) / math.sqrt(octaves)
