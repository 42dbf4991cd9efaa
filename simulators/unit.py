"""The instrument that stands behind a simulator's port, in good health."""

from .instrument import World
from .listener import Listener
from .protocols import instrument_class


class Unit:
    """The server makes one call at a time."""

    def __init__(self, world: World) -> None:
        self.instrument = instrument_class(world.model)(world)

    def start(self, listener: Listener) -> None:
        """Its service begins."""

    def stop(self) -> None:
        """End every wait. It may come during another call."""

    def answer(self, command: bytes) -> bytes:
        return self.instrument.answer(command)

    def frame(self) -> bytes:
        return self.instrument.frame()

    def cue(self) -> None:
        self.instrument.cue()
