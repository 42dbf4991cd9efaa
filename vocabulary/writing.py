"""Rounding and writing of numbers and results. All rounding is done once, in decimal."""

import math
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal
from typing import NamedTuple

from .errors import InputError, quote, suggest
from .language import LANGUAGES, _, current_language, language
from .numbers import TO_SUPERSCRIPT
from .units import PREFIXES, takes_prefix

THIN = "\u202f"
NOTATIONS = ("auto", "plain", "prefix", "scientific", "engineering")
_PREFIX_OF = {0: ""} | {exponent: prefix for prefix, exponent in PREFIXES.items()}
_WIDE = Context(prec=700)  # any float, written in full


class Convention(NamedTuple):
    digits: int
    rounding: str
    bare_law: str  # of an amount typed with no law, in Monte Carlo
    strict: bool  # whether a score equal to the threshold is incompatible


CONVENTIONS = {
    "gum": Convention(2, ROUND_HALF_UP, "normal", strict=False),
    "cpge": Convention(2, ROUND_UP, "rect", strict=True),
    "one-digit": Convention(1, ROUND_HALF_UP, "rect", strict=False),
    "expanded": Convention(2, ROUND_HALF_UP, "normal", strict=False),
    "concise": Convention(2, ROUND_HALF_UP, "normal", strict=False),
}


@dataclass(frozen=True)
class Style:
    """How results are written. Build one with `choose_style`."""

    lang: str = "en"
    convention: str = "gum"
    notation: str = "auto"
    k: float | None = None
    coverage: float | None = None  # a probability

    @property
    def rules(self) -> Convention:
        return CONVENTIONS[self.convention]


def choose_style(
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
) -> Style:
    lang = lang or current_language()
    convention = convention or ("cpge" if lang == "fr" else "gum")
    notation = notation or "auto"
    for option, choice, known in (
        ("--lang", lang, LANGUAGES),
        ("--convention", convention, tuple(CONVENTIONS)),
        ("--notation", notation, NOTATIONS),
    ):
        if choice not in known:
            problem = _("{option} cannot be {text}.", option=option, text=quote(choice))
            raise InputError(f"{problem} {suggest(choice, known)}")
    if k is not None and coverage is not None:
        raise InputError(_("Give either --k or --coverage, not both."))
    if k is not None and not 0 < k <= 100:
        raise InputError(_("The coverage factor must be above 0 and at most 100. Try --k 2."))
    if coverage is not None:
        coverage = coverage / 100 if coverage > 1 else coverage
        if not 0.5 <= coverage <= 0.999999:
            raise InputError(_("The coverage must be from 50 to 99.9999 %. Try --coverage 95."))
    elif convention == "expanded" and k is None:
        coverage = 0.95
    return Style(lang, convention, notation, k, coverage)


def round_figures(number: Decimal, figures: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    """Keep exactly that many significant figures, also when rounding carries (0.0996 to 0.10)."""
    rounded = Context(prec=figures, rounding=rounding).plus(number)
    return round_place(rounded, rounded.adjusted() - figures + 1) if rounded else Decimal(0)


def round_place(number: Decimal, place: int) -> Decimal:
    rounded = number.quantize(Decimal(1).scaleb(place), ROUND_HALF_UP, _WIDE)
    return rounded if rounded else rounded.copy_abs()


def round_pair(value: float, u: float, rules: Convention) -> tuple[Decimal, Decimal]:
    """The value and its uncertainty, ending on the same digit."""
    # Digits this far down are float noise, and must not decide a half or an upward rounding.
    rounded_u = round_figures(Decimal(f"{u:.7e}"), rules.digits, rules.rounding)
    place = int(rounded_u.as_tuple().exponent)
    exact = Decimal(repr(float(value)))
    if exact.adjusted() - place < 13:
        exact = round_place(Decimal(f"{value:.14e}"), place - 8)
    return round_place(exact, place), rounded_u


def write_decimal(number: Decimal) -> str:
    """All the digits of the number. French has a comma, and groups long numbers by three."""
    text = f"{number:f}"
    if current_language() != "fr":
        return text
    whole, _point, fraction = text.lstrip("-").partition(".")
    if max(len(whole), len(fraction)) > 4 or min(len(whole), len(fraction)) == 4:
        whole, fraction = _groups(whole[::-1])[::-1], _groups(fraction)
    return ("-" if text[0] == "-" else "") + whole + ("," + fraction if fraction else "")


def write_number(
    value: float, figures: int = 5, unit: str = "", *, prefix: bool = False, zeros: bool = False
) -> str:
    """A figure of the working: at most that many digits, without trailing zeros unless asked."""
    if not math.isfinite(value):
        return attach("?" if math.isnan(value) else "∞" if value > 0 else "-∞", unit)
    number = round_figures(Decimal(f"{value:.14e}"), figures).normalize(_WIDE)
    size = number.adjusted() if number else 0
    if zeros:
        number = number.quantize(Decimal(1).scaleb(size - figures + 1), context=_WIDE)
    if prefix and takes_prefix(unit) and size // 3 * 3 in _PREFIX_OF:
        exponent = size // 3 * 3
        return attach(write_decimal(number.scaleb(-exponent)), _PREFIX_OF[exponent] + unit)
    exponent = 0 if -5 < size < max(figures, 6) else size
    return attach(write_decimal(number.scaleb(-exponent)) + power_of_ten(exponent), unit)


def write_percent(fraction: float, figures: int = 3) -> str:
    return write_number(100 * fraction, figures, "%")


class Written(NamedTuple):
    """A rounded result in pieces, for any layout: (value ± u) × 10^exponent unit."""

    value: Decimal
    u: Decimal
    exponent: int
    unit: str


def lay_out(value: float, u: float, unit: str, style: Style, *, measured: bool) -> Written:
    """Round, then choose the prefix or power of ten. Only a measured quantity changes unit."""
    if u > 0 and math.isfinite(u):
        number, spread = round_pair(value, u, style.rules)
        place = int(spread.as_tuple().exponent)
    else:
        number, spread, place = Decimal(f"{value:.15g}"), Decimal(0), -99
    largest = max(number.copy_abs(), spread)
    size = largest.adjusted() if largest else 0
    # Never below the last digit: the zeros of "520 ± 120" would look significant.
    engineering = max(size // 3 * 3, -(-place // 3) * 3)
    prefixed = style.notation == "prefix" or (style.notation == "auto" and measured)
    if prefixed and takes_prefix(unit) and engineering in _PREFIX_OF:
        shift, exponent, unit = engineering, 0, _PREFIX_OF[engineering] + unit
    elif style.notation == "scientific":
        shift = exponent = size
    elif style.notation == "engineering":
        shift = exponent = engineering
    else:
        readable = place <= 0 and -3 <= size < 12
        shift = exponent = 0 if readable or style.notation == "plain" else engineering
    return Written(number.scaleb(-shift, _WIDE), spread.scaleb(-shift, _WIDE), exponent, unit)


def write_result(
    name: str,
    value: float,
    u: float,
    unit: str,
    style: Style,
    *,
    k: float = 1.0,
    measured: bool = False,
) -> str:
    """The result as the convention writes it, with k·u where a coverage factor is given."""
    with language(style.lang):
        return _sentence(name, lay_out(value, k * u, unit, style, measured=measured), style, k)


def _sentence(name: str, written: Written, style: Style, k: float) -> str:
    number, spread = write_decimal(written.value), write_decimal(written.u)
    tail = attach(power_of_ten(written.exponent), written.unit)
    if not written.u:
        return f"{name} = {number}{tail}"
    if style.convention == "cpge":
        text = _(
            "{result} with {uncertainty}",
            result=f"{name} = {number}{tail}",
            uncertainty=f"{'u' if k == 1 else 'U'}({name}) = {spread}{tail}",
        )
    elif style.convention == "concise":
        last_digits = f"{written.u:f}".replace(".", "").lstrip("0")
        text = f"{name} = {number}({last_digits}){tail}"
    else:
        text = f"{name} = ({number} ± {spread}){tail}" if tail else f"{name} = {number} ± {spread}"
    if style.coverage is not None:
        factor, percent = write_number(k, 3), write_percent(style.coverage, 6)
        return _("{result} (k = {k}, {coverage})", result=text, k=factor, coverage=percent)
    return text if k == 1 else f"{text} (k = {write_number(k, 3)})"


def power_of_ten(exponent: int) -> str:
    return f" × 10{str(exponent).translate(TO_SUPERSCRIPT)}" if exponent else ""


def attach(number: str, unit: str) -> str:
    return number + unit if unit in ("", "°") else f"{number} {unit}"


def _groups(digits: str) -> str:
    return THIN.join(digits[i : i + 3] for i in range(0, len(digits), 3))
