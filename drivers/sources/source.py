"""What supplies and generators share: nothing unchecked is sent, and nothing sent is trusted."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from time import sleep

from ...config.model import Model
from ...vocabulary.reading import Reading, Setup
from ..driver import Driver, LinkFault
from ..links.link import Link
from ..scpi import changed

# A command may be lost, or its effect late, with nothing to say so.
ATTEMPTS = 3
RETRY_SECONDS = 0.1


class SwitchedOff(LinkFault):
    """Off with its settings intact, so no restart: a person or a protection had a reason."""


class Source(Driver):
    """Connecting changes nothing. Closing switches off whatever this driver switched on."""

    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._live: set[int] = set()  # channels that may be on because of us
        self._held: dict[int, dict[str, float]] = {}  # what each channel was seen to take

    def apply(self, channel: int, settings: Mapping[str, float]) -> dict[str, float]:
        """Send the settings, and give back what the instrument says that it took.

        Each is rounded towards zero. One that the model lacks is an InputError, and none is sent.
        """
        whole = self.model.settable(channel, {**self._held.get(channel, {}), **settings})
        wanted = {name: whole[name] for name in settings}
        if channel not in self._held:
            wanted = self._take_over(channel) | wanted
        order = self._order(channel, wanted)
        for attempt in range(1, ATTEMPTS + 1):
            for name in order:
                self._write(self._command(channel, name, wanted[name]))
            found = self._values(channel, order)
            if attempt == ATTEMPTS or not self._differing(found, wanted):
                break
            sleep(RETRY_SECONDS)
        self._expect(found, wanted)
        self._held.setdefault(channel, {}).update(wanted)
        self._confirm(channel, but=order)
        return {name: found[name] for name in settings}

    def confirm(self, channel: int) -> None:
        """A LinkFault if a hand, a protection or a restart has undone what was set."""
        self._confirm(channel, but=())

    def programmed(self, channel: int) -> dict[str, float]:
        """Every setting, as the instrument shows it."""
        self.model.settable(channel, {})
        return self._values(channel, tuple(self.model.settings))

    def output(self, channel: int, on: bool) -> None:
        """Switch, and read the state back. Off is sent before anything is asked."""
        self.model.settable(channel, {})
        if on:
            self.apply(channel, {})
        self._live.add(channel)
        for _attempt in range(ATTEMPTS):
            self._write(self._switch(channel, on))
            if self.is_on(channel) == on:
                if not on:
                    self._live.discard(channel)
                return
            sleep(RETRY_SECONDS)
            if on:  # after a restart, it would put out other values
                self._check_held(channel)
        raise self._switched_off() if on else changed(self._link, "OUTPUT", "ON", "OFF")

    @abstractmethod
    def is_on(self, channel: int) -> bool: ...

    def limiting(self, channel: int) -> bool:
        """True if a supply's output is on, and not at the voltage that was set."""
        return False

    def step_of(self, setting: str, value: float = 0.0) -> float:
        """The programming resolution, which on a generator depends on the value."""
        return self.model.span(setting).step_at(value)

    def prepare(self, setups: Sequence[Setup]) -> None:
        self.read(setups)

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        if setups:
            self.model.refuse_source()
        return []

    def close(self) -> None:
        try:
            for channel in sorted(self._live):
                with suppress(LinkFault):
                    self.output(channel, False)
        finally:
            super().close()

    def _farewell(self) -> Sequence[str]:
        """These go even on a link that has failed, which may still carry commands."""
        return [self._switch(channel, False) for channel in sorted(self._live)]

    def _order(self, channel: int, wanted: Mapping[str, float]) -> list[str]:
        """What falls goes first, so that no state in between is beyond the old and the new."""
        if len(wanted) < 2:
            return list(wanted)
        present = self._values(channel, tuple(wanted))
        return sorted(wanted, key=lambda name: abs(wanted[name]) > abs(present[name]))

    def _confirm(self, channel: int, but: Sequence[str]) -> None:
        # Asked first, so that a restart which explains it shows in the settings.
        off = channel in self._live and not self.is_on(channel)
        self._check_held(channel, but)
        if off:
            raise self._switched_off()

    def _check_held(self, channel: int, but: Sequence[str] = ()) -> None:
        if channel in self._held:
            self._check_mode(channel)
            held = {name: value for name, value in self._held[channel].items() if name not in but}
            self._expect(self._values(channel, tuple(held)), held)

    def _switched_off(self) -> SwitchedOff:
        return SwitchedOff("settings", str(changed(self._link, "OUTPUT", "OFF", "ON")))

    def _differing(self, found: Mapping[str, float], wanted: Mapping[str, float]) -> list[str]:
        return [n for n, x in wanted.items() if abs(found[n] - x) > self.step_of(n, x) / 2]

    def _expect(self, found: Mapping[str, float], wanted: Mapping[str, float]) -> None:
        if names := self._differing(found, wanted):
            name = names[0]
            raise changed(self._link, name, plain(found[name]), plain(wanted[name]))

    def _write(self, command: str) -> None:
        self._link.write(command)

    def _take_over(self, channel: int) -> dict[str, float]:
        """Put a channel in a known mode, and give the settings that it needs unless told."""
        return {}

    def _check_mode(self, channel: int) -> None:
        """That mode still holds."""

    @abstractmethod
    def _switch(self, channel: int, on: bool) -> str: ...

    @abstractmethod
    def _command(self, channel: int, setting: str, value: float) -> str: ...

    @abstractmethod
    def _values(self, channel: int, settings: Sequence[str]) -> dict[str, float]: ...


def plain(value: float) -> str:
    """With no exponent, which not every instrument reads."""
    return f"{value:.6f}".rstrip("0").removesuffix(".")
