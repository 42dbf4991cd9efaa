"""Any SCPI meter. It must know CONF, READ? and SYST:ERR?; other queries are tried first."""

import math
import re
from time import perf_counter

from ...config.model import Model
from ...vocabulary.reading import Setup, Status
from ..links.link import Link
from ..scpi import ERROR_REPORT, NO_NUMBER, changed, check_errors
from .scpi import NODES, ScpiMeter

_READING_SECONDS = 10.0  # its integration time is unknown
_INTERRUPTED = -410
# Some meters write an overload as 1E+9.
_OVERLOAD = 1e9
_NUMBER = rb"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
_SCIENTIFIC = re.compile(rb"([+-]?)(\d+\.\d+)([eE])([+-]\d\d+)")
# Only the base unit may follow the number: any other would change its meaning.
_UNITS = {
    "VOLT:DC": b"V|VDC",
    "VOLT:AC": b"V|VAC",
    "CURR:DC": b"A|ADC",
    "CURR:AC": b"A|AAC",
    "RES": b"OHMS?",
    "FRES": b"OHMS?|OHM4W",
    "FREQ": b"HZ|Hz",
    "PER": b"S|SECS?",
    "CAP": b"F",
}


class GenericMeter(ScpiMeter):
    _most_of_range = 2.5  # some meters show twice their range
    _function_form = r"""["']?([A-Z][A-Z: ]+)["']?"""

    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._known: dict[str, bool] = {}
        self._forms: dict[str, re.Pattern[bytes]] = {}

    def _takes_remote(self) -> bool:
        return self._link.address.kind == "serial"

    def _configure(self, setup: Setup) -> None:
        link, self._node = self._link, NODES[setup.function]
        link.timeout = self._timeout or _READING_SECONDS
        link.write("*CLS")
        self._preset(setup)
        check_errors(link, "SYST:ERR?")
        self._span = None
        self._span = self._range(setup)
        if (status := self._confirm(setup)) is Status.WRONG_FUNCTION:
            raise changed(link, "FUNC", self._function(), self._node)
        if status is Status.RELATIVE:
            raise changed(link, "CALC:STAT", "ON", "OFF")
        self._setup, self._confirmed = setup, perf_counter()

    def _preset(self, setup: Setup) -> None:
        self._link.write(f"CONF:{self._node}" + (f" {setup.range:g}" if setup.range else ""))

    def _confirm(self, setup: Setup) -> Status:
        check_errors(self._link, "SYST:ERR?")
        named = self._answers("FUNC?")
        if named and _short(self._function()) != _short(self._node):
            return Status.WRONG_FUNCTION
        if setup.range:
            self._range(setup)
        if self._answers("CALC:STAT?") and self._maths():
            return Status.RELATIVE
        if not named or (setup.range and not self._answers(f"{self._node}:RANG?")):
            self._preset(setup)  # what cannot be read back is sent again
        return Status.OK

    def _range(self, setup: Setup) -> float | None:
        """The meter may round the range up. If it cannot say, the user's word is taken."""
        name = f"{self._node}:RANG"
        if setup.function in ("freq", "period") or not self._answers(f"{name}?"):
            return setup.range
        return self._held(name, self._span if setup.range else None)

    def _answers(self, query: str) -> bool:
        """An unknown query gets no reply, so one that always gets one follows it."""
        if query not in self._known:
            link = self._link
            link.write(query)
            report = ERROR_REPORT.fullmatch(link.exchange("SYST:ERR?").decode("latin-1"))
            if not report:
                link.line(perf_counter() + link.timeout)
            # On GPIB and USB, the second query destroys the first reply and says so.
            self._known[query] = not report or int(report[1]) == _INTERRUPTED
            link.write("*CLS")
        return self._known[query]

    def _value(self, reply: bytes) -> float:
        if reply.upper().lstrip(b"+-") in (b"OL", b"OVLD", b"OVERLOAD"):
            return math.inf
        found = re.fullmatch(rb"(%s) *(?:%s)?" % (_NUMBER, _UNITS.get(self._node, b"")), reply)
        if not found or not math.isfinite(value := float(found[1])):
            raise self._link.garbled(reply)
        if abs(value) >= _OVERLOAD:
            return value if abs(value) >= NO_NUMBER else math.inf
        if form := self._forms.get(self._node):
            if not form.fullmatch(found[1]):
                raise self._link.garbled(reply)
        elif form := _fixed_form(found[1]):
            self._forms[self._node] = form
        return value


def _short(name: str) -> list[str]:
    """VOLTAGE:DC, VOLT DC and VOLT are one function."""
    return [word[:3] for word in re.split("[: ]+", name) if word != "DC"]


def _fixed_form(number: bytes) -> re.Pattern[bytes] | None:
    """A meter seen to write numbers at a fixed width is held to it, so that a lost byte shows."""
    if not (found := _SCIENTIFIC.fullmatch(number)):
        return None
    sign, digits, mark, exponent = found.groups()
    # A free format drops its final zeros, and gives an everyday number no exponent.
    if not digits.endswith(b"0") and not -4 <= int(exponent) <= 5:
        return None
    signs = b"[+-]" if sign == b"+" else b"[+-]?"
    return re.compile(rb"%s[\d.]{%d}%s[+-]\d{%d}" % (signs, len(digits), mark, len(exponent) - 1))
