"""The name and the unit in a heading."""

import re
from contextlib import suppress

from ...vocabulary.errors import InputError
from ...vocabulary.text import printable
from ...vocabulary.units import parse_unit
from .cells import familiar_unit

_BRACKETED = re.compile(r"(.+?) ?(?:\((?:en |in )?((?:[^()]|\([^()]*\))*)\)|\[(?:en |in )?(.*)\])")
_WORDED = re.compile(r"(.+?)(?:,? en |,? in | ?/ ?|, )(.+)")
_TRAILING = re.compile(r"(.+?)[ _]([^ _]{2,})")
_NO_UNIT = ("", "-", "1", "/", "SI", "u.a.", "a.u.", "ua", "sans unité")
_UNCONVERTIBLE = ("dB", "dBm", "dBV", "tr/min", "rpm", "pH", "px")
_OF = re.compile(r"(?:u|s|σ|Δ|δ|sigma|ln|log|log10|sin|cos|tan|exp|sqrt)\([^()]*\)")
_TIMED = re.compile(r"(?i:Δ?t\d*|τ|tau|time|temps|dur(?:[ée]e|ation)|p[ée]riode?)")


def tidy(heading: str) -> str:
    return " ".join(printable(heading[:200]).split())


def split_heading(heading: str, names: frozenset[str] = frozenset()) -> tuple[str, str]:
    """`names` are the table's other names: u(V) is a voltage unless a column is called V."""
    if _OF.fullmatch(heading):
        function, _bracket, inner = heading[:-1].partition("(")
        if function not in ("u", "s") or inner in names or not familiar_unit(inner):
            return heading, ""
    if (found := _BRACKETED.fullmatch(heading)) and (unit := _unit(found[2] or found[3] or "")):
        return found[1], unit
    for pattern in (_WORDED, _TRAILING):
        found = pattern.fullmatch(heading)
        if found and found[2] not in names and (unit := familiar_unit(found[2])):
            # 1/T is no time in teslas, nor is U_min one in minutes or U_m2 an area.
            label = pattern is _TRAILING and re.fullmatch(r"min|\w\d", unit)
            if not found[1].isdigit() and not label:
                return found[1], unit
    return heading, ""


def is_units_line(cells: list[str]) -> bool:
    bare = [_bare(cell) for cell in cells if cell not in _NO_UNIT]
    known = sum(bool(familiar_unit(cell)) or cell in _UNCONVERTIBLE for cell in bare)
    return known > 0 and 2 * known >= len(bare)


def unit_of_line(cell: str) -> str:
    """A cell of a line of units; nothing if the unit cannot be calculated with."""
    return "" if cell in _NO_UNIT else _unit(_bare(cell))


def unknown_unit(heading: str, below: str) -> str:
    """What stands where a unit would, once no unit has been found there."""
    found = None if _OF.fullmatch(heading) else _BRACKETED.fullmatch(heading)
    written = _bare(below) or (found and (found[2] or found[3])) or ""
    return "" if written in _NO_UNIT else written


def likely_unit(name: str, unit: str) -> str:
    """What a stray capital may stand for: megamperes and times in siemens are seldom meant."""
    if unit in ("MA", "MV"):
        return f"m{unit[1]}"
    return unit.lower() if unit in ("S", "MS", "mS", "µS", "nS") and _TIMED.fullmatch(name) else ""


def distinct(names: list[str]) -> list[str]:
    taken, result = set(names), dict[str, None]()
    for name in names:
        new, count = name, 1
        while new in result or (count > 1 and new in taken):
            count += 1
            new = f"{name}_{count}"
        result[new] = None
    return list(result)


def _bare(cell: str) -> str:
    return re.sub(r"^(?:en|in) ", "", re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell))


def _unit(text: str) -> str:
    if symbol := familiar_unit(text.strip()):
        return symbol
    if len(text) > 1:  # pint has a unit for most single letters
        with suppress(InputError):
            return parse_unit(text).symbol
    return ""
