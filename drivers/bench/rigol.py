"""The Rigol DM3058 and DM3068, in their own command set, where a range is an index."""

import re

from ...config.model import Model
from ...vocabulary.reading import Setup, Status
from ..links.link import Link
from ..scpi import changed, check_errors, choice, not_a_word
from .free_running import FreeRunningMeter

# The node of each function, then the replies to :FUNC? that stand for it.
_FUNCTIONS = {
    "dcv": ("VOLT:DC", "DCV"),
    "acv": ("VOLT:AC", "ACV"),
    "dci": ("CURR:DC", "DCI"),
    "aci": ("CURR:AC", "ACI"),
    "ohm": ("RES", "2WR", "RESISTANCE"),
    "ohm4": ("FRES", "4WR", "FRESISTANCE"),
    "freq": ("FREQ", "FREQ", "FREQUENCY"),
    "period": ("PER", "PERI", "PERIOD"),
    "cap": ("CAP", "CAP", "CAPACITANCE"),
}
_RATED = ("dcv", "acv", "dci", "aci", "ohm", "ohm4")
# A setting of the meter makes the decimal mark a comma.
_READING = re.compile(r"[+-]?\d[.,](\d{6,12})[eE][+-]\d\d")


class RigolMeter(FreeRunningMeter):
    """No command is known for remote and local."""

    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._decimals: dict[str, int] = {}
        link.write("CMDSET RIGOL")  # even *RST keeps the set that the last user chose

    def _send(self, setup: Setup) -> None:
        link, node = self._link, _FUNCTIONS[setup.function][0]
        ranges = self.model.functions[setup.function].ranges
        link.write("*CLS")
        link.write(f":FUNC:{node}")
        fixed = (
            setup.range and setup.range in ranges and f":MEAS:{node} {ranges.index(setup.range)}"
        )
        link.write(fixed or ":MEAS AUTO")
        if setup.function in _RATED:
            link.write(f":RATE:{node} S")
            for command in self.model.dialect.texts("after_rate"):
                link.write(command)
        link.write(":TRIG:SOUR AUTO")  # on any other trigger, the display stands still
        link.write(":CALC:FUNC NONE")
        check_errors(link, "SYST:ERR?")

    def _function(self) -> str:
        return self._word(":FUNC?")

    def _state(self, setup: Setup) -> Status:
        node, *names = _FUNCTIONS[setup.function]
        if self._function() not in names:
            return Status.WRONG_FUNCTION
        if setup.function in _RATED:
            rate = choice(self._link, f":RATE:{node}?", "S", "M", "F", "SLOW", "MEDIUM", "FAST")
            if rate[0] != "S":
                raise changed(self._link, "RATE", rate, "S")
        if self._word(":TRIG:SOUR?") != "AUTO":
            return Status.HELD
        maths = self._word(":CALC:FUNC?").split("+")
        return Status.RELATIVE if {"REL", "DB", "DBM"} & {*maths} else Status.OK

    def _range(self, function: str) -> float:
        ranges = self.model.functions[function].ranges
        query = f":MEAS:{_FUNCTIONS[function][0]}:RANG?"
        return ranges[int(choice(self._link, query, *map(str, range(len(ranges)))))]

    def _value(self, function: str) -> float:
        """Only one form is documented, so a longer one is held to its first length."""
        reply = self._link.query(f":MEAS:{_FUNCTIONS[function][0]}?")
        found = _READING.fullmatch(reply)
        if not found or self._decimals.setdefault(function, len(found[1])) != len(found[1]):
            raise self._link.garbled(reply)
        return float(reply.replace(",", "."))

    def _word(self, query: str) -> str:
        reply = self._link.query(query)
        if not re.fullmatch(r"[24]?[A-Z][A-Z+]+", reply.upper()):
            raise not_a_word(self._link, reply)
        return reply.upper()
