"""A bench meter with no trigger: it measures all the time, and a query gets its display."""

import math
from typing import ClassVar

from ..instrument import World
from ..meter import Meter
from ..refresh import Refresh
from ..scpi import ScpiError, ScpiInstrument, number


class FreeRunningMeter(ScpiInstrument):
    keys: ClassVar[tuple[str, ...]] = ("dial", "rel")
    overload: ClassVar[float]

    def __init__(self, world: World) -> None:
        self._meter, self._refresh = Meter(world), Refresh(world)
        self._functions = world.model.functions
        self._function = next(iter(self._functions))
        self._fixed: float | None = None
        self._span: float | None = None  # that of the display
        self._shown = 0.0
        self._rate = "S"
        self._relative = False
        self._zero: float | None = None
        super().__init__(world)

    def press(self, key: str, function: str | None) -> None:
        if key == "dial":
            self._select(function or self.world.other_function(self._function))
        else:
            self._set_relative(on=True)

    def _select(self, function: str) -> None:
        self._function, self._fixed, self._span = function, None, None

    def _set_relative(self, *, on: bool) -> None:
        self._relative, self._zero = on, None

    def _set_rate(self, rate: str) -> None:
        if rate.upper() not in ("S", "M", "F"):
            raise ScpiError(-224)
        self._rate = rate.upper()

    def _fix(self, index: str, first: int) -> None:
        ranges = dict(enumerate(self._functions[self._function].ranges, first))
        if (place := round(number(index))) not in ranges:
            raise ScpiError(-222)
        self._fixed = ranges[place]

    def _range(self) -> float | None:
        return self._fixed or self._span or self._meter.autorange(self._function)

    def _display(self) -> float:
        """The pace is that of the slow rate, whichever is chosen."""
        if self._refresh.due():
            value, self._span, _step = self._meter.measure(self._function, self._fixed)
            if self._relative and self._zero is None and math.isfinite(value):
                self._zero = value
            self._shown = self.overload if math.isinf(value) else value - (self._zero or 0.0)
        return self._shown
