"""The Fluke 287 and 289. They answer when asked; their dial and range can be read, not set."""

import re
from collections.abc import Callable, Sequence
from time import perf_counter, sleep
from typing import TypeVar

from ...config.model import Model
from ...vocabulary.errors import quote
from ...vocabulary.language import _
from ...vocabulary.reading import Reading, Scale, Setup, Status
from ..driver import Driver, LinkFault
from ..links.link import MAX_LINE, Link
from ..links.opening import unreachable
from ..refresh import Refresh, check_setups
from . import qdda

REPLY_SECONDS = 5.0
# A reply that pauses this long has lost its end.
_PAUSE_SECONDS = 0.15
_RETRY_SECONDS = 0.02
_NO_DATA = b"5\r"
_NOTHING_SHOWN = qdda.Screen(None, None, Status.INVALID, Scale(), "")
# A status line, which a data line follows only after a 0.
_WHOLE = re.compile(rb"[125]\r|[^\r]*\r[^\r]*\r.*", re.DOTALL)

_T = TypeVar("_T")


class Fluke28x(Driver):
    answers_idn = False

    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        try:
            self.identity = self._ask("ID", _identity)
        except LinkFault as fault:
            if link.heard:
                raise
            raise unreachable(link.address) from fault
        if model.identity and not model.matches(self.identity):
            message = _(
                "{address} answers {identity}, so it is not a {model}. Check the address and "
                "the model.",
                address=link.address.typed,
                identity=quote(self.identity, 100),
                model=model.name,
            )
            raise link.fail("identity", message)
        link.timeout = timeout or REPLY_SECONDS
        self._refresh = Refresh(link.address, model)
        self._time = ""

    def prepare(self, setups: Sequence[Setup]) -> None:
        check_setups(self.model, setups)

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        shown, now = self._fresh(), perf_counter()
        return [
            Reading(shown.value, shown.status, shown.scale, now)
            if shown.function == setup.function or shown is _NOTHING_SHOWN
            else Reading(None, Status.WRONG_FUNCTION, Scale(), now)
            for setup in setups
        ]

    def _fresh(self) -> qdda.Screen:
        """The meter dates each measurement, so none is counted twice."""
        self._refresh.wait()
        deadline = perf_counter() + self._link.timeout
        while (shown := self._ask("QDDA", _screen)).status is Status.OK:
            if shown.time != self._time:
                self._time = shown.time
                break
            if perf_counter() > deadline:
                return shown._replace(status=Status.STALE)
            sleep(_RETRY_SECONDS)
        self._refresh.taken()
        return shown

    def _ask(self, command: str, parse: Callable[[bytes], _T | None]) -> _T:
        """A damaged reply is asked for again. Silence is not: the reply may still come."""
        link = self._link
        deadline = perf_counter() + link.timeout
        while True:
            link.drain()
            link.write(command)
            if (found := parse(reply := self._reply())) is not None:
                return found
            if perf_counter() > deadline or len(reply) > MAX_LINE:
                raise link.garbled(reply)
            sleep(_RETRY_SECONDS)

    def _reply(self) -> bytes:
        link, reply = self._link, b""
        deadline = perf_counter() + link.timeout
        until = deadline
        while (wait := until - perf_counter()) > 0:
            if data := link.receive(wait):
                reply += data
                if _WHOLE.fullmatch(reply) or len(reply) > MAX_LINE:
                    break
                until = min(perf_counter() + _PAUSE_SECONDS, deadline)
        if not reply:
            raise link.late()
        return reply


def _identity(reply: bytes) -> str | None:
    found = re.fullmatch(r"0\r(FLUKE) (\w+),(V[\d.]+),(\w+)\r", reply.decode("latin-1"), re.ASCII)
    return found and ",".join(found.group(1, 2, 4, 3))


def _screen(reply: bytes) -> qdda.Screen | None:
    if reply == _NO_DATA:
        return _NOTHING_SHOWN
    found = re.fullmatch(r"0\r(.*)\r", reply.decode("latin-1"))
    return qdda.parse(found[1]) if found else None
