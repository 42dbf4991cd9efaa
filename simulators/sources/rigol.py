"""Rigol's DP800 supplies and DG1000Z generators."""

from functools import partial

from ..scpi import Handler, ScpiError, boolean, keyword, number
from .panel import Channel
from .scpi import LEVEL, ScpiGenerator, ScpiSource

_HEADERS = {"voltage": "VOLTage", "current": "CURRent"}


class RigolSupply(ScpiSource):
    """A command that names no channel goes to the selected one. A value out of range is refused."""

    error_form = '{code:d},"{text}"'

    def reset(self) -> None:
        super().reset()
        self._selected = "1"

    def handlers(self) -> dict[str, Handler]:
        handlers: dict[str, Handler] = {
            "INSTrument:NSELect": self._select,
            "INSTrument:NSELect?": lambda: self._selected,
            "OUTPut[:STATe]": self._switch,
            "OUTPut[:STATe]?": lambda name="": "ON" if self._named(name).on else "OFF",
            "OUTPut:MODE?": lambda name="": "CC" if self._named(name).limiting() else "CV",
            "MEASure[:VOLTage][:DC]?": lambda name="": f"{self._named(name).delivered()[0]:.3f}",
            "MEASure:CURRent[:DC]?": lambda name="": f"{self._named(name).delivered()[1]:.3f}",
        }
        for setting, word in _HEADERS.items():
            header = f"{word}{LEVEL}[:AMPLitude]"
            handlers[f"[SOURce:]{header}"] = partial(self._set, setting, "")
            handlers[f"[SOURce:]{header}?"] = partial(self._shown, setting, "")
            handlers[f"SOURce#:{header}"] = partial(self._set, setting)
            handlers[f"SOURce#:{header}?"] = partial(self._shown, setting)
        return super().handlers() | handlers

    def _named(self, name: str) -> Channel:
        names = [f"CH{suffix}" for suffix in self.channels]
        return self.channel(keyword(name, names)[2:] if name else self._selected)

    def _select(self, suffix: str) -> None:
        self._selected = keyword(suffix, self.channels)

    def _switch(self, first: str, state: str = "") -> None:
        self._named(first if state else "").switch(boolean(state or first))

    def _set(self, setting: str, suffix: str, text: str) -> None:
        channel = self.channel(suffix or self._selected)
        low, high = channel.bounds(setting)
        if not low <= (value := number(text, {"MINimum": low, "MAXimum": high})) <= high:
            raise ScpiError(-222)
        channel.set(setting, value)

    def _shown(self, setting: str, suffix: str) -> str:
        return f"{self.channel(suffix or self._selected).shown(setting):.3f}"


class RigolGenerator(ScpiGenerator):
    error_form = '{code:d},"{text}"'
    number_form = "%.6E"
    states = ("OFF", "ON")
    loads = ("IMPedance", "LOAD")
    modes = ("MOD", "SWEep", "BURSt")

    def apply(
        self, n: str, frequency: str = "", amplitude: str = "", offset: str = "", _phase: str = ""
    ) -> None:
        super().apply(n, frequency, amplitude, offset)

    def applied(self, channel: Channel) -> str:
        return f'{super().applied(channel).replace(" ", ",")[:-1]},{self.number_form % 0}"'
