"""A meter that streams its display. Its dial stays where it was put."""

from abc import ABC, abstractmethod

from ...vocabulary.reading import Setup
from ..instrument import Instrument, World
from ..meter import Meter, Shown


class FrameMeter(Instrument, ABC):
    address = "socket://{host}:{port}"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._dial = world.dial or next(iter(world.model.functions))
        world.model.check(Setup(self._dial))
        self.frame_seconds = world.model.simulator.positive("frame_seconds") or 0.5
        self._meter = Meter(world)
        self._cued = b""

    @abstractmethod
    def encode(self, function: str, shown: Shown) -> bytes: ...

    def cue(self) -> None:
        self._cued = self._draw()

    def frame(self) -> bytes:
        return self._cued or self._draw()

    def _draw(self) -> bytes:
        return self.encode(self._dial, self._meter.measure(self._dial))
