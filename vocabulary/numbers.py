"""Numbers as people type them: either decimal mark, grouped digits, powers of ten."""

import re
from decimal import Decimal

from .errors import InputError, quote
from .language import _

MAX_EXPONENT = 150  # squares of such numbers still fit a float

FROM_SUPERSCRIPT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
TO_SUPERSCRIPT = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")

_GAP = "[ \u00a0\u202f\u2009]"
_WHOLE = rf"(?:[0-9]{{1,3}}(?:{_GAP}[0-9]{{3}})+(?![0-9])|[0-9]+)"
_FRACTION = rf"(?:(?:[0-9]{{3}}{_GAP})+[0-9]{{1,3}}(?![0-9])|[0-9]+)"
TENS = r"10(?:(?:\^|\*\*)[-+−]?[0-9]+|[⁻⁺]?[⁰¹²³⁴-⁹]+)"
POWER = rf"(?:[eE][-+−]?[0-9]+|\s*[×x*·]\s*{TENS})"
_DOTTED = rf"[0-9]+,[0-9]+\.{TENS}"  # after a decimal comma, a point can only multiply
NUMBER = rf"[-+−–]?(?:{_DOTTED}|(?:{_WHOLE}(?:[.,]{_FRACTION}?)?|[.,]{_FRACTION}){POWER}?)"


def parse_decimal(text: str) -> Decimal:
    """The number with the digits that were typed: "5,00" keeps its two zeros."""
    typed = text.strip()
    if len(typed) > 100 or not re.fullmatch(NUMBER, typed):
        raise InputError(
            _("{text} is not a number. Write it as 12.3, 12,3 or 1.23e1.", text=quote(text))
        )
    if "," in typed:
        typed = typed.replace(".", "·")
    plain = re.sub(r"\s", "", typed).replace(",", ".").replace("−", "-").replace("–", "-")
    plain = re.sub(r"[×x*·]10(?:\^|\*\*)?", "e", plain).translate(FROM_SUPERSCRIPT)
    if re.search(r"[eE][-+]?0*[1-9][0-9]{3}", plain) or (
        abs(Decimal(plain).adjusted()) > MAX_EXPONENT
    ):
        raise InputError(
            _(
                "{text} is out of bounds. Keep powers of ten within ±{limit}.",
                text=quote(text),
                limit=MAX_EXPONENT,
            )
        )
    return Decimal(plain)


def parse_number(text: str | float) -> float:
    return float(parse_decimal(str(text)))


def split_number(text: str) -> tuple[Decimal, str]:
    """The number that starts the text, and what follows it."""
    typed = text.strip()
    found = re.match(NUMBER, typed)
    if not found or re.match(r"\s*[.,]?[0-9](?!/)", typed[found.end() :]):
        return parse_decimal(typed), ""  # raises, quoting the whole text
    return parse_decimal(found[0]), typed[found.end() :].strip()


def last_place(number: Decimal) -> float:
    """The weight of the last digit typed."""
    return float(Decimal(1).scaleb(int(number.as_tuple().exponent)))
