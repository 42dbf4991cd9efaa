"""Korad's KA3005P: no terminator either way and no acknowledgement, so silence ends everything."""

import re
from collections.abc import Sequence
from time import perf_counter, sleep

from ...config.model import Model
from ..connect import wrong_model
from ..driver import LinkFault
from ..links.link import MAX_LINE, Link
from ..links.opening import unreachable
from .source import Source

PAUSE_SECONDS = 0.08
_FIELDS = {"voltage": ("VSET", "05.2f"), "current": ("ISET", "05.3f")}
_FORMS = {"voltage": rb"\d\d\.\d\d", "current": rb"\d\.\d\d\d"}
_CONSTANT_VOLTAGE, _OUTPUT_ON = 0x01, 0x40


def bare_identity(link: Link, pause: float = PAUSE_SECONDS) -> str:
    link.drain()
    link.send(b"*IDN?")
    deadline = perf_counter() + link.timeout
    reply = link.take(1, deadline)
    while len(reply) < MAX_LINE and perf_counter() < deadline:
        sleep(pause)
        if not (more := link.rest()):
            break
        reply += more
    # Some end it with a byte that is not text.
    return re.sub(r"[^ -~]", "", reply.decode("latin-1")).strip()


class Korad(Source):
    answers_idn = False  # not with a line

    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._pause = model.dialect.positive("pause_seconds", "s") or PAUSE_SECONDS
        try:
            self.identity = bare_identity(link, self._pause)
        except LinkFault as fault:
            raise (fault if link.heard else unreachable(link.address)) from None
        if model.identity and not model.matches(self.identity):
            raise wrong_model(link.address, self.identity, model)
        self._free = 0.0  # when the next command may go

    def is_on(self, channel: int) -> bool:
        return bool(self._status() & _OUTPUT_ON)

    def limiting(self, channel: int) -> bool:
        return self._status() & (_OUTPUT_ON | _CONSTANT_VOLTAGE) == _OUTPUT_ON

    def _switch(self, channel: int, on: bool) -> str:
        return f"OUT{on:d}"

    def _command(self, channel: int, setting: str, value: float) -> str:
        header, form = _FIELDS[setting]
        return f"{header}{channel}:{value:{form}}"

    def _values(self, channel: int, settings: Sequence[str]) -> dict[str, float]:
        values = {}
        for name in settings:
            reply = self._ask(f"{_FIELDS[name][0]}{channel}?", 5, spare=name == "current")
            if not re.fullmatch(_FORMS[name], reply):
                raise self._link.garbled(reply)
            values[name] = float(reply)
        return values

    def _status(self) -> int:
        """One raw byte, in which no damage shows: off is believed when it is said twice."""
        status = self._ask("STATUS?", 1)[0]
        return status if status & _OUTPUT_ON else self._ask("STATUS?", 1)[0]

    def _ask(self, query: str, size: int, *, spare: bool = False) -> bytes:
        """`spare` allows one more byte, which some append to their current."""
        self._write(query)
        reply = self._link.take(size, perf_counter() + self._link.timeout)
        self._free = perf_counter() + self._pause
        self._wait()
        if len(rest := self._link.rest()) > spare:
            raise self._link.stray(reply + rest)
        return reply

    def _write(self, command: str) -> None:
        self._wait()
        self._free = perf_counter() + self._pause
        self._link.write(command)

    def _wait(self) -> None:
        sleep(max(0.0, self._free - perf_counter()))

    def _farewell(self) -> Sequence[str]:
        self._wait()  # or it would be read as the end of the last command
        return super()._farewell()
