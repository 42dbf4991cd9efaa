"""Sources that speak SCPI."""

import math
from functools import partial
from typing import ClassVar

from ..scpi import Handler, ScpiError, ScpiInstrument, boolean, keyword, match, number, short
from .panel import Channel, SimulatedSource

LEVEL = "[:LEVel][:IMMediate]"
_HEADERS = {
    "frequency": "FREQuency[:FIXed]",
    "amplitude": f"VOLTage{LEVEL}[:AMPLitude]",
    "offset": f"VOLTage{LEVEL}:OFFSet",
}
_SHAPES = ("SINusoid", "SQUare", "RAMP", "PULSe", "NOISe", "DC")
_PER_VPP = {"VPP": 1.0, "VRMS": 1 / math.sqrt(8)}


class ScpiSource(SimulatedSource, ScpiInstrument):
    def channel(self, suffix: str) -> Channel:
        if suffix not in self.channels:
            raise ScpiError(-113)
        return self.channels[suffix]


class ScpiGenerator(ScpiSource):
    """A value out of range is brought to the nearest bound, and an error is queued."""

    number_form: ClassVar[str]
    states: ClassVar[tuple[str, str]]  # off, then on
    loads: ClassVar[tuple[str, ...]]
    modes: ClassVar[tuple[str, ...]]

    def handlers(self) -> dict[str, Handler]:
        source: dict[str, Handler] = {
            "FUNCtion[:SHAPe]": self._set_shape,
            "FUNCtion[:SHAPe]?": lambda n: self.channel(n).shape,
            "VOLTage:UNIT": self._set_unit,
            "VOLTage:UNIT?": lambda n: self.channel(n).unit,
            "APPLy:SINusoid": self.apply,
            "APPLy?": lambda n: self.applied(self.channel(n)),
        }
        for setting, header in _HEADERS.items():
            source[header] = partial(self._set, setting)
            source[f"{header}?"] = partial(self.shown, setting)
        for mode in self.modes:
            source[f"{mode}:STATe"] = partial(self._set_mode, mode)
            source[f"{mode}:STATe?"] = partial(self._mode, mode)
        return {
            **super().handlers(),
            **{f"[SOURce#:]{form}": handler for form, handler in source.items()},
            **{f"OUTPut#:{load}": self._set_load for load in self.loads},
            **{f"OUTPut#:{load}?": self._load for load in self.loads},
            "OUTPut#[:STATe]": lambda n, state: self.channel(n).switch(boolean(state)),
            "OUTPut#[:STATe]?": lambda n: self.states[self.channel(n).on],
        }

    def apply(self, n: str, frequency: str = "", amplitude: str = "", offset: str = "") -> None:
        self.channel(n).shape = "SIN"
        self.channel(n).modes.clear()
        for setting, text in zip(_HEADERS, (frequency, amplitude, offset), strict=True):
            if text:
                self._set(setting, n, text)

    def applied(self, channel: Channel) -> str:
        values = (self.shown(setting, str(channel.number)) for setting in _HEADERS)
        return f'"{channel.shape} {",".join(values)}"'

    def shown(self, setting: str, n: str) -> str:
        return self.number_form % (self.channel(n).shown(setting) * self._factor(setting, n))

    def _factor(self, setting: str, n: str) -> float:
        return _PER_VPP[self.channel(n).unit] if setting == "amplitude" else 1.0

    def _set(self, setting: str, n: str, text: str) -> None:
        channel, factor = self.channel(n), self._factor(setting, n)
        low, high = (bound * factor for bound in channel.bounds(setting))
        if not channel.set(setting, number(text, {"MINimum": low, "MAXimum": high}) / factor):
            raise ScpiError(-222)

    def _set_shape(self, n: str, text: str) -> None:
        self.channel(n).shape = short(keyword(text, _SHAPES))

    def _set_unit(self, n: str, text: str) -> None:
        self.channel(n).unit = keyword(text, _PER_VPP)

    def _set_mode(self, mode: str, n: str, state: str) -> None:
        modes = self.channel(n).modes
        (modes.add if boolean(state) else modes.discard)(mode)

    def _mode(self, mode: str, n: str) -> str:
        return self.states[mode in self.channel(n).modes]

    def _set_load(self, n: str, text: str) -> None:
        ohms = None if match("INFinity", text) is not None else number(text)
        if ohms is not None and not 1 <= ohms <= 1e4:
            raise ScpiError(-222)
        self.channel(n).load = ohms

    def _load(self, n: str) -> str:
        return self.number_form % (self.channel(n).load or 9.9e37)
