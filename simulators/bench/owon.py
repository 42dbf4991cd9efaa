"""The Owon XDM meters: no error queue, no READ?, and old digits after a change of function."""

import math
from functools import partial

from ...vocabulary.reading import FUNCTION_UNITS
from ..scpi import Handler, ScpiError, ignore, keyword, number
from .free_running import FreeRunningMeter

_FUNCTIONS = {
    "dcv": ("VOLTage[:DC]", "VOLT"),
    "acv": ("VOLTage:AC", "VOLT AC"),
    "dci": ("CURRent[:DC]", "CURR"),
    "aci": ("CURRent:AC", "CURR AC"),
    "ohm": ("RESistance", "RES"),
    "ohm4": ("FRESistance", "FRES"),
    "cap": ("CAPacitance", "CAP"),
    "freq": ("FREQuency", "FREQ"),
    "period": ("PERiod", "PER"),
}
_STALE_SECONDS = 1.5
_PREFIXES = {-9: "n", -6: "\xaa\xcc", -3: "m", 0: "", 3: "K", 6: "M"}


class Owon(FreeRunningMeter):
    overload = 1e9

    def handlers(self) -> dict[str, Handler]:
        handlers: dict[str, Handler] = {
            "*IDN?": super().handlers()["*IDN?"],
            "*RST": ignore,
            "[SENSe:]FUNCtion[1]?": lambda: f'"{_FUNCTIONS[self._function][1]}"',
            "MEAS[1]?": lambda: f"{self._display():.6E}",
            "AUTO": self._autorange,
            "AUTO?": lambda: f"{self._fixed is None:d}",
            "RANGE": lambda index: self._fix(index, 1),
            "RANGE?": self._range_text,
            "RATE": self._set_rate,
            "RATE?": lambda: self._rate,
            "CALCulate:FUNCtion": lambda name: self._set_relative(on=bool(keyword(name, ["NULL"]))),
            "CALCulate:FUNCtion?": lambda: "NULL" if self._relative else None,
            "CALCulate:STATe": lambda state: self._set_relative(on=not keyword(state, ["OFF"])),
            "SYSTem:REMote": ignore,
            "SYSTem:LOCal": ignore,
        }
        for function in self._functions.keys() & _FUNCTIONS.keys():
            form = f"CONFigure[:SCALar]:{_FUNCTIONS[function][0]}"
            handlers[form] = partial(self._configure, function)
        return handlers

    def answer(self, command: bytes) -> bytes:
        return super().answer(command).replace(b"\n", b"\r\n")

    def _configure(self, function: str, span: str = "") -> None:
        span = span or ("5" if function == "dcv" else "AUTO")
        fixed = None if span.upper() == "AUTO" else number(span)
        if fixed is not None and fixed not in self._functions[function].ranges:
            raise ScpiError(-222)
        before = _power(self._range())
        self._select(function)
        self._fixed = fixed
        self._shown *= 10.0 ** (_power(self._range()) - before)
        self._refresh.postpone(_STALE_SECONDS)

    def _autorange(self) -> None:
        self._fixed = None

    def _range_text(self) -> str | None:
        """Its bytes for Ω and µ are documented; the rest of the spelling is a guess."""
        if (span := self._range()) is None:
            return None
        power, unit = _power(span), FUNCTION_UNITS[self._function].replace("Ω", "\xa6\xb8")
        return f"{span / 10.0**power:g} {_PREFIXES[power]}{unit}"


def _power(span: float | None) -> int:
    """That of the prefix on the display, where 1000 V has none."""
    return 3 * math.floor(math.log10(span / 2) / 3) if span else 0
