"""Siglent's SDG generators, which reply with lists of names and values."""

import re
from collections.abc import Sequence

from ..scpi import changed
from .source import Source, plain

_FIELDS = {"frequency": ("FRQ", "HZ"), "amplitude": ("AMP", "V"), "offset": ("OFST", "V")}
_MODES = ("MDWV", "SWWV", "BTWV")  # modulation, sweep and burst
_NUMBER = r"[+-]?\d+(?:\.\d+)?(?:E[+-]?\d{1,2})?"


class SiglentGenerator(Source):
    def is_on(self, channel: int) -> bool:
        return self._field(channel, "OUTP", "STATE", "ON|OFF") == "ON"

    def _switch(self, channel: int, on: bool) -> str:
        return f"C{channel}:OUTP {'ON' if on else 'OFF'}"

    def _command(self, channel: int, setting: str, value: float) -> str:
        return f"C{channel}:BSWV {_FIELDS[setting][0]},{plain(value)}"

    def _values(self, channel: int, settings: Sequence[str]) -> dict[str, float]:
        values = {}
        for name in settings:
            key, unit = _FIELDS[name]
            text = self._field(channel, "BSWV", key, f"{_NUMBER}(?:{unit})?")
            values[name] = float(text.removesuffix(unit))
        return values

    def _take_over(self, channel: int) -> dict[str, float]:
        self._write(f"C{channel}:OUTP LOAD,HZ")
        self._write(f"C{channel}:BSWV WVTP,SINE")
        for mode in _MODES:
            self._write(f"C{channel}:{mode} STATE,OFF")
            self._require(channel, mode, "STATE", "OFF")
        self._check_mode(channel)
        return {"offset": 0.0}

    def _check_mode(self, channel: int) -> None:
        self._require(channel, "OUTP", "LOAD", "HZ")
        self._require(channel, "BSWV", "WVTP", "SINE")

    def _require(self, channel: int, header: str, key: str, wanted: str) -> None:
        if (found := self._field(channel, header, key, r"\w+")) != wanted:
            raise changed(self._link, f"{header} {key}", found, wanted)

    def _field(self, channel: int, header: str, key: str, form: str) -> str:
        """By its name, as the list differs between models."""
        reply = self._link.query(f"C{channel}:{header}?")
        text = re.sub(rf"^C{channel}:\w+ ", "", reply.upper())  # a header is short, long or off
        if header == "OUTP":
            text = f"STATE,{text}"  # its first value has no name
        if not (found := re.match(rf"(?:[\w.+-]+,)*?{key},({form})(?:,|$)", text)):
            raise self._link.garbled(reply)
        return found[1]
