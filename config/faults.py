"""Faults that a simulator is asked to suffer, as in "drop after=50 for=30s"."""

import math
import re
from dataclasses import dataclass

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.numbers import split_number
from ..vocabulary.reading import FUNCTION_UNITS
from .section import MAX_TEXT, Section

# How long each kind lasts unless told, in seconds. Zero is one reading.
KINDS = {
    "drop": 2.0,
    "silent": 6.0,
    "late": 0.0,
    "cut": 0.0,
    "garble": 0.0,
    "restart": 2.0,
    "impostor": 5.0,
    "overload": 0.0,
    "dial": 2.0,
    "hold": 2.0,
    "rel": 2.0,
}
_OWN_OPTION = {"late": "by", "restart": "link", "dial": "to"}
_USUAL_AFTER = 3  # early enough to show in a short run
_USUAL_DELAY = 6.0  # longer than a driver waits unless told
_OPTION = re.compile(r"[\s:,;]+([a-z]+)\s*=")


@dataclass(frozen=True)
class Fault:
    """Times are seconds of the simulator's time, which `speed` hastens."""

    kind: str
    after: int = 0  # readings served before it can begin
    at: float = 0.0  # time before it can begin
    every: int | None = None  # readings between two; with no rate either, it happens once
    rate: float | None = None  # the chance at each reading
    duration: float = 0.0
    delay: float = _USUAL_DELAY  # of a late reply
    function: str | None = None  # where the dial goes
    keeps_link: bool = False  # through a restart


def read_faults(section: Section, key: str = "faults") -> tuple[Fault, ...]:
    texts = section.texts(key)
    with section.at(key):
        return tuple(map(parse_fault, texts))


def parse_fault(text: str) -> Fault:
    try:
        if len(text) > MAX_TEXT:
            raise InputError(_("Keep this text within {limit} characters.", limit=MAX_TEXT))
        return _build(*_split(text))
    except InputError as error:
        raise InputError(_("Fault {text}: {problem}", text=quote(text), problem=error)) from error


def _split(text: str) -> tuple[str, Section]:
    """A separator counts only before an option's name, so that 1,5 s stays whole."""
    kind, *words = _OPTION.split(text.lower().strip().strip(":,;"))
    if re.search(r"[\s:,;=]", kind):
        raise InputError(_("Write a kind, then options with =, as in drop:after=50:for=30s."))
    Section({"kind": kind}, "").choice("kind", KINDS)
    known = ["after", "at", "every", "rate", "for", *filter(None, [_OWN_OPTION.get(kind)])]
    options: dict[str, str] = {}
    for name, value in zip(words[::2], words[1::2], strict=True):
        if name not in known:
            problem = _("The option {option} is unknown.", option=quote(name))
            raise InputError(f"{problem} {suggest(name, known)}")
        if name in options:
            raise InputError(_("Give {option} only once.", option=name))
        if not value.strip():
            raise InputError(_("{option} needs a value.", option=name))
        options[name] = value.strip()
    if "at" not in options and re.fullmatch(r"[0-9].*[a-z]", options.get("after", "")):
        options["at"] = options.pop("after")  # after=30s
    return kind, Section(options, "")


def _build(kind: str, options: Section) -> Fault:
    if "every" in options and "rate" in options:
        raise InputError(_("Give every or rate, not both."))
    every, after = options.integer("every", 1, 10**12), options.integer("after", 0, 10**12)
    if after is None:
        after = every or (0 if "at" in options or "rate" in options else _USUAL_AFTER)
    keeps_link = options.choice("link", ("lost", "kept")) == "kept"
    endless = options.text("for") in ("ever", "forever")
    duration = math.inf if endless else options.number("for", "s", low=0)
    if duration is None:
        duration = 0.0 if keeps_link else KINDS[kind]
    return Fault(
        kind,
        after=after,
        at=options.number("at", "s", low=0) or 0.0,
        every=every,
        rate=_rate(options.text("rate")) if "rate" in options else None,
        duration=duration,
        delay=options.positive("by", "s") or _USUAL_DELAY,
        function=options.choice("to", FUNCTION_UNITS) or None,
        keeps_link=keeps_link,
    )


def _rate(text: str) -> float:
    number, symbol = split_number(text)
    rate = float(number) / (100 if symbol == "%" else 1)
    if symbol not in ("", "%") or not 0 < rate <= 1:
        raise InputError(_("Give a rate above 0 and up to 100 %, as in rate=1%."))
    return rate
