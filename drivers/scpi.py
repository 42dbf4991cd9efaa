"""What SCPI instruments share: numbers, the error queue and settings that must hold."""

import math
import re

from ..vocabulary.errors import quote
from ..vocabulary.language import _
from .driver import LinkFault
from .links.link import Link

# SCPI writes infinity as 9.9E37, and "not a number" as 9.91E37.
NO_NUMBER = 9e37
_PLAIN = re.compile(rb"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")
ERROR_REPORT = re.compile(r"([+-]?\d{1,6})\s*,.*")


class Numbers:
    """Reads numbers in their documented form: one that lost a byte is a number, but wrong."""

    def __init__(self, link: Link, form: bytes) -> None:
        self._link = link
        self._documented = re.compile(form).fullmatch
        self._all_documented = re.compile(rb"(?:%s)(?:,(?:%s))*+" % (form, form)).fullmatch
        self._strict: set[str] = set()

    def reading(self, reply: bytes) -> float:
        """Only "no number" may be spelt in another way."""
        if self._documented(reply):
            return float(reply)
        if reply in (b"OL", b"+OL", b"-OL"):
            return math.inf
        if abs(value := self._plain(reply)) < NO_NUMBER:
            raise self._link.garbled(reply)
        return value

    def readings(self, reply: bytes, count: int) -> list[float]:
        """A list is whole or refused: with one reading missing, the others have no instant."""
        parts = reply.split(b",")
        if len(parts) != count:
            raise self._link.garbled(reply)
        return list(map(float if self._all_documented(reply) else self.reading, parts))

    def setting(self, query: str, *, signed: bool = False) -> float:
        """Few of these replies were captured, so each is held to the form once it has used it."""
        reply = self._link.query(query).encode("latin-1")
        if self._documented(reply):
            self._strict.add(query)
        elif query in self._strict:
            raise self._link.garbled(reply)
        value = self._plain(reply)
        if abs(value) >= NO_NUMBER or (value <= 0 and not signed):
            raise self._link.garbled(reply)
        return value

    def _plain(self, reply: bytes) -> float:
        if not _PLAIN.fullmatch(reply) or not math.isfinite(value := float(reply)):
            raise self._link.garbled(reply)
        return value


def not_a_word(link: Link, reply: str) -> LinkFault:
    """A number where a word was due is the answer to an earlier query."""
    return link.stray(reply) if _PLAIN.fullmatch(reply.encode("latin-1")) else link.garbled(reply)


def choice(link: Link, query: str, *known: str) -> str:
    reply = link.query(query)
    if reply.upper() not in known:
        raise not_a_word(link, reply)
    return reply.upper()


def check_errors(link: Link, query: str) -> None:
    reply = link.query(query)
    if not (found := ERROR_REPORT.fullmatch(reply)):
        raise link.garbled(reply)
    if int(found[1]):
        raise link.fail(
            "settings",
            _(
                "{address} refused a setting: {error}. Check the function, the range and the "
                "model.",
                address=link.address.typed,
                error=quote(reply),
            ),
        )


def changed(link: Link, setting: str, found: object, wanted: object) -> LinkFault:
    return link.fail(
        "settings",
        _(
            "{address} has {setting} at {found} instead of {wanted}. Check that it has this "
            "setting, and leave its front panel alone during a run.",
            address=link.address.typed,
            setting=setting,
            found=quote(found),
            wanted=quote(wanted),
        ),
    )
