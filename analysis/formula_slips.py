"""Formulas that are valid, but probably not what was meant."""

import math
import re
from collections.abc import Iterator, Mapping

from ..vocabulary.errors import quote
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit
from .evaluation import Evaluation
from .formula.tree import Formula, Name, Number, Operation, walk

DEGREES = {90.0, 180.0, 360.0}  # beside an angle, such a number is hardly in radians
_ANGULAR = re.compile(r"rad\W+s")


def log_assumed(formula: Formula) -> Iterator[Notice]:
    if formula.calls("log"):
        message = _("log was read as the natural logarithm. Write ln or log10 to be sure.")
        yield Notice("log-assumed", message)


def converts_degrees(formula: Formula) -> bool:
    """Whether it turns degrees into radians by itself, as sin(i*pi/180) does."""
    has_pi = {"pi", "π"} & {*formula.names} or any(3.14 <= n <= 3.142 for n in formula.numbers)
    return bool(has_pi and formula.numbers & {180, 360})


def formula_slips(formula: Formula, unit: Unit, used: Mapping[str, Evaluation]) -> Iterator[Notice]:
    numbers = formula.numbers
    symbols = {x.unit.symbol for x in used.values()}
    yield from log_assumed(formula)
    by_hand = numbers & DEGREES and ("°" in symbols or unit.symbol in ("°", "rad"))
    if by_hand or _has_bare_degrees(formula, used):
        message = _(
            "In a formula, an angle with no unit is in radians, and degrees are converted for "
            "you. Give each angle as an input with its unit, as in 30 °, and use --unit deg."
        )
        yield Notice("angle-in-radians", message)
    kelvins = [key for key, x in used.items() if x.unit.symbol == "K" and x.estimate.value > 70]
    if unit.offset and kelvins and any(x.unit.offset for x in used.values()):
        message = _(
            "{name} was taken as a difference of temperatures. If it is a temperature, give all "
            "of them in the same unit.",
            name=kelvins[0],
        )
        yield Notice("temperature-as-difference", message)
    if _lacks_turn(formula, unit, symbols):
        message = _("rad/s and Hz were converted one for one. Write the 2*pi of ω = 2*pi*f.")
        yield Notice("turn-missing", message)
    if dotted := re.search(r"(?<![0-9.,])[0-9]+\.10(?=\^|\*\*|[⁻⁰¹²³⁴-⁹])", formula.text):
        message = _(
            "{text} was read as one decimal number. Write a power of ten as 3e8 or 3*10^8.",
            text=quote(dotted[0]),
        )
        yield Notice("point-as-decimal", message)
    if 100 in numbers and "%" in (unit.symbol, *symbols):
        message = _("% is converted for you: 5 % counts as 0.05. Check the 100 in the formula.")
        yield Notice("percent-converted", message)


def _lacks_turn(formula: Formula, unit: Unit, symbols: set[str]) -> bool:
    """Whether an angular frequency becomes a frequency, or the reverse, with no π."""
    if {"pi", "π"} & {*formula.names} or "6.28" in formula.text.replace(",", "."):
        return False
    if unit.symbol.endswith("Hz"):
        return any(map(_ANGULAR.search, symbols))
    return bool(_ANGULAR.search(unit.symbol)) and any(x.endswith("Hz") for x in symbols)


def _has_bare_degrees(formula: Formula, used: Mapping[str, Evaluation]) -> bool:
    """Whether a sine is taken of a plain number that is more than a turn, as in sin(30)."""
    plain = {key: x.estimate.value for key, x in used.items() if not x.unit.symbol}
    angles = [
        node.operands[0]
        for node in walk(formula.root)
        if isinstance(node, Operation) and node.operator in ("sin", "cos", "tan")
    ]
    sizes = [angle.value for angle in angles if isinstance(angle, Number)]
    sizes += [plain.get(angle.name, 0.0) for angle in angles if isinstance(angle, Name)]
    return any(abs(size) > math.tau for size in sizes)
