"""Expressions that are written once, and come out both as plain text and as LaTeX."""

import re
from typing import NamedTuple

from ...vocabulary.numbers import FROM_SUPERSCRIPT
from .blocks import Equation

_GREEK = dict(
    zip(
        "αβγδεζηθικλμµνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu mu nu xi pi rho "
            "sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi "
            "Omega",
        ),
        strict=True,
    )
)
COMMANDS = {letter: f"\\{name} " for letter, name in _GREEK.items()} | {
    "×": r"\times ",
    "·": r"\cdot ",
    "±": r"\pm ",
    "−": "-",
    "≤": r"\leq ",
    "≥": r"\geq ",
    "≈": r"\approx ",
    "∞": r"\infty ",
    "∂": r"\partial ",
    "°": r"{}^{\circ}",
    "\u202f": r"\,",
}
ESCAPES = (
    {mark: "\\" + mark for mark in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)
_ESCAPING = str.maketrans(ESCAPES)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_PIECE = re.compile(f"([{_RAISED}]+)|([{''.join(COMMANDS)}])|([^{_RAISED}{''.join(COMMANDS)}]+)")


class Math(NamedTuple):
    plain: str
    latex: str


Part = Math | str  # a bare string is our own signs and letters, never a user's text


def words(text: str) -> Math:
    """Upright text, safe whatever it holds: a word, a unit, a number with its unit."""

    def piece(found: re.Match[str]) -> str:
        if found[1]:
            return f"{{}}^{{{found[1].translate(FROM_SUPERSCRIPT)}}}"
        return COMMANDS[found[2]] if found[2] else rf"\text{{{found[3].translate(_ESCAPING)}}}"

    return Math(text, _PIECE.sub(piece, text))


def symbol(name: str) -> Math:
    """A quantity's name: R1 and u_A get their subscript, and anything unusual stays text."""
    found = re.fullmatch(rf"([A-Za-z{''.join(_GREEK)}])(?:_([^\W_]+)|([0-9]+))?", name)
    if not found:
        return words(name)
    index = found[2] or found[3]
    letter = COMMANDS.get(found[1], found[1])
    return Math(name, f"{letter}_{{{words(index).latex}}}" if index else letter)


def row(*parts: Part, between: str = "") -> Math:
    pieces = [_math(part) for part in parts]
    return Math(
        between.join(piece.plain for piece in pieces),
        _math(between).latex.join(piece.latex for piece in pieces),
    )


def bracket(part: Part) -> Math:
    inner = _math(part)
    return Math(f"({inner.plain})", rf"\left({inner.latex}\right)")


def fraction(top: Part, bottom: Part) -> Math:
    """Put a sum in brackets first: the plain form adds none."""
    above, below = _math(top), _math(bottom)
    return Math(f"{above.plain} / {below.plain}", rf"\frac{{{above.latex}}}{{{below.latex}}}")


def root(part: Part) -> Math:
    inner = _math(part)
    plain = inner.plain if inner.plain.isalnum() else f"({inner.plain})"
    return Math(f"√{plain}", rf"\sqrt{{{inner.latex}}}")


def square(part: Part) -> Math:
    base = _math(part)
    if not re.fullmatch(r"[\w.,]+|u\(\w+\)", base.plain):
        base = bracket(base)
    return Math(f"{base.plain}²", f"{{{base.latex}}}^{{2}}")


def quadrature(*parts: Part) -> Math:
    return root(row(*map(square, parts), between=" + "))


def u_of(name: str, letter: str = "u") -> Math:
    return row(letter, "(", symbol(name), ")")


def equation(*sides: Part, caption: str = "") -> Equation:
    """The sides, joined by equals signs; one that repeats the last is dropped."""
    kept = [side for i, side in enumerate(sides) if not i or side != sides[i - 1]]
    return Equation(*row(*kept, between=" = "), caption)


def _math(part: Part) -> Math:
    if isinstance(part, Math):
        return part
    return Math(part, "".join(COMMANDS.get(character, character) for character in part))
