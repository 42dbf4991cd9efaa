"""Bench meters that cannot be triggered: each reading is their display, checked afterwards."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from time import perf_counter

from ...config.model import Model
from ...vocabulary.reading import Reading, Scale, Setup, Status
from ..driver import Driver, LinkFault, read_each
from ..links.link import Link
from ..refresh import Refresh, check_setups
from ..scpi import changed

REPLY_SECONDS = 5.0
# No function of these meters reaches this, whatever number stands for an overload.
OVERLOAD = 1e9
_MOST_OF_RANGE = 1.25
_TRIES = 3


class FreeRunningMeter(Driver):
    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        link.timeout = timeout or REPLY_SECONDS
        self._refresh = Refresh(link.address, model)
        self._setup: Setup | None = None
        self._span: float | None = None

    @abstractmethod
    def _send(self, setup: Setup) -> None:
        """Select the function, the range and the slowest rate, with no maths."""

    @abstractmethod
    def _function(self) -> str:
        """In the meter's own words."""

    @abstractmethod
    def _state(self, setup: Setup) -> Status:
        """Whether the display is that of the setup. Another lost setting is a fault."""

    @abstractmethod
    def _range(self, function: str) -> float:
        """The range in use, as the model lists it."""

    @abstractmethod
    def _value(self, function: str) -> float: ...

    def _left_over(self, value: float) -> bool:
        """Whether these digits date from before the settings."""
        return False

    def prepare(self, setups: Sequence[Setup]) -> None:
        check_setups(self.model, setups)
        for setup in reversed(setups):
            self._configure(setup)

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        return read_each(setups, self._reading)

    def _configure(self, setup: Setup) -> None:
        self._send(self.model.check(setup))
        self._refresh.unsettle()
        self._refresh.wait()
        if (status := self._state(setup)) is Status.WRONG_FUNCTION:
            raise changed(self._link, "FUNC", self._function(), setup.function)
        if status is not Status.OK:
            raise changed(self._link, "CALC", "ON", "OFF")
        self._setup, self._span = setup, self._checked_range(setup)

    def _reading(self, setup: Setup) -> Reading:
        if setup != self._setup:
            self._configure(setup)
        for _ in range(_TRIES):
            if (reading := self._display(setup)).status is not Status.STALE:
                break
        return reading

    def _display(self, setup: Setup) -> Reading:
        self._refresh.wait()
        # Before too: asking for a reading may itself bring the function back, unsettled.
        if (status := self._state(setup)) is Status.OK:
            value, instant = self._value(setup.function), perf_counter()
            self._refresh.taken()
            try:
                if (status := self._state(setup)) is Status.OK:
                    return self._judge(setup, value, instant)
            except LinkFault as fault:
                kept = value if abs(value) < OVERLOAD else None
                fault.salvaged = [(setup, Reading(kept, Status.INVALID, Scale(), instant))]
                raise
        self._setup = None  # the settings go again before the next reading
        return Reading(None, status, Scale(), perf_counter())

    def _judge(self, setup: Setup, value: float, instant: float) -> Reading:
        span, known = self._checked_range(setup), self.model.functions[setup.function]
        steps = dict(zip(known.ranges, known.resolutions, strict=False))
        scale = Scale(span, steps.get(span or 0))
        if abs(value) >= OVERLOAD:
            return Reading(None, Status.OVERLOAD, scale, instant)
        if span != self._span:  # the digits may still be those of the range that it left
            self._span = span
            self._refresh.unsettle()
            return Reading(value, Status.STALE, scale, instant)
        if self._left_over(value):
            return Reading(value, Status.STALE, scale, instant)
        no_signal = setup.function in ("freq", "period") and value <= 0
        if no_signal or abs(value) > (span or math.inf) * _MOST_OF_RANGE:
            return Reading(None, Status.INVALID, scale, instant)
        return Reading(value, Status.OK, scale, instant)

    def _checked_range(self, setup: Setup) -> float | None:
        if not self.model.functions[setup.function].ranges:
            return None
        span = self._range(setup.function)
        if setup.range and not math.isclose(span, setup.range, rel_tol=1e-6):
            raise changed(self._link, "RANGE", f"{span:g}", f"{setup.range:g}")
        return span
