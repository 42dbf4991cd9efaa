"""Typed quantities that can be read, but probably not as they were meant."""

import re
from collections.abc import Iterator

from ..vocabulary.errors import quote
from ..vocabulary.language import _, current_language
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import NUMBER, POWER, last_place, parse_decimal

_PAIR = re.compile(rf"({NUMBER}) ?± ?({NUMBER})")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


def slips(text: str) -> Iterator[Notice]:
    if _has_stray_power(text):
        message = _(
            "In {text}, the power of ten applies to the uncertainty alone. If it is for both "
            "numbers, use brackets, as in (2.7 ± 0.1)e-5.",
            text=quote(text),
        )
        yield Notice("power-on-uncertainty", message)
    commas = re.findall(r"[0-9]+,[0-9]+", text)
    if current_language() == "en" and commas and all(map(_THOUSANDS.fullmatch, commas)):
        message = _(
            "The comma in {text} was read as a decimal mark. If it groups thousands, leave it out.",
            text=quote(commas[0]),
        )
        yield Notice("comma-as-decimal", message)


def _has_stray_power(text: str) -> bool:
    """As in 2.7 ± 0.1e-5, where the uncertainty is nowhere near the value's digits."""
    found = _PAIR.match(text)
    if not found or re.search(POWER, found[1]) or not re.search(POWER, found[2]):
        return False
    value, amount = map(parse_decimal, found.groups())
    mantissa = parse_decimal(re.sub(POWER, "", found[2]))
    return 0 < mantissa < abs(value) and not last_place(value) / 100 <= amount <= abs(value)
