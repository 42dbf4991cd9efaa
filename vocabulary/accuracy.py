"""A maker's accuracy, and the many ways of writing one."""

import re
import unicodedata
from dataclasses import dataclass

from .errors import InputError, quote
from .language import _
from .notice import Notice
from .numbers import NUMBER, parse_number, split_number
from .units import parse_amount

_LINKING = r"(?:(?:of|the|de|la|du|l'|l’) ?)*"
_READING = _LINKING + r"(?:l|r|rdg|rdng|rd|reading|lect|lecture|valeur(?: lue)?|value|mesure|vl)?"
_RANGE = _LINKING + r"(?:c|cal|calibre|range|rng|fs|f\.s|full[ -]scale|gamme|pe|pleine echelle)"
_DIGITS = r"d|dg|dgts?|digs?|digits?|ur|u\.r|counts?|cts?|lsd|lsb|points?|pts?|chiffres?"


@dataclass(frozen=True)
class Accuracy:
    """A limit of error. Its terms add linearly, and include the display's step."""

    of_reading: float = 0.0  # fractions, not percentages
    of_range: float = 0.0
    digits: float = 0.0
    absolute: float = 0.0
    analogue: bool = False  # a class: reading the scale is a further source

    def limit(self, reading: float, full_scale: float | None, resolution: float | None) -> float:
        """The half-width Δ."""
        if self.of_range and not full_scale:
            raise InputError(
                _("This accuracy depends on the range, which is not known. Give it with --range.")
            )
        if self.digits and not resolution:
            raise InputError(
                _("This accuracy counts digits of unknown size. Give it with --resolution.")
            )
        return (
            self.of_reading * abs(reading)
            + self.of_range * (full_scale or 0.0)
            + self.digits * (resolution or 0.0)
            + self.absolute
        )

    def __add__(self, other: "Accuracy") -> "Accuracy":
        return Accuracy(
            self.of_reading + other.of_reading,
            self.of_range + other.of_range,
            self.digits + other.digits,
            self.absolute + other.absolute,
            self.analogue,
        )


@dataclass(frozen=True)
class Adder:
    """What a data sheet adds to its row in some conditions."""

    reason: str  # translated; it completes "Added …"
    accuracy: Accuracy


@dataclass(frozen=True)
class Specification:
    """An accuracy, and how far it can be trusted."""

    accuracy: Accuracy
    status: str  # a catalogue status, "user", or "missing" when only the display's step is known
    origin: str = ""
    conditions: str = ""
    notices: tuple[Notice, ...] = ()
    seen_in: str = ""
    interval: str = ""  # since calibration, of the row used
    row: Accuracy | None = None  # `accuracy` before the adders, if there are any
    adders: tuple[Adder, ...] = ()


def parse_accuracy(text: str, unit: str = "") -> Accuracy:
    """Read "0,5%L + 2 dgt" and its kin. A fixed term such as "2 mV" is converted to `unit`."""
    body = re.sub(r"^\s*(?:±|\+/?-)", "", text).strip()
    if len(body) > 200:
        raise _unreadable(text)
    if body[:1] in "([" and body[-1:] in ")]":
        body = body[1:-1]
    if found := re.fullmatch(rf"(?i)cl(?:ass|asse|\.)?\s*({NUMBER})\s*%?", body):
        accuracy = Accuracy(of_range=parse_number(found[1]) / 100, analogue=True)
        if accuracy.of_range <= 0:
            raise _unreadable(text)
        return accuracy
    terms: dict[str, float] = {}
    for term in re.split(r"\+/?-|(?<![0-9][eE])\+|±", body):
        kind, amount = _term(term, terms, unit, text)
        if kind in terms or amount < 0:
            raise _unreadable(text)
        terms[kind] = amount
    if not any(terms.values()):
        raise _unreadable(text)
    return Accuracy(**terms, analogue=False)


def _term(term: str, earlier: dict[str, float], unit: str, text: str) -> tuple[str, float]:
    try:
        number, tail = split_number(term)
    except InputError as error:
        raise _unreadable(text) from error
    words = unicodedata.normalize("NFKD", tail.casefold()).replace("\u0301", "")
    words = " ".join(words.split()).rstrip(".")
    if found := re.fullmatch(r"(%|ppm) ?[×x*·]? ?\(?(.*?)\)?", words):
        fraction = float(number.scaleb(-2 if found[1] == "%" else -6))
        # Data sheets print "0.0035 % + 0.0005 %" for reading, then range.
        if re.fullmatch(_RANGE, found[2]) or (not found[2] and "of_reading" in earlier):
            return "of_range", fraction
        if re.fullmatch(_READING, found[2]):
            return "of_reading", fraction
        raise _unreadable(text)
    if re.fullmatch(_DIGITS, words) or (not words and earlier and number == int(number)):
        return "digits", float(number)
    if not words:
        raise _unreadable(text)
    if not unit:
        raise InputError(
            _(
                "The accuracy has the term {term}, but the values have no unit. "
                "Give it with --unit.",
                term=quote(term),
            )
        )
    try:
        return "absolute", parse_amount(term, unit) - parse_amount(f"0 {tail}", unit)
    except InputError as error:
        raise InputError(f"{_unreadable(text)} {error}") from error


def _unreadable(text: str) -> InputError:
    return InputError(
        _(
            'The accuracy {text} cannot be read. Write it as "0.5% + 2 digits", '
            '"0.0035% of reading + 0.0005% of range", "0.1% + 2 mV" or "class 1.5".',
            text=quote(text),
        )
    )
