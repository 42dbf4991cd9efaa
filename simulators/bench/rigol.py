"""The Rigol DM3058 and DM3068. Of their three command sets, only their own is simulated."""

from functools import partial

from ..scpi import Handler, ScpiError, ignore, keyword
from .free_running import FreeRunningMeter

_FUNCTIONS = {
    "dcv": ("VOLTage:DC", "DCV"),
    "acv": ("VOLTage:AC", "ACV"),
    "dci": ("CURRent:DC", "DCI"),
    "aci": ("CURRent:AC", "ACI"),
    "ohm": ("RESistance", "2WR"),
    "ohm4": ("FRESistance", "4WR"),
    "freq": ("FREQuency", "FREQ"),
    "period": ("PERiod", "PERI"),
    "cap": ("CAPacitance", "CAP"),
}
_RATES = {"S": "SLOW", "M": "MEDIUM", "F": "FAST"}


class RigolMeter(FreeRunningMeter):
    error_form = '{code:d},"{text}"'
    overload = 9.9e37  # the real reply is not known; this is SCPI's
    _set = "RIGOL"  # *RST keeps it

    def reset(self) -> None:
        self._select(next(iter(self._functions)))
        self._set_relative(on=False)
        self._rate, self._trigger = "S", "AUTO"

    def handlers(self) -> dict[str, Handler]:
        own: dict[str, Handler] = {
            "FUNCtion?": lambda: _FUNCTIONS[self._function][1],
            "MEASure": self._set_ranging,
            "TRIGger:SOURce": self._set_trigger,
            "TRIGger:SOURce?": lambda: self._trigger,
            "TRIGger:AUTO:INTErval": ignore,
            "TRIGger:AUTO:HOLD": ignore,
            "CALCulate:FUNCtion": lambda name: self._set_relative(
                on=keyword(name, ("NONE", "REL")) == "REL"
            ),
            "CALCulate:FUNCtion?": lambda: "REL" if self._relative else "NONE",
        }
        for function in self._functions.keys() & _FUNCTIONS.keys():
            node = _FUNCTIONS[function][0]
            own |= {
                f"FUNCtion:{node}": partial(self._select, function),
                f"MEASure:{node}?": partial(self._measure, function),
                f"MEASure:{node}": partial(self._set_range, function),
                f"MEASure:{node}:RANGe?": partial(self._index, function),
                f"RATE:{node}": self._set_rate,
                f"RATE:{node}?": self._rate_name,
            }
        common: dict[str, Handler] = {"CMDSET": self._choose_set, "CMDSET?": lambda: self._set}
        return super().handlers() | own | common

    def answer(self, command: bytes) -> bytes:
        if self._set != "RIGOL" and not command.upper().startswith((b"*", b"CMDSET", b"SYST")):
            command = b"UNKNOWN"
        return super().answer(command)

    def _choose_set(self, name: str) -> None:
        self._set = keyword(name, ("RIGOL", "AGILENT", "FLUKE"))

    def _set_trigger(self, source: str) -> None:
        self._trigger = keyword(source, ("AUTO", "SINGLE", "EXT"))

    def _set_ranging(self, mode: str) -> None:
        self._fixed = self._range() if keyword(mode, ("AUTO", "MANU")) == "MANU" else None

    def _set_range(self, function: str, index: str) -> None:
        self._enter(function)
        self._fix(index, 0)

    def _index(self, function: str) -> str:
        span = self._range() if function == self._function else self._meter.autorange(function)
        if span is None:
            raise ScpiError(-113)
        return str(self._functions[function].ranges.index(span))

    def _rate_name(self) -> str:
        spelt = self.world.model.simulator.flag("spells_rate", False)
        return _RATES[self._rate] if spelt else self._rate

    def _measure(self, function: str) -> str:
        self._enter(function)
        return f"{self._display() if self._trigger == 'AUTO' else self._shown:.6e}"

    def _enter(self, function: str) -> None:
        if function != self._function:
            self._select(function)
