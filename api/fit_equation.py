"""The equation of a fit, and the columns that it is about."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..analysis.formula.parser import NAME, canonical_name, parse_formula
from ..analysis.formula.tree import Formula
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _

_SHAPES = {
    "line linear droite affine": "a*x + b",
    "proportional proportionnel proportionnelle lineaire": "a*x",
    "exponential exponentielle": "a*exp(-x/τ) + b",
    "power puissance": "a*x^n",
    "sine sinus sinusoide": "a*sin(2*pi*f*x + φ) + b",
    "lowpass passebas": "G0/sqrt(1 + (x/fc)^2)",
    "highpass passehaut": "G0/sqrt(1 + (fc/x)^2)",
} | {
    f"poly{degree}": " + ".join(["a0", "a1*x", *(f"a{n}*x^{n}" for n in range(2, degree + 1))])
    for degree in range(2, 10)
}
SHAPES = {word: text for words, text in _SHAPES.items() for word in words.split()}
_IN_DECIBELS = {
    SHAPES["lowpass"]: "G0 - 10*log10(1 + (x/fc)^2)",
    SHAPES["highpass"]: "G0 - 10*log10(1 + (fc/x)^2)",
}
_TERM = r"[a-w](?:x(?:\^[2-9]|[²³])?)?"
_SCHOOL_POLYNOMIAL = re.compile(rf"{_TERM}(?:[-+−]{_TERM})*")  # ax² + bx + c


class Equation(NamedTuple):
    left: str  # empty when only the right side was given
    formula: Formula
    named: bool  # chosen by a word, so its letters are ours and name no column


def read_equation(text: str | None) -> Equation:
    if not isinstance(text, str | None):
        raise InputError(_('Write the equation as "a*x + b" or "U = R*I".'))
    left, _sign, right = (text or "line").rpartition("=")
    word = re.sub(r"[-\s\u0301]", "", unicodedata.normalize("NFD", right.casefold()))
    if word in SHAPES:
        return Equation(left.strip(), parse_formula(SHAPES[word]), named=True)
    if "=" in left or not right.strip():
        raise InputError(_('Write the equation as "a*x + b" or "U = R*I".'))
    if re.fullmatch(NAME, word) and len(word) > 3:
        problem = _("{option} cannot be {text}.", option="--equation", text=quote(right))
        raise InputError(f"{problem} {suggest(word, SHAPES)}")
    if _SCHOOL_POLYNOMIAL.fullmatch("".join(right.split())):
        right = re.sub(r"(?<=\w) ?x", "*x", right)
    return Equation(left.strip(), parse_formula(right), named=False)


def choose_axes(
    equation: Equation, columns: Sequence[str], x: str | None, y: str | None
) -> tuple[str, str]:
    """What the options leave open, the equation's names settle; or else the first two columns."""
    left = equation.left
    names_y = bool(left) and (left in columns or _is_of_columns(left, columns))
    if names_y and y and left != "y" and _squeezed(y) != _squeezed(left):
        raise InputError(
            _(
                "The equation gives {left}, but --y is {y}. Keep one of the two.",
                left=quote(left),
                y=quote(y),
            )
        )
    y = y or (left if names_y else None)
    if not x and not equation.named:
        used = [c for c in columns if canonical_name(c) in equation.formula.names and c != y]
        used = [c for c in used if c != "x" or y]
        if len(used) > 1:
            raise InputError(
                _("The equation names the columns {names}. Choose with --x.", names=", ".join(used))
            )
        x = used[0] if used else None
    if not x and not y and list(columns[:2]) == ["y", "x"]:
        return "x", "y"
    free = (column for column in columns if column not in (x, y))
    x, y = x or next(free, None), y or next(free, None)
    if not x or not y:
        raise InputError(_("A fit needs two columns of numbers. Name them with --x and --y."))
    return x, y


def model_of(equation: Equation, x: str, y: str, y_unit: str) -> tuple[Formula, str]:
    """The formula to fit, and the name that it gives to x."""
    formula = equation.formula
    if equation.named:
        if y_unit == "dB" and formula.text in _IN_DECIBELS:
            formula = parse_formula(_IN_DECIBELS[formula.text])
        return formula, "x"
    names = dict.fromkeys((canonical_name(x), "x", *["t"] * (x == "time")))
    if len(found := [name for name in names if name in formula.names]) != 1:
        raise InputError(
            _(
                "The equation {text} must name its variable in one way: write x for {name}.",
                text=quote(formula.text),
                name=quote(x),
            )
        )
    if canonical_name(y) in formula.names and y != found[0]:
        raise InputError(_("{name} is on both sides of the equation. Solve it for {name}.", name=y))
    if not {*formula.names} - {*found, "pi", "π"}:
        raise InputError(_('The equation has no parameter to fit. Write it as "a*x + b".'))
    return formula, found[0]


def _is_of_columns(text: str, columns: Collection[str]) -> bool:
    """Also for ln(U); but f(x) and U(t) are only labels."""
    try:
        names = {*parse_formula(text).names}
    except InputError:
        return False
    return bool(names & {*map(canonical_name, columns)})


def _squeezed(text: str) -> str:
    return "".join(text.casefold().split())
