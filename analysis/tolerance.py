"""A tolerance as a person types it: 470 Ω ± 1 %, 465 .. 475 Ω, < 5 V."""

import math
import re

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.numbers import split_number
from ..vocabulary.units import Unit, parse_unit
from .verdicts import Tolerance

MAX_LENGTH = 200


def parse_tolerance(text: str, unit: Unit) -> Tolerance:
    """A number with no unit takes that of the other number, or else `unit`."""
    typed = text.strip() if len(text) <= MAX_LENGTH else ""
    if bound := re.fullmatch(r"(<=|>=|[<>≤≥⩽⩾])(.+)", typed):
        number, symbol = split_number(bound[2])
        limit = value_in(float(number), _unit(symbol, unit), unit)
        ends = (-math.inf, limit) if bound[1][0] in "<≤⩽" else (limit, math.inf)
        return Tolerance(*ends, strict=bound[1] in ("<", ">"))
    if len(parts := re.split(r"±|\+/-|\+-", typed)) == 2 and parts[0]:
        lower, upper = _around(parts[0], parts[1], unit)
    elif len(parts := re.split(r"\.{2,3}|…|\s(?:to|à)\s", typed)) == 2 and all(parts):
        (low, first), (high, second) = map(split_number, parts)
        lower = value_in(float(low), _unit(first or second, unit), unit)
        upper = value_in(float(high), _unit(second or first, unit), unit)
    else:
        raise InputError(
            _(
                "{text} is not a tolerance. Write it as 470 Ω ± 1 %, 465 .. 475 Ω, < 5 V or > 3.",
                text=quote(text),
            )
        )
    if not lower < upper:
        raise InputError(
            _(
                "The tolerance {text} leaves no room. Put the lower limit first, or a positive "
                "amount after ±.",
                text=quote(text),
            )
        )
    return Tolerance(lower, upper)


def value_in(value: float, own: Unit, unit: Unit) -> float:
    """A value that a result in `unit` is set against."""
    if unit.offset or not own.offset or unit.symbol == "K":
        return own.convert(value, unit)
    return value * own.factor_to(unit)  # the result is a difference of temperatures


def _around(head: str, tail: str, unit: Unit) -> tuple[float, float]:
    if bracketed := re.fullmatch(r"([^()]*)\)(.*)", tail) if head.startswith("(") else None:
        head, tail = head[1:] + bracketed[2], bracketed[1]
    (centre, first), (amount, second) = split_number(head), split_number(tail)
    relative = second in ("%", "ppm")
    own = _unit(first or ("" if relative else second), unit)
    if relative and own.symbol == second:
        raise InputError(
            _("That amount may be relative or absolute. Give the two limits, as in 45 .. 55 %.")
        )
    if relative:
        half = float(amount * abs(centre)) * parse_unit(second).scale
    else:
        half = float(amount) * _unit(second, own).factor_to(own)
    lower, upper = (float(f"{float(centre) + side:.15g}") for side in (-half, half))
    return value_in(lower, own, unit), value_in(upper, own, unit)


def _unit(symbol: str, assumed: Unit) -> Unit:
    return parse_unit(symbol) if symbol and symbol != assumed.symbol else assumed
