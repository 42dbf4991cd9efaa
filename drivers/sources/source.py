"""What supplies and generators share: nothing unchecked is sent, and nothing sent is trusted."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from ...config.model import Model
from ...vocabulary.reading import Reading, Setup
from ..driver import Driver, LinkFault
from ..scpi import changed

if TYPE_CHECKING:
    from ..links.link import Link


class Source(Driver):
    """Connecting changes nothing. Closing switches off whatever this driver switched on."""

    def __init__(self, link: "Link", model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._live: set[int] = set()  # channels that may be on because of us

    def apply(self, channel: int, settings: Mapping[str, float]) -> dict[str, float]:
        """Send the settings, and give back what the instrument says that it took.

        Each is rounded towards zero. One that the model lacks is an InputError, and none is sent.
        """
        wanted = self.model.settable(channel, settings)
        self._program(channel, wanted)
        found = self._programmed(channel, tuple(wanted))
        for name, value in wanted.items():
            if abs(found[name] - value) > self.step_of(name, value) / 2:
                raise changed(self._link, name, f"{found[name]:.12g}", f"{value:.12g}")
        return {name: found[name] for name in wanted}

    def output(self, channel: int, on: bool) -> None:
        """Switch, and read the state back."""
        self.model.settable(channel, {})
        self._live.add(channel)
        if on:
            self._make_safe(channel)
        self._write(self._switch(channel, on))
        if self.is_on(channel) != on:
            states = ("ON", "OFF") if not on else ("OFF", "ON")
            raise changed(self._link, "OUTPUT", *states)
        if not on:
            self._live.discard(channel)

    @abstractmethod
    def is_on(self, channel: int) -> bool: ...

    def limiting(self, channel: int) -> bool:
        """True if a supply holds its current, so that the voltage is not the one set."""
        return False

    def step_of(self, setting: str, value: float = 0.0) -> float:
        """The programming resolution, which on a generator depends on the value."""
        return self.model.settings[setting].step_at(value)

    def prepare(self, setups: Sequence[Setup]) -> None:
        self.read(setups)

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        for setup in setups:
            self.model.check(setup)  # which refuses: a source measures nothing
        return []

    def close(self) -> None:
        for channel in sorted(self._live):
            with suppress(LinkFault):
                self.output(channel, False)
        super().close()

    def _farewell(self) -> Sequence[str]:
        """These go even on a link that has failed, which may still carry commands."""
        return [self._switch(channel, False) for channel in sorted(self._live)]

    def _write(self, command: str) -> None:
        self._link.write(command)

    def _make_safe(self, channel: int) -> None:
        """Before the output goes on."""

    @abstractmethod
    def _switch(self, channel: int, on: bool) -> str:
        """The command."""

    @abstractmethod
    def _program(self, channel: int, settings: Mapping[str, float]) -> None: ...

    @abstractmethod
    def _programmed(self, channel: int, names: Sequence[str]) -> Mapping[str, float]: ...
