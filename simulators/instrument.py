"""What every simulated instrument is given, and what it offers to the server."""

import re
from dataclasses import dataclass, field
from time import perf_counter
from typing import ClassVar

from ..config.model import Model
from .imperfections import Calibration, Noise
from .signals import Drive, Signal

_LINE_END = re.compile(rb"[\r\n]+")


class Clock:
    """Simulated time: the real one times `speed` until it is first cued, then the cued one."""

    def __init__(self, speed: float) -> None:
        self.speed = speed
        self.cued: float | None = None
        self._start = perf_counter()

    def running(self) -> float:
        """The time that the instrument's own delays follow, cued or not."""
        return (perf_counter() - self._start) * self.speed

    def elapsed(self) -> float:
        return self.running() if self.cued is None else self.cued


@dataclass
class Terminals:
    """Where the physics meets the faults."""

    readings: int = 0  # taken so far; on a scope, records looked at
    overloaded: bool = False


@dataclass(frozen=True)
class World:
    """One unit of a model, and all that acts on it."""

    model: Model
    serial: str
    signal: Signal
    clock: Clock
    calibration: Calibration
    noise: Noise
    dial: str | None
    terminals: Terminals = field(default_factory=Terminals)
    drive: Drive = field(default_factory=Drive)  # what a source puts out

    def other_function(self, function: str) -> str:
        """Where a stray hand turns the dial: to ohms, or from there to the first function."""
        others = [name for name in self.model.functions if name != function]
        return "ohm" if "ohm" in others else next(iter(others), function)


class Instrument:
    """A dialect: bytes in, bytes out, and no I/O. The server makes one call at a time."""

    address: ClassVar[str] = "TCPIP::{host}::{port}::SOCKET"
    keys: ClassVar[tuple[str, ...]] = ()  # those of "dial", "hold" and "rel" that it has
    frame_seconds: float | None = None  # between the frames that it sends unasked

    def __init__(self, world: World) -> None:
        self.world = world

    def split(self, data: bytes) -> list[bytes]:
        """The whole commands, then what is left over."""
        return _LINE_END.split(data)

    def answer(self, command: bytes) -> bytes:
        return b""

    def frame(self) -> bytes:
        return b""

    def cue(self) -> None:
        """A new round begins."""

    def press(self, key: str, function: str | None) -> None:
        """Someone uses the front panel. `function` is where the dial goes, if they chose."""

    def release(self, key: str) -> None:
        """They put it back. An instrument that takes commands leaves that to its client."""
