"""What every driver offers, and how it fails."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, ClassVar, Literal

from ..config.model import Model
from ..vocabulary.errors import InstrumentError
from ..vocabulary.reading import Reading, Setup, Status

if TYPE_CHECKING:
    from .links.link import Link

Cause = Literal["unreachable", "disconnected", "timeout", "garbled", "identity", "settings"]


class LinkFault(InstrumentError):
    """The link can no longer be trusted. Close the driver and connect again.

    `salvaged` holds, in order, the readings that the failed call had already received.
    """

    def __init__(self, cause: Cause, message: str) -> None:
        super().__init__(message)
        self.cause = cause
        self.salvaged: list[tuple[Setup, Reading]] = []


def doubted(reading: Reading) -> Reading:
    """It keeps its value, but enters no result."""
    return reading._replace(status=Status.INVALID) if reading.status is Status.OK else reading


def read_each(setups: Sequence[Setup], take: Callable[[Setup], Reading]) -> list[Reading]:
    """A fault carries away the readings that came before it."""
    readings: list[Reading] = []
    try:
        for setup in setups:
            readings.append(take(setup))
    except LinkFault as fault:
        fault.salvaged[:0] = zip(setups, readings, strict=False)
        raise
    return readings


class Driver(ABC):
    """One instrument, owned by one thread. After a LinkFault, only `close` works."""

    answers_idn: ClassVar[bool] = True

    def __init__(self, link: "Link", model: Model, timeout: float | None = None) -> None:
        self.model = model
        self.identity = link.identity
        self._link = link
        self._timeout = timeout

    @property
    def link(self) -> "Link":
        return self._link

    @abstractmethod
    def prepare(self, setups: Sequence[Setup]) -> None:
        """Send the settings and make sure that the instrument took them."""

    @abstractmethod
    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        """One fresh reading for each setup."""

    def read_many(self, setup: Setup, limit: int) -> list[Reading]:
        """From one to `limit` consecutive readings, as fast as the instrument gives them."""
        return self.read([setup])

    def close(self) -> None:
        """Hand the instrument back to its front panel. Quick, and never raises."""
        self._link.close(self._farewell())

    def _farewell(self) -> Sequence[str]:
        return ()
