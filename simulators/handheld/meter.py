"""A meter that streams its display. Only a hand changes its dial, HOLD and REL."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import ClassVar

from ...config.model import Function
from ...vocabulary.reading import Setup
from ..instrument import Instrument, World
from ..meter import Meter, Shown


class FrameMeter(Instrument, ABC):
    address = "socket://{host}:{port}"
    keys: ClassVar[tuple[str, ...]] = ("dial", "hold", "rel")

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._dial = world.dial or next(iter(world.model.functions))
        world.model.check(Setup(self._dial))
        self.frame_seconds = world.model.simulator.positive("frame_seconds") or 0.5
        self._meter = Meter(world)
        self._cued = b""
        self.pressed: set[str] = set()  # for `encode` to show
        self._function = self._dial
        self._held: tuple[str, Shown] | None = None
        self._zero: float | None = None

    @abstractmethod
    def encode(self, function: str, shown: Shown) -> bytes: ...

    def cue(self) -> None:
        self._cued = self._draw()

    def frame(self) -> bytes:
        return self._cued or self._draw()

    def press(self, key: str, function: str | None) -> None:
        self.pressed.add(key)
        if key == "dial":
            self._function = function or self.world.other_function(self._dial)

    def release(self, key: str) -> None:
        self.pressed.discard(key)
        if key == "dial":
            self._function = self._dial
        elif key == "hold":
            self._held = None
        else:
            self._zero = None

    def _draw(self) -> bytes:
        shown = self._meter.measure(self._function)
        if "rel" in self.pressed and math.isfinite(shown.value):
            self._zero = shown.value if self._zero is None else self._zero
            shown = shown._replace(value=shown.value - self._zero)
            if abs(shown.value) > (shown.span or math.inf):
                shown = shown._replace(value=math.copysign(math.inf, shown.value))
        if "hold" in self.pressed:
            self._held = self._held or (self._function, shown)
        return self.encode(*self._held or (self._function, shown))


class PolledMeter(FrameMeter, ABC):
    """It sends a frame only when asked."""

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.frame_seconds = None


class LcdMeter(FrameMeter, ABC):
    """A four-digit meter whose file lists no range, since its frames tell none."""

    # By function: the powers of ten of one count, on the lowest range and on the highest.
    powers: ClassVar[dict[str, tuple[int, int]]] = {
        "dcv": (-4, 0),
        "acv": (-3, 0),
        "dci": (-7, -2),
        "aci": (-7, -2),
        "ohm": (-1, 4),
        "cap": (-11, -7),
        "freq": (-3, 3),
        "temp": (0, 0),
    }

    def __init__(self, world: World) -> None:
        counts = world.model.simulator.integer("counts", 1000, 9999) or 4000
        functions = dict(world.model.functions)
        for name, (lowest, highest) in self.powers.items():
            if name in functions and not functions[name].resolutions:
                steps = tuple(float(f"1e{power}") for power in range(lowest, highest + 1))
                functions[name] = Function(tuple(counts * step for step in steps), steps)
        super().__init__(replace(world, model=replace(world.model, functions=functions)))


def lcd_layout(function: str, shown: Shown) -> tuple[int, int]:
    """The power of ten of the prefix, and the number of decimals."""
    power = round(math.log10(shown.step))
    if power == 0 and function in ("dcv", "acv", "temp"):  # there is no kV and no k°C
        return 0, 0
    prefix = 3 * (power // 3 + 1)
    return prefix, prefix - power
