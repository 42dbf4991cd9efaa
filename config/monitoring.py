"""The [publish] and [alarms] sections of a bench file."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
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

_CREDENTIALS = re.compile(r"(?<=://)[^\s/]+@")
_WEBHOOK = re.compile(
    r"""(webhook["']?[ \t]*=[ \t]*)(\"{3}.*?\"{3}|'{3}.*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*')""",
    re.DOTALL,
)
_ORIGIN = re.compile(r"(https?://)(?:[^\s/]*@)?([\w.:\[\]-]+)", re.IGNORECASE)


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
    section.allow("file", "every", "window", "webhook", "webhook_env")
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


def origin_of(url: str) -> str:
    """The scheme and the host: all of a webhook's address that may be shown."""
    found = _ORIGIN.search(url)
    return found[1] + found[2] if found else "***"


def without_secrets(data: Mapping[str, Any], text: str) -> tuple[dict[str, Any], str]:
    """A bench's keys and text as they may be stored, and so handed to anyone."""
    masked: dict[str, Any] = _masked(data)
    text = _WEBHOOK.sub(lambda found: f'{found[1]}"{origin_of(found[2])}"', text)
    publish = data.get("publish")
    if isinstance(publish, Mapping) and isinstance(url := publish.get("webhook"), str) and url:
        masked["publish"]["webhook"] = origin_of(url)
        text = text.replace(url, origin_of(url))
    return masked, _masked(text)


def _masked(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _masked(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_masked(item) for item in value]
    return _CREDENTIALS.sub("***@", value) if isinstance(value, str) else value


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


def _webhook(section: Section) -> str:
    if "webhook_env" not in section:
        key, url = "webhook", section.text("webhook")
    elif "webhook" in section:
        raise section.error("webhook_env", _("Keep either webhook or webhook_env."))
    else:
        key, url = "webhook_env", os.environ.get(section.text("webhook_env"), "").strip()
        if not url:
            # The name is not repeated: the address itself may have been pasted there.
            problem = _("No environment variable of this name is set. Set it to the address.")
            raise section.error(key, problem)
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
