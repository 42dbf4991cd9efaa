"""The [publish] and [alarms] sections of a bench file."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.numbers import split_number
from ..vocabulary.text import printable
from ..vocabulary.units import parse_unit
from .bench import Bench
from .section import Section

SUFFIXES = (".json", ".txt", ".html")
EVERY_SECONDS = 2.0
WINDOW = 10_000
MAX_WINDOW = 10**6
MAX_ALARMS = 256


@dataclass(frozen=True)
class Publishing:
    files: tuple[Path, ...]
    every: float
    window: int
    webhook: str = field(repr=False)


@dataclass(frozen=True)
class LimitAlarm:
    name: str
    quantity: str
    below: float  # infinite when there is no such limit
    above: float
    hysteresis: float


@dataclass(frozen=True)
class ContactAlarm:
    name: str
    instrument: str
    lost: float
    hold: float


Alarm = LimitAlarm | ContactAlarm


def read_publishing(bench: Bench) -> Publishing:
    section = bench.file.section("publish")
    section.allow(
        *("file", "every", "window", "webhook", "webhook_env", "mqtt", "mqtt_env", "mqtt_prefix"),
        *("central", "central_env", "central_name"),
    )
    names = section.texts("file")
    with section.at("file"):
        files = tuple(_file(bench.folder, name) for name in names)
    return Publishing(
        files,
        section.positive("every", "s") or EVERY_SECONDS,
        section.integer("window", 2, MAX_WINDOW) or WINDOW,
        _webhook(section),
    )


def read_alarms(bench: Bench) -> list[Alarm]:
    """An alarm on any instrument becomes one for each."""
    sections = bench.file.sections("alarms")
    if len(sections) > MAX_ALARMS:
        problem = _("A bench holds at most {limit}. Split it.", limit=MAX_ALARMS)
        raise bench.file.error("alarms", problem)
    alarms: list[Alarm] = []
    for name, section in sections.items():
        if not 0 < len(name.strip()) <= 64 or printable(name) != name:
            raise section.error("", _("A name has from 1 to 64 printable characters."))
        if "lost" in section or ("instrument" in section and "quantity" not in section):
            alarms += _contact(name, section, bench)
        else:
            alarms.append(_limit(name, section, bench))
    return alarms


def _file(folder: Path, name: str) -> Path:
    path = folder / os.path.expanduser(name)  # noqa: PTH111 (Path's raises for an unknown user)
    if path.suffix.lower() not in SUFFIXES or printable(name) != name:
        raise InputError(
            _("{name} cannot be published. End its name in .json, .txt or .html.", name=quote(name))
        )
    try:
        usable = path.parent.is_dir() and (path.is_file() or not path.exists())
    except OSError:
        usable = False
    if not usable:
        raise InputError(
            _("{name} cannot be published. Name a file in a folder that exists.", name=quote(name))
        )
    return path.absolute()


def address_in(section: Section, key: str) -> tuple[str, str]:
    """The key that was used, and the address that `key` gives or that `key`_env points to."""
    named = f"{key}_env"
    if named not in section:
        return key, section.text(key)
    if key in section:
        raise section.error(named, _("Keep either {key} or {key}_env.", key=key))
    if not (url := os.environ.get(section.text(named), "").strip()):
        # The name is not repeated: the address itself may have been pasted there.
        problem = _("No environment variable of this name is set. Set it to the address.")
        raise section.error(named, problem)
    return named, url


def _webhook(section: Section) -> str:
    key, url = address_in(section, "webhook")
    if key in section and not _is_web_address(url):
        problem = _("Write the webhook as https://host/path, with no space or accent.")
        raise section.error(key, problem)
    return url


def _is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        reachable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        return False
    return bool(reachable and re.fullmatch("[!-~]+", url))


def _contact(name: str, section: Section, bench: Bench) -> list[ContactAlarm]:
    section.allow("instrument", "lost", "hold")
    section.require("lost")
    lost, hold = section.positive("lost", "s") or 0.0, section.number("hold", "s", low=0)
    named = [_named(section, "instrument", bench.instruments)] if "instrument" in section else None
    return [
        ContactAlarm(name, instrument, lost, lost if hold is None else hold)
        for instrument in named or bench.instruments
    ]


def _limit(name: str, section: Section, bench: Bench) -> LimitAlarm:
    section.allow("quantity", "above", "below", "hysteresis", "lost")
    section.require("quantity")
    if section.text("quantity") in {*bench.derived, *bench.typed}:
        problem = _("An alarm watches readings. Name a quantity that an instrument reads.")
        raise section.error("quantity", problem)
    quantity = _named(section, "quantity", bench.measured)
    unit = bench.measured[quantity].unit
    below, above = section.number("below", unit), section.number("above", unit)
    if below is None and above is None:
        raise section.error("", _("This alarm has no limit. Add above or below."))
    below, above = -math.inf if below is None else below, math.inf if above is None else above
    hysteresis = _difference(section, "hysteresis", unit)
    if below + hysteresis >= above - hysteresis:
        problem = _(
            "This alarm could never clear. Make above exceed below by more than twice the "
            "hysteresis."
        )
        raise section.error("", problem)
    return LimitAlarm(name, quantity, below, above, hysteresis)


def _difference(section: Section, key: str, unit: str) -> float:
    """A width: 1 K is 1 °C here, not -272.15 °C."""
    if section.number(key, unit) is None:
        return 0.0
    number, symbol = split_number(str(section.data[key]))
    if number < 0:
        raise section.error(key, _("{key} must be at least {low}.", key=key, low=0))
    return float(number) * parse_unit(symbol or unit).scale / parse_unit(unit).scale


def _named(section: Section, key: str, known: Mapping[str, object]) -> str:
    if (name := section.text(key)) not in known:
        problem = _("{text} is unknown here.", text=quote(name))
        raise section.error(key, f"{problem} {suggest(name, known)}")
    return name
