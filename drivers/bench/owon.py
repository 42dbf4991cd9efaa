"""The Owon XDM meters. They look like SCPI, but have no trigger, no READ? and no error queue."""

import math
import re
from collections.abc import Sequence
from time import perf_counter

from ...vocabulary.reading import Setup, Status
from ..scpi import changed, choice, not_a_word
from .free_running import OVERLOAD, FreeRunningMeter

# The node of each function, then the reply to FUNC?.
_FUNCTIONS = {
    "dcv": ("VOLT:DC", "VOLT"),
    "acv": ("VOLT:AC", "VOLT AC"),
    "dci": ("CURR:DC", "CURR"),
    "aci": ("CURR:AC", "CURR AC"),
    "ohm": ("RES", "RES"),
    "ohm4": ("FRES", "FRES"),
    "cap": ("CAP", "CAP"),
    "freq": ("FREQ", "FREQ"),
    "period": ("PER", "PER"),
}
_RATED = ("dcv", "acv", "dci", "aci", "ohm")
_SLOW = ("S", "L")  # the meters say S, and their manual L
_READING = re.compile(r"-?\d\.\d{6}E[+-]\d\d|1E\+9")
_MATHS = re.compile(r'"?(NULL|DBM?|AVER(AGE)?)"?', re.IGNORECASE)
# The range comes as display text, of which no capture is known. Ω and µ take two bytes.
_RANGE = re.compile(r'"?(\d{1,4}) ?([nmkKM]|u|\xb5|[\xaa\xa6]\xcc|) ?(?:[VAF]|\xa6\xb8)"?')
_PREFIXES = {"n": 1e-9, "m": 1e-3, "": 1.0, "k": 1e3, "K": 1e3, "M": 1e6}


class Owon(FreeRunningMeter):
    _old_digits = ""

    def _farewell(self) -> Sequence[str]:
        return ["SYST:LOC"]

    def _send(self, setup: Setup) -> None:
        link, (node, name) = self._link, _FUNCTIONS[setup.function]
        ranges = self.model.functions[setup.function].ranges
        if self._function() != name:
            self._old_digits = _digits(self._value(setup.function))
        link.write(f"CONF:{node} AUTO" if ranges else f"CONF:{node}")
        if setup.range and ranges:
            link.write(f"RANGE {ranges.index(setup.range) + 1}")
        link.write("CALC:STAT OFF")
        for slow in _SLOW if setup.function in _RATED else ():
            if self._rate() not in _SLOW:
                link.write(f"RATE {slow}")

    def _function(self) -> str:
        return self._name(self._link.query("FUNC?"))

    def _state(self, setup: Setup) -> Status:
        if self._function() != _FUNCTIONS[setup.function][1]:
            return Status.WRONG_FUNCTION
        if setup.function in _RATED and (rate := self._rate()) not in _SLOW:
            raise changed(self._link, "RATE", rate, "S")
        return Status.RELATIVE if self._maths() else Status.OK

    def _maths(self) -> bool:
        """With maths off the query gets no reply, so another follows it to end the wait."""
        link = self._link
        link.write("CALC:FUNC?")
        reply = link.exchange("FUNC?").decode("latin-1")
        if on := bool(_MATHS.fullmatch(reply)):
            reply = link.line(perf_counter() + link.timeout).decode("latin-1")
        self._name(reply)
        return on

    def _range(self, function: str) -> float:
        reply = self._link.query("RANGE?")
        if found := _RANGE.fullmatch(reply):
            shown = int(found[1]) * _PREFIXES.get(found[2], 1e-6)
            for span in self.model.functions[function].ranges:
                if math.isclose(span, shown):
                    return span
        raise self._link.garbled(reply)

    def _value(self, function: str) -> float:
        if not _READING.fullmatch(reply := self._link.query("MEAS1?")):
            raise self._link.garbled(reply)
        return float(reply)

    def _left_over(self, value: float) -> bool:
        """The last function's digits stay, under a new exponent, until a measurement succeeds."""
        if _digits(value) != self._old_digits:
            self._old_digits = ""
        return bool(self._old_digits)

    def _rate(self) -> str:
        return choice(self._link, "RATE?", *_SLOW, "M", "F")

    def _name(self, reply: str) -> str:
        if not (found := re.fullmatch(r'"([A-Z]{3,4}(?: AC)?)"', reply)):
            raise not_a_word(self._link, reply)
        return found[1]


def _digits(value: float) -> str:
    return f"{value:.6E}".partition("E")[0] if 0 < abs(value) < OVERLOAD else ""
