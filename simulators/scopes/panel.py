"""The knobs and the run, stop and single keys, as several makers' commands reach them."""

import math
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ..scpi import ScpiError, ScpiInstrument, boolean, match, number
from .record import Trace
from .scope import MIDDLE_CODE, Channel, Scope


class Panel(ScpiInstrument):
    keys = ("dial", "hold")
    source_form: ClassVar[str]  # how a parameter names a channel
    timebase_steps: ClassVar[tuple[float, ...]] = (1, 2, 5)

    def reset(self) -> None:
        self._scope = Scope(self.world)
        self._running, self._once = True, False
        self._new_record = False  # a latch, for the dialect to read and clear

    def press(self, key: str, function: str | None) -> None:
        if key == "hold":
            self._stop()
        else:  # a scope has no function to select: its volts-per-division knob is turned
            self._set_scale("1", repr(2 * self._scope.channels[1].scale))

    def answer(self, command: bytes) -> bytes:
        if self._once and self._scope.triggers():
            self._force()
        return super().answer(command)

    def _run(self) -> None:
        self._running, self._once = True, False

    def _single(self) -> None:
        """It waits for a trigger, however long."""
        self._running = self._once = True

    def _stop(self) -> None:
        self._refresh()
        self._running = self._once = False

    def _force(self) -> None:
        if self._running:
            self._scope.acquire()
            self._running, self._once, self._new_record = not self._once, False, True

    def _refresh(self) -> None:
        """A scope that runs freely has always just taken a record."""
        if not self._once:
            self._force()

    def _take_latch(self) -> int:
        latch, self._new_record = self._new_record, False
        return int(latch)

    def _result(self, item: str, first: int, second: int = 2) -> float | None:
        self._refresh()
        return self._scope.measure(item, first, second)

    def _trace(self, channel: int) -> Trace:
        self._refresh()
        if not self._scope.channels[channel].shown:
            raise ScpiError(-221)
        return self._scope.trace(channel)

    def _start(self, trace: Trace) -> float:
        return self._scope.position - len(trace.codes) / 2 * trace.interval

    def _channel(self, suffix: str) -> Channel:
        if int(suffix) not in self._scope.channels:
            raise ScpiError(-113)
        return self._scope.channels[int(suffix)]

    def _named(self, text: str) -> int:
        found = match(self.source_form, text)
        if not found or int(found[0]) not in self._scope.channels:
            raise ScpiError(-224)
        return int(found[0])

    def _show(self, suffix: str, state: str) -> None:
        self._channel(suffix).shown = boolean(state)

    def _set_scale(self, suffix: str, volts: str) -> None:
        channel = self._channel(suffix)
        channel.scale = _clamp(number(volts), 1e-3 * channel.probe, 10 * channel.probe)

    def _set_centre(self, suffix: str, volts: float) -> None:
        channel = self._channel(suffix)
        channel.centre = _clamp(volts, -100 * channel.probe, 100 * channel.probe)

    def _set_probe(self, suffix: str, text: str) -> None:
        channel, ratio = self._channel(suffix), number(text)
        if not 0.1 <= ratio <= 1000:
            raise ScpiError(-224)
        change, channel.probe = ratio / channel.probe, ratio
        channel.scale *= change
        channel.centre *= change

    def _set_timebase(self, seconds: str) -> None:
        wanted = _clamp(number(seconds), 5e-9, 50)
        steps = [float(f"{s}e{power}") for power in range(-9, 2) for s in self.timebase_steps]
        self._scope.timebase = min(steps, key=lambda each: abs(math.log(each / wanted)))

    def _set_position(self, seconds: float) -> None:
        self._scope.position = _clamp(seconds, -500, 500)


def centred(trace: Trace) -> NDArray[np.int16]:
    """The codes, counted from the middle of the screen."""
    return trace.codes.astype(np.int16) - np.int16(MIDDLE_CODE)


def block(data: bytes, digits: int) -> str:
    return f"#{digits}{len(data):0{digits}d}{data.decode('latin-1')}"


def _clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
