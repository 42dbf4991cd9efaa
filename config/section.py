"""Checked reading of TOML tables. Every mistake is named with its file and key."""

import math
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.numbers import parse_number
from ..vocabulary.text import decode, printable, read_bytes
from ..vocabulary.units import parse_amount

MAX_FILE_BYTES = 2**20
MAX_TEXT = 2000

T = TypeVar("T")


def read_text(path: Path) -> str:
    return decode(read_bytes(path, MAX_FILE_BYTES))


def parse_toml(text: str, origin: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        # Text copied from a page or a handout has no-break spaces, which nobody can see.
        if (spaced := re.sub("[\u00a0\u202f]", " ", text)) != text:
            return parse_toml(spaced, origin)
        found = re.search(r"line (\d+)", str(error))
        lines = text.split("\n")
        number = min(int(found[1]), len(lines)) if found else len(lines)
        raise InputError(
            _(
                "{origin}, line {number}: {line} is not valid TOML. Text, and numbers with a "
                'unit or a comma, need straight quotes (every = "0,5 s"); a key or a section '
                "appears only once.",
                origin=origin,
                number=number,
                line=quote(re.sub("://.*", "://…", lines[number - 1])),  # a URL may hold a secret
            )
        ) from error


class Section:
    """One table. With no origin, its keys came from options and are named as such."""

    def __init__(self, data: Mapping[str, Any], origin: str, path: str = "") -> None:
        self.data, self.origin, self.path = data, origin, path

    def __contains__(self, key: str) -> bool:
        return self.data.get(key) is not None

    def error(self, key: str, problem: str) -> InputError:
        if not self.origin:
            return InputError(problem)
        place = printable(".".join(filter(None, (self.path, key))))
        where = f"{self.origin}, {place}" if place else self.origin
        return InputError(_("{where}: {problem}", where=where, problem=problem))

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """Name the key in any mistake found inside the block."""
        try:
            yield
        except InputError as error:
            raise self.error(key, str(error)) from error

    def allow(self, *keys: str) -> None:
        for key in self.data:
            if key not in keys:
                raise self.error(key, _("This key is unknown.") + " " + suggest(key, keys))

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self:
                raise self.error(key, _("This key is missing. Add it."))

    def text(self, key: str, default: str = "") -> str:
        value = self._typed(key, str, _('Write text between quotes, as in "dcv".'))
        if value is not None and len(value) > MAX_TEXT:
            raise self.error(key, _("Keep this text within {limit} characters.", limit=MAX_TEXT))
        return default if value is None else str(value)

    def texts(self, key: str) -> tuple[str, ...]:
        """One text, or a list of them."""
        return self._each(key, lambda item: item.text(key))

    def choice(self, key: str, known: Iterable[str], default: str = "") -> str:
        value = self.text(key, default).strip().lower()
        if key in self and value not in known:
            problem = _("{text} is unknown here.", text=quote(value))
            raise self.error(key, f"{problem} {suggest(value, known)}")
        return value

    def flag(self, key: str, default: bool = False) -> bool:
        value = self._typed(key, bool, _("Write true or false, without quotes."))
        return default if value is None else bool(value)

    def integer(self, key: str, low: int, high: int) -> int | None:
        value = self.data.get(key)
        if isinstance(value, str) and re.fullmatch("[0-9]{1,18}", value):
            value = int(value)
        if value is not None and (type(value) is not int or not low <= value <= high):
            raise self.error(
                key,
                _(
                    "{key} must be a whole number from {low} to {high}.",
                    key=key,
                    low=low,
                    high=high,
                ),
            )
        return value

    def number(self, key: str, unit: str = "", *, low: float = -math.inf) -> float | None:
        """A number of `unit`, bare or as text with any unit of the same kind."""
        if key not in self:
            return None
        with self.at(key):
            value = parse_amount(self.data[key], unit) if unit else parse_number(self.data[key])
        if value < low:
            raise self.error(key, _("{key} must be at least {low}.", key=key, low=f"{low:g}"))
        return value

    def positive(self, key: str, unit: str = "") -> float | None:
        value = self.number(key, unit)
        if value is not None and value <= 0:
            raise self.error(key, _("{key} must be above zero.", key=key))
        return value

    def numbers(self, key: str, unit: str = "") -> tuple[float, ...]:
        return self._each(key, lambda item: item.number(key, unit) or 0.0)

    def section(self, key: str) -> "Section":
        value = self._typed(key, dict, _("This must be a section, with its name in brackets."))
        return Section(value or {}, self.origin, f"{self.path}.{key}".lstrip("."))

    def sections(self, key: str) -> dict[str, "Section"]:
        """The named tables under a key: [key.one], [key.two]."""
        parent = self.section(key)
        return {name: parent.section(name) for name in parent.data}

    def rows(self, key: str) -> list["Section"]:
        """The tables of a list: [[key]]."""
        items = self._typed(key, list, _("This must be a list of tables.")) or []
        named = {f"{key}[{i}]": item for i, item in enumerate(items, start=1)}
        return [Section(named, self.origin, self.path).section(name) for name in named]

    def _each(self, key: str, read: Callable[["Section"], T]) -> tuple[T, ...]:
        value = self.data.get(key)
        items = value if isinstance(value, list | tuple) else [] if value is None else [value]
        return tuple(read(Section({key: item}, self.origin, self.path)) for item in items)

    def _typed(self, key: str, kind: type, advice: str) -> Any:
        value = self.data.get(key)
        if value is not None and not isinstance(value, kind):
            raise self.error(key, advice)
        return value
