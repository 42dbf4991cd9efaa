"""A link with no transport, whose bytes arrive as a test lists them."""

from mesurage.config.address import parse_address
from mesurage.config.model import Wiring
from mesurage.drivers.links.link import Link


class Replay(Link):
    """`queued` is there already, and each of `coming` arrives during one wait."""

    def __init__(self, coming, queued=()):
        self.coming, self.queued = list(coming), list(queued)
        super().__init__(parse_address("COM3"), Wiring(), 30)

    def _receive(self, wait):
        if wait and not self.coming:
            raise EOFError
        source = self.coming if wait else self.queued
        return source.pop(0) if source else b""

    _open = _send = _release = lambda *args: None
