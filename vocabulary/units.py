"""Units as people type them.

The units of a lab bench are known here, because pint takes most of a second to start and does
not read "m.s-1" or "kOhm". Any other unit is looked up in pint.
"""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any

from .errors import InputError, quote
from .language import _
from .numbers import FROM_SUPERSCRIPT, TO_SUPERSCRIPT, split_number

PREFIXES = {"f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "k": 3, "M": 6, "G": 9, "T": 12}
_SMALL_STEPS = {"c": -2, "d": -1, "h": 2}
_BASE = ("kg", "m", "s", "A", "K", "mol", "cd")

Dimension = tuple[float, ...]  # powers of the seven base units


def _dimension(**powers: int) -> Dimension:
    return tuple(powers.get(base, 0) for base in _BASE)


NO_DIMENSION = _dimension()


@dataclass(frozen=True)
class Unit:
    """A value v in this unit is v·scale + offset in SI."""

    symbol: str = ""
    scale: float = 1.0
    dimension: Dimension = NO_DIMENSION
    offset: float = 0.0

    def factor_to(self, other: "Unit") -> float:
        """What converts a difference, such as an uncertainty."""
        if self.dimension != other.dimension:
            raise InputError(
                _(
                    "{first} cannot be converted to {second}. Check the units.",
                    first=self.symbol or _("a pure number"),
                    second=other.symbol or _("a pure number"),
                )
            )
        return float(f"{self.scale / other.scale:.15g}")

    def convert(self, value: float, other: "Unit") -> float:
        if self.factor_to(other) == 1 and self.offset == other.offset:
            return float(value)
        # In decimal, so that 220 mV is 0.22 V and not 0.22000000000000003.
        number, scale, offset, new_scale, new_offset = (
            Decimal(repr(float(x)))
            for x in (value, self.scale, self.offset, other.scale, other.offset)
        )
        return float(f"{(number * scale + (offset - new_offset)) / new_scale:.15g}")


_NAMED = {
    "m": _dimension(m=1),
    "s": _dimension(s=1),
    "A": _dimension(A=1),
    "K": _dimension(K=1),
    "mol": _dimension(mol=1),
    "cd": _dimension(cd=1),
    "Hz": _dimension(s=-1),
    "N": _dimension(kg=1, m=1, s=-2),
    "Pa": _dimension(kg=1, m=-1, s=-2),
    "J": _dimension(kg=1, m=2, s=-2),
    "W": _dimension(kg=1, m=2, s=-3),
    "C": _dimension(s=1, A=1),
    "V": _dimension(kg=1, m=2, s=-3, A=-1),
    "Ω": _dimension(kg=1, m=2, s=-3, A=-2),
    "S": _dimension(kg=-1, m=-2, s=3, A=2),
    "F": _dimension(kg=-1, m=-2, s=4, A=2),
    "H": _dimension(kg=1, m=2, s=-2, A=-2),
    "T": _dimension(kg=1, s=-2, A=-1),
    "Wb": _dimension(kg=1, m=2, s=-2, A=-1),
}
_PREFIXABLE = {symbol: Unit(symbol, 1.0, powers) for symbol, powers in _NAMED.items()} | {
    "g": Unit("g", 1e-3, _dimension(kg=1)),
    "L": Unit("L", 1e-3, _dimension(m=3)),
    "l": Unit("l", 1e-3, _dimension(m=3)),
    "bar": Unit("bar", 1e5, _NAMED["Pa"]),
    "rad": Unit("rad"),
    "Nm": Unit("Nm", 1.0, _NAMED["J"]),
}
_OTHERS = {
    "1": Unit(),
    "%": Unit("%", 0.01),
    "ppm": Unit("ppm", 1e-6),
    "°": Unit("°", math.pi / 180),
    "°C": Unit("°C", 1.0, _NAMED["K"], 273.15),
    "°F": Unit("°F", 5 / 9, _NAMED["K"], 459.67 * 5 / 9),
    "G": Unit("G", 1e-4, _NAMED["T"]),
    "δ": Unit("δ", 1.0, _dimension(m=-1)),
    "dpt": Unit("dpt", 1.0, _dimension(m=-1)),
    "min": Unit("min", 60.0, _NAMED["s"]),
    "h": Unit("h", 3600.0, _NAMED["s"]),
    "d": Unit("d", 86400.0, _NAMED["s"]),
    "j": Unit("j", 86400.0, _NAMED["s"]),
}
_SPELLINGS = (
    (r"\u2126|[Oo]hms?\b|OHMS?\b", "Ω"),
    (r"\u03bc|\bu(?=(?:Ω|[AVFHsmgWLlTSCJN]|mol|rad)(?![A-Za-z]))", "µ"),
    (r"\bK(?=Ω|Hz)", "k"),
    (r"º", "°"),
    (r"\u2103|° C\b|\bdeg ?C\b", "°C"),
    (r"\u2109|° F\b|\bdeg ?F\b", "°F"),
    (r"\bdeg(?:rees?|rés?)?\b", "°"),
)
# A lone 1 only opens "1/s", and no power starts with 0: "1 h 15" and "1h01" are not one hour.
_TOKEN = re.compile(
    r"\s*(?:(?P<mark>[*·⋅./()])|(?P<name>(?:[^\W\d⁰¹²³⁴-⁹]|[°%‰])+|^1(?= ?/)))"
    r"(?:(?<![*·⋅./(])(?:\^|\*\*)?(?P<power>[-−⁻]?[1-9¹²³⁴-⁹][0-9⁰¹²³⁴-⁹]?))?"
)
# Slips that pint would take for units: 4,7 k (Boltzmann's constant), 20 ma (milliyears), 5 gr
# (grains), 10 mh (millihours), 2 amps (attometres a second), 3 rd (rods), 1 Pas (pascals).
_SLIPS = re.compile("k|R|c|[Mkmnpµu]?a|db|grs?|m[bt]|nt|[mµun]h|MM|CM|amps|rd|th|m?Pas")


def tidy_symbol(text: str) -> str:
    """One spelling for Ω, µ and degrees."""
    for pattern, symbol in _SPELLINGS:
        text = re.sub(pattern, symbol, text)
    return text.strip()


def takes_prefix(symbol: str) -> bool:
    return symbol in _NAMED


@lru_cache(maxsize=512)
def parse_unit(text: str) -> Unit:
    symbol = tidy_symbol(text)
    if symbol in ("", "1"):
        return Unit()
    if symbol in _OTHERS:
        return _OTHERS[symbol]
    if re.fullmatch(r"ms\^?[-−⁻][12¹²]", symbol):
        raise InputError(
            _(
                "{text} would be per millisecond. Write m/s or m/s² for metres, 1/ms for a rate.",
                text=quote(text),
            )
        )
    tokens = list(_TOKEN.finditer(symbol[:80]))
    if not any(token["name"] for token in tokens):
        raise _unknown(text)
    if "".join(token[0] for token in tokens) != symbol or symbol.count("(") != symbol.count(")"):
        raise _unknown(text)
    scale, powers = _product(tokens, text)
    if tokens:
        raise _unknown(text)
    return Unit(symbol, scale, powers)


def parse_amount(text: str | float, unit: str) -> float:
    """ "4,7 kΩ" as a number of `unit`. A bare number is in `unit` already."""
    number, symbol = split_number(str(text))
    return parse_unit(symbol or unit).convert(float(number), parse_unit(unit))


def si_unit(dimension: Dimension) -> Unit:
    """The SI unit of a dimension, under the name that a person would give it."""
    return Unit(_si_names().get(dimension) or _spell_out(dimension), 1.0, dimension)


def _product(tokens: list[re.Match[str]], text: str) -> tuple[float, Dimension]:
    """Consume tokens up to the closing bracket."""
    scale, powers, sign, divided = 1.0, NO_DIMENSION, 1, False
    while tokens and tokens[0]["mark"] != ")":
        token = tokens.pop(0)
        if token["mark"] == "/":
            sign, divided = -1, True
            continue
        if token["mark"] not in (None, "("):
            continue
        if divided and sign == 1:
            raise InputError(
                _("The unit {text} is ambiguous. Use brackets, as in J/(kg·K).", text=quote(text))
            )
        if token["mark"] == "(":
            factor, inner = _product(tokens, text)
            if not tokens:
                raise _unknown(text)
            token = tokens.pop(0)
        else:
            unit = _simple(token["name"])
            factor, inner = unit.scale, unit.dimension
        power = sign * int((token["power"] or "1").translate(FROM_SUPERSCRIPT).replace("−", "-"))
        if abs(power) > 12 or abs(math.log10(scale) + power * math.log10(factor)) > 100:
            raise _unknown(text)
        scale *= factor**power
        powers = tuple(a + b * power for a, b in zip(powers, inner, strict=True))
        sign = 1
    if sign == -1:
        raise _unknown(text)
    return scale, powers


def _simple(name: str) -> Unit:
    if known := _OTHERS.get(name) or _PREFIXABLE.get(name):
        return known
    exponent = (PREFIXES | _SMALL_STEPS).get(name[0])
    if exponent is not None and (stem := _PREFIXABLE.get(name[1:])):
        return Unit(name, float(f"{stem.scale * 10.0**exponent:.15g}"), stem.dimension)
    if name.startswith("dB") or name == "Np":
        raise InputError(
            _(
                "{unit} is logarithmic, so it cannot be converted or multiplied. Leave the unit "
                "out and write the logarithm in the formula, as in 20*log10(G).",
                unit=name,
            )
        )
    if re.fullmatch("tr|tours?|rpm|rps|rev.*|turns?|cycles?", name):
        raise InputError(
            _("A turn may count as 1 or as 2π. Write min-1 or Hz for a rate, rad/s for an angle.")
        )
    return _from_pint(name)


def _from_pint(name: str) -> Unit:
    if _SLIPS.fullmatch(name):
        raise _unknown(name)
    try:
        zero, one = (_registry().Quantity(x, name).to_base_units() for x in (0.0, 1.0))
    except Exception as error:  # pint raises several unrelated types on odd names
        raise _unknown(name) from error
    kinds = ("mass", "length", "time", "current", "temperature", "substance", "luminosity")
    powers = tuple(one.dimensionality.get(f"[{kind}]", 0) for kind in kinds)
    # Half powers come from the Gaussian system, whose units do not convert to SI by a factor.
    if zero.magnitude or one.magnitude <= 0 or any(power % 1 for power in powers):
        raise _unknown(name)
    return Unit(name, float(one.magnitude), powers)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _unknown(text: str) -> InputError:
    return InputError(
        _("The unit {text} is unknown. Write it as in mV, kΩ, m/s or J/(kg·K).", text=quote(text))
    )


@cache
def _si_names() -> dict[Dimension, str]:
    usual = "m/s m/s² kg/m³ J/K J/(kg·K) J/kg J/mol V/m V/K Ω·m Ω/K S/m N/m W/m² W/(m·K) Pa·s"
    usual += " V/s A/s J·s mol/m³ kg/mol Ω/m F/m H/m"
    return {parse_unit(symbol).dimension: symbol for symbol in (*usual.split(), *_NAMED)}


def _spell_out(dimension: Dimension) -> str:
    def power(n: float) -> str:
        return "" if n == 1 else str(int(n)).translate(TO_SUPERSCRIPT) if n % 1 == 0 else f"^{n:g}"

    return "·".join(base + power(n) for base, n in zip(_BASE, dimension, strict=True) if n)
