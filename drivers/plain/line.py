"""Numbers on a serial port, one line for each reading, as an Arduino prints them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from time import perf_counter

from ...config.model import Model
from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.reading import Reading, Scale, Setup, Status
from ..driver import Driver, LinkFault
from ..links.link import Link
from ..links.opening import unreachable
from .shown import read_shown

LINE_SECONDS = 10.0  # an Arduino restarts when its port is opened
_UNDER_WAY_SECONDS = 0.1
_LABEL = re.compile(r"^[^\W\d][\w ]*[:=]\s*")
_BETWEEN_FIELDS = re.compile(r"\s*,\s*|(?<![:=\s])\s+(?=[-+]?\.?\d|\w+\s*[:=]|nan|inf|ovf)")


class LineReader(Driver):
    answers_idn = False

    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        link.timeout = timeout or LINE_SECONDS
        self._columns = 0
        deadline = perf_counter() + link.timeout
        self._data = link.receive(_UNDER_WAY_SECONDS)
        # Bytes that come at once may be the end of a line: 4.712 would read as 12.
        self._whole = not self._data  # whether the data starts at the start of a line
        while not self._data and perf_counter() < deadline:
            self._data = link.receive(_UNDER_WAY_SECONDS)
        if not self._data:
            raise unreachable(link.address)

    def prepare(self, setups: Sequence[Setup]) -> None:
        for setup in setups:
            self.model.check(setup)

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        """From a line that begins after this call."""
        last = self._link.drain() or self._data[-1:]
        self._data, self._whole = b"", last in (b"\n", b"\r") if last else self._whole
        return self._next(setups)

    def read_many(self, setup: Setup, limit: int) -> list[Reading]:
        """With no schedule, every line counts."""
        return self._next([setup])

    def _next(self, setups: Sequence[Setup]) -> list[Reading]:
        deadline, heard = perf_counter() + self._link.timeout, ""
        while (line := self._line(deadline)) is not None:
            fields = self._fields(line, max(setup.channel for setup in setups))
            readings = [self._reading(fields, setup) for setup in setups]
            if all(readings) and self._columns in (0, len(fields)):
                self._columns = len(fields)
                return [reading for reading in readings if reading]
            # Words are the program's own talk. Anything else was meant as a reading.
            if self._columns and not re.match(r"\s*[A-Za-z#][ -~]*$", line):
                return [Reading(None, Status.INVALID, Scale(), perf_counter()) for _ in setups]
            heard = line or heard
        raise self._no_number() if heard or self._data else self._link.late()

    def _line(self, deadline: float) -> str | None:
        while (wait := deadline - perf_counter()) > 0:
            *lines, self._data = re.split(rb"[\r\n]+", self._data, maxsplit=1)
            if lines:
                whole, self._whole = self._whole, True
                if whole and lines[0].strip():
                    return lines[0].decode("utf-8", "replace").strip()
            elif len(self._data) > 4096:
                raise self._no_number()
            else:
                self._data += self._link.receive(wait)
        return None

    def _fields(self, line: str, wanted: int) -> list[str]:
        if re.search("[;\t]", line):  # then a comma is a decimal mark
            return [field for field in re.split(r"\s*[;\t]\s*", line) if field]
        if wanted == 1 and re.fullmatch(r"[-+]?\d+,\d+\D*", line) and not self._columns:
            raise self._link.fail(
                "garbled",
                _(
                    "{address} sends {line}, which may be one number or two. Print a decimal "
                    "point, or put ; after each number.",
                    address=self._link.address.typed,
                    line=quote(line),
                ),
            )
        return _BETWEEN_FIELDS.split(line)

    def _reading(self, fields: list[str], setup: Setup) -> Reading | None:
        with suppress(InputError, IndexError):
            return read_shown(_LABEL.sub("", fields[setup.channel - 1]), setup, self.model)
        return None

    def _no_number(self) -> LinkFault:
        return self._link.fail(
            "garbled",
            _(
                "{address} sends no line with the numbers expected. Check the baud rate (now "
                "{baud}), the channel and the unit, and end each line, as Serial.println does.",
                address=self._link.address.typed,
                baud=self._link.wiring.baud,
            ),
        )
