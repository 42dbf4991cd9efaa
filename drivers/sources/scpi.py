"""Sources that follow SCPI: each setting has a header, and its query is that header and a ?."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

from ..scpi import NO_NUMBER, Numbers, changed, choice
from .source import Source, plain

_HEADERS = {
    "voltage": "VOLT",
    "current": "CURR",
    "frequency": "FREQ",
    "amplitude": "VOLT",
    "offset": "VOLT:OFFS",
}


class ScpiSource(Source):
    @cached_property
    def _numbers(self) -> Numbers:
        # A number that lost a byte needs no stricter form: it is not the one that was sent.
        return Numbers(self._link, rb"[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d{1,2})?")

    def _source(self, channel: int) -> str:
        return f":SOUR{channel}:"

    def _command(self, channel: int, setting: str, value: float) -> str:
        return f"{self._source(channel)}{_HEADERS[setting]} {plain(value)}"

    def _values(self, channel: int, settings: Sequence[str]) -> dict[str, float]:
        return {
            name: self._numbers.setting(f"{self._source(channel)}{_HEADERS[name]}?", signed=True)
            for name in settings
        }

    def _flag(self, query: str) -> bool:
        return choice(self._link, query, "ON", "1", "OFF", "0") in ("ON", "1")


class ScpiGenerator(ScpiSource):
    """APPLy is avoided: on some it switches the output on."""

    load: ClassVar[str]
    modes: ClassVar[tuple[str, ...]]  # that would modulate, sweep or gate the sine

    @abstractmethod
    def _output(self, channel: int) -> str: ...

    def is_on(self, channel: int) -> bool:
        return self._flag(f"{self._output(channel)}?")

    def _switch(self, channel: int, on: bool) -> str:
        return f"{self._output(channel)} {'ON' if on else 'OFF'}"

    def _take_over(self, channel: int) -> dict[str, float]:
        source = self._source(channel)
        # Told of a 50 Ω load, it would give a meter or a scope twice the amplitude asked for.
        self._write(f"{self._output(channel)}:{self.load} INF")
        self._write(f"{source}FUNC SIN")
        self._write(f"{source}VOLT:UNIT VPP")
        for mode in self.modes:
            self._write(f"{source}{mode}:STAT OFF")
            if self._flag(f"{source}{mode}:STAT?"):
                raise changed(self._link, mode, "ON", "OFF")
        self._check_mode(channel)
        return {"offset": 0.0}

    def _check_mode(self, channel: int) -> None:
        reply = self._link.query(f"{self._output(channel)}:{self.load}?")
        if not reply.upper().startswith("INF"):
            ohms = self._numbers.reading(reply.encode("latin-1"))
            if ohms < NO_NUMBER:
                raise changed(self._link, "LOAD", plain(ohms), "INF")
        for header, wanted in (("FUNC", "SIN"), ("VOLT:UNIT", "VPP")):
            found = self._link.query(f"{self._source(channel)}{header}?")
            if found.strip('"').upper() != wanted:
                raise changed(self._link, header, found, wanted)
