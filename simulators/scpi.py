"""SCPI as an instrument reads it: headers, parameters, compound commands and the error queue."""

import math
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, lru_cache, partial
from inspect import signature
from typing import ClassVar

from .instrument import Instrument, World

# It takes the header's numeric suffixes, then the parameters, all as text; it gives the reply.
Handler = Callable[..., str | None]
_Call = Callable[[], str | None]

QUEUE_LENGTH = 20
_ERRORS = {
    0: "No error",
    -104: "Data type error",
    -108: "Parameter not allowed",
    -109: "Missing parameter",
    -113: "Undefined header",
    -213: "Init ignored",
    -221: "Settings conflict",
    -222: "Data out of range",
    -224: "Illegal parameter value",
    -230: "Data stale",
    -350: "Queue overflow",
}
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(E[+-]?\d+)?", re.IGNORECASE)


class ScpiError(Exception):
    """A command is refused, and its code goes to the error queue."""

    def __init__(self, code: int) -> None:
        super().__init__(code)
        self.code = code


@cache
def _compile(form: str) -> re.Pattern[str]:
    def translate(found: re.Match[str]) -> str:
        marks = {"[": "(?:", "]": ")?", "#": r"(\d{0,3})", "?": r"\?", "*": r"\*"}
        return marks.get(found[0]) or f"(?:{found[0]})?"

    return re.compile(re.sub(r"[a-z]+|[][#?*]", translate, form), re.IGNORECASE)


def match(form: str, text: str) -> tuple[str, ...] | None:
    """The numeric suffixes, if the text fits a form as manuals print it.

    In "[SENSe:]CHANnel#:RANGe?", capitals are the short form, brackets are optional, and # is
    a number that is 1 when left out.
    """
    found = _compile(form).fullmatch(text)
    return None if found is None else tuple(suffix or "1" for suffix in found.groups())


def keyword(text: str, forms: Iterable[str]) -> str:
    """The form that a parameter spells."""
    for form in forms:
        if match(form, text) is not None:
            return form
    raise ScpiError(-224)


def short(form: str) -> str:
    return re.sub(r"\[.*?\]|[a-z]", "", form)


def boolean(text: str) -> bool:
    return keyword(text, ("ON", "1", "OFF", "0")) in ("ON", "1")


def number(text: str, named: Mapping[str, float] | None = None) -> float:
    """A parameter, which may be one of the named values, such as "MINimum"."""
    for form, value in (named or {}).items():
        if match(form, text) is not None:
            return value
    if not _NUMBER.fullmatch(text):
        raise ScpiError(-104)
    if not math.isfinite(float(text)):
        raise ScpiError(-222)
    return float(text)


def ignore(*_parameters: str) -> None:
    """For a command that changes nothing that is simulated."""


class Commands:
    """Finds the calls that a line asks for."""

    def __init__(self, handlers: Mapping[str, Handler]) -> None:
        self._handlers = handlers
        # Clients repeat a few lines, so each is parsed once.
        self.parse = lru_cache(maxsize=256)(self._parse)

    def _parse(self, line: bytes) -> tuple[_Call, ...]:
        calls, path = [], ""
        for command in _split(line.decode("latin-1"), ";"):
            header, *rest = command.split(maxsplit=1)
            if not header.startswith("*"):
                # After a semicolon, a header with no leading colon stays in the same branch.
                header = header[1:] if header.startswith(":") else path + header
                path = header[: header.rfind(":") + 1]
            calls.append(self._bind(header, list(_split("".join(rest), ","))))
        return tuple(calls)

    def _bind(self, header: str, parameters: list[str]) -> _Call:
        for form, handler in self._handlers.items():
            if (suffixes := match(form, header)) is not None:
                shape = signature(handler)
                for bind, code in ((shape.bind_partial, -108), (shape.bind, -109)):
                    try:
                        bind(*suffixes, *parameters)
                    except TypeError:
                        return partial(_refuse, code)
                return partial(handler, *suffixes, *parameters)
        return partial(_refuse, -113)


def _split(text: str, mark: str) -> Iterator[str]:
    """The parts between the marks that are outside quotes."""
    parts = re.findall(rf"""(?:"[^"]*"|'[^']*'|[^{mark}])+""", text)
    return filter(None, map(str.strip, parts))


def _refuse(code: int) -> None:
    raise ScpiError(code)


class ScpiInstrument(Instrument):
    """The commands common to all. A dialect extends `handlers` and `reset`."""

    error_form: ClassVar[str] = '{code:+d},"{text}"'

    def __init__(self, world: World) -> None:
        super().__init__(world)
        model = world.model
        identity = model.simulator.text("identity", f"Mesurage,{model.id.upper()},{{serial}},0")
        self._identity = identity.replace("{serial}", world.serial)
        self._errors: deque[int] = deque()
        self.reset()
        self._commands = Commands(self.handlers())

    def reset(self) -> None:
        """Take the settings of power-on."""

    def handlers(self) -> dict[str, Handler]:
        return {
            "*IDN?": lambda: self._identity,
            "*RST": self.reset,
            "*CLS": lambda: self._errors.clear(),
            "*OPC?": lambda: "1",
            "*WAI": ignore,
            "SYSTem:ERRor[:NEXT]?": self._next_error,
        }

    def answer(self, command: bytes) -> bytes:
        replies = []
        try:
            for call in self._commands.parse(command):
                if (reply := call()) is not None:
                    replies.append(reply)
        except ScpiError as error:
            self._queue(error)
        return (";".join(replies) + "\n").encode("latin-1", "replace") if replies else b""

    def _queue(self, error: ScpiError) -> None:
        if len(self._errors) < QUEUE_LENGTH:
            self._errors.append(error.code)
        else:
            self._errors[-1] = -350

    def _next_error(self) -> str:
        code = self._errors.popleft() if self._errors else 0
        return self.error_form.format(code=code, text=_ERRORS[code])
