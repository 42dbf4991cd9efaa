"""A result through siunitx, which is given the digits already rounded."""

import re
from decimal import Decimal

from ...vocabulary.writing import THIN, Written, attach, power_of_ten, write_decimal
from .latex_text import escape
from .latex_tree import true_minus
from .model import Headline

_PREFIXES = dict(
    zip("fpnµmckMGT", re.findall(r"\w+", "femto pico nano micro milli centi kilo mega giga tera"),
        strict=True)
)  # fmt: skip
_UNITS = dict(
    re.findall(
        r"(\S+) (\w+)",
        "V volt A ampere Ω ohm F farad H henry Hz hertz s second m metre g gram K kelvin W watt "
        "J joule N newton Pa pascal S siemens C coulomb T tesla mol mole L litre rad radian "
        "°C degreeCelsius ° degree % percent",
    )
)


def result(headline: Headline) -> str:
    """The sentence is kept as its convention wrote it; only the quantities in it are replaced."""
    start = f"{headline.name} = "
    if headline.written is None or not headline.text.startswith(start):
        return escape(true_minus(headline.text))
    done, rest = escape(headline.name), headline.text.removeprefix(headline.name)
    for plain, latex in _quantities(headline.written, headline.convention):
        before, found, after = rest.partition(f" = {plain}")
        if found:
            done, rest = f"{done}{escape(before)}~=~{latex}", after
    return done + escape(rest)


def _quantities(written: Written, convention: str) -> list[tuple[str, str]]:
    """Each quantity as the sentence holds it, and as siunitx takes it."""
    tail = attach(power_of_ten(written.exponent), written.unit)
    value, u = write_decimal(written.value), write_decimal(written.u)
    if not written.u or convention == "cpge":
        alone = [written.value, written.u] if written.u else [written.value]
        return [(write_decimal(x) + tail, _quantity(x, "", written)) for x in alone]
    digits = f"{written.u:f}".replace(".", "").lstrip("0")
    if convention == "concise":
        return [(f"{value}({digits}){tail}", _quantity(written.value, f"({digits})", written))]
    plain = f"({value} ± {u}){tail}" if tail else f"{value} ± {u}"
    return [(plain, _quantity(written.value, f" +- {written.u:f}", written))]


def _quantity(number: Decimal, uncertainty: str, written: Written) -> str:
    options = ["uncertainty-mode=compact"] if uncertainty.startswith("(") else []
    if THIN in write_decimal(number):
        options.append("group-digits=all")
    given = f"[{','.join(options)}]" if options else ""
    figures = f"{number:f}{uncertainty}" + (f"e{written.exponent}" if written.exponent else "")
    if not written.unit:
        return rf"\num{given}{{{figures}}}"
    return rf"\qty{given}{{{figures}}}{{{_unit(written.unit)}}}"


def _unit(symbol: str) -> str:
    if symbol in _UNITS:
        return f"\\{_UNITS[symbol]}"
    if symbol[0] in _PREFIXES and symbol[1:] in _UNITS:
        return f"\\{_PREFIXES[symbol[0]]}\\{_UNITS[symbol[1:]]}"
    return rf"\text{{{escape(symbol)}}}"
