"""A quantity as a person types it: U = 12,1 ± 0,5 V rect."""

import re
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple
from uuid import uuid4

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import NUMBER, TENS, last_place, parse_decimal, split_number
from ..vocabulary.units import Unit
from .effect_facts import Statement
from .evaluation import Evaluation
from .formula.parser import NAME
from .source_sentences import describe
from .source_words import OPENING, Wording, contradiction, read_wording, tidy
from .statements import (
    RELATIVE,
    apply_statements,
    kind_of,
    read_statements,
    source_terms,
    split_amount,
    unit_named,
)
from .typing_slips import slips
from .uncertain import Uncertain

_BRACKETED = re.compile(rf"\( ?({NUMBER}) ?± ?({NUMBER}) ?\)(.*)")
_CONCISE = re.compile(rf"({NUMBER}) ?\(([0-9]+(?:[.,][0-9]+)?)\)(.*)")
_SENTENCE = re.compile(r"(?: with| avec|[,;]) ([uU])(?: ?\([^=]*\))? ?=")
_BARE_POWER = re.compile(rf"(^|± ?)(?={TENS})")
_BOUNDS = (
    re.compile(r"(?i)(?:between|entre) (.+?) (?:and|et) (.+)"),
    re.compile(r"\[(.+?)(?:;|, )([^\]]+)\](.*)"),
)


class Typed(NamedTuple):
    value: float
    unit: Unit
    statements: tuple[Statement, ...]
    digit: float | None  # the weight of the last one typed


class _Opening(NamedTuple):
    """The value, and the source that is written as one with it."""

    value: Decimal
    symbol: str
    sources: tuple[Wording, ...] = ()


def split_name(text: str) -> tuple[str, str]:
    """The name in "NAME = rest", empty if there is none, and the rest."""
    found = re.fullmatch(rf"(?s)({NAME})\s*=(.*)", text.strip())
    return (found[1], found[2].strip()) if found else ("", text.strip())


def parse_quantity(
    text: str,
    name: str = "",
    unit: Unit | None = None,
    *,
    bare_law: str = "normal",
    key: str | None = None,
) -> Evaluation:
    """`unit` is the one to assume where the text gives none. One `key` is one variable."""
    own_name, rest = split_name(tidy(text))
    typed = read_typed(rest, unit, bare_law)
    found = apply_statements(typed.statements, typed.value, typed.digit)
    estimate = Uncertain(typed.value, source_terms(found, key or uuid4().hex))
    if not estimate.u < 1e150:
        raise InputError(_("{text}: the uncertainty is out of bounds.", text=quote(text)))
    notices = list(slips(rest))
    if [statement.kind for statement in typed.statements] == ["step"]:
        message = _(
            "Only the display's step is known for {text}, so its uncertainty is a lower bound. "
            'Give the accuracy, as in "± 0.5% + 2 digits".',
            text=quote(text),
        )
        notices.append(Notice("accuracy-missing", message))
    return Evaluation(
        name or own_name,
        typed.unit,
        estimate,
        typed=describe(found, estimate.u, typed.unit.symbol),
        effects=tuple(found),
        notices=tuple(notices),
    )


def read_typed(text: str, unit: Unit | None, bare_law: str = "normal") -> Typed:
    opening, others = _split(_BARE_POWER.sub(r"\g<1>1×", tidy(text)))
    wordings = [*opening.sources, *read_wordings(others)]
    symbol = opening.symbol if opening.sources else opening.symbol or _lent_symbol(wordings)
    chosen = unit_named(symbol, unit)
    statements = [s for wording in wordings for s in read_statements(wording, chosen, bare_law)]
    bounded = any(statement.kind == "bounds" for statement in statements)
    digit = None if bounded else last_place(opening.value)
    return Typed(float(opening.value), chosen, tuple(statements), digit)


def read_wordings(texts: list[str]) -> list[Wording]:
    wordings = [read_wording(text) for text in texts]
    for first, second in pairwise(wordings):
        # Data sheets print "± 0.5 % ± 2 digits" for one limit, whose terms add linearly.
        further_term = second.is_accuracy and not re.search(r"(?i)\+|cl", second.rest)
        further_term |= first.is_accuracy and not (second.options or second.is_accuracy)
        if further_term and not second.label and re.search("%|ppm", first.rest):
            raise InputError(
                _(
                    "The terms of one accuracy add up. Join them with +, as in "
                    '"± 0.5% + 2 digits". Give a separate source a name, as in "± noise: 2 mV".'
                )
            )
    return wordings


def _split(text: str) -> tuple[_Opening, list[str]]:
    if found := _BRACKETED.fullmatch(text):
        tail, *others = found[3].split("±")
        return _paired(parse_decimal(found[1]), parse_decimal(found[2]), tail), others
    head, *others = text.split("±")
    head = head.strip()
    if found := _CONCISE.fullmatch(head):
        value, amount = parse_decimal(found[1]), parse_decimal(found[2])
        if found[2].isdigit():
            amount = amount.scaleb(int(value.as_tuple().exponent))
        return _paired(value, amount, found[3]), others
    if found := _SENTENCE.search(head):
        return _sentence(head[: found.start()], found[1], head[found.end() :]), others
    if found := _BOUNDS[0].fullmatch(head) or _BOUNDS[1].fullmatch(head):
        return _bounds(found[1], " ".join(found.groups()[1:])), others
    head, *unannounced = OPENING.split(head, maxsplit=1)
    if not head or head[0] == "(":
        raise InputError(
            _(
                '{text} cannot be read. Write it as "12.1 ± 0.5 V" or "(12.1 ± 0.5) V".',
                text=quote(text),
            )
        )
    return _Opening(*split_number(head)), [*unannounced, *others]


def _paired(value: Decimal, amount: Decimal, tail: str) -> _Opening:
    """The power of ten and the unit that follow belong to both numbers."""
    if re.match(r"[eE][-+−]?[0-9]| ?[×x*·] ?10", tail):
        power, tail = split_number(f"1{tail}")
        if power == 1 and tail[:1] in "×x*·":
            raise InputError(_("Write a power of ten as × 10^-3, × 10⁻³ or e-3."))
        value, amount = (parse_decimal(str(x.scaleb(power.adjusted()))) for x in (value, amount))
    wording = read_wording(tail)
    source = replace(wording, text=f"{amount} {tail.strip()}", rest=str(amount))
    return _Opening(value, wording.rest, (source,))


def _sentence(head: str, letter: str, tail: str) -> _Opening:
    value, symbol = split_number(head)
    wording = read_wording(tail)
    if letter == "U":
        wording = replace(wording, options={"kind": "certificate"} | wording.options)
    elif kind_of(wording) != "stated" and wording.options.get("k", "").rstrip(",") != "1":
        raise contradiction(f"u = {wording.text}")
    amount, own = split_amount(wording)
    if own == symbol:
        wording = replace(wording, rest=repr(amount))
    return _Opening(value, symbol or _lent_symbol([wording]), (wording,))


def _bounds(first: str, second: str) -> _Opening:
    wording = read_wording(second)
    (low, low_symbol), (high, symbol) = split_number(first), split_number(wording.rest)
    if low_symbol and symbol and low_symbol != symbol:
        low = Decimal(
            repr(unit_named(low_symbol, None).convert(float(low), unit_named(symbol, None)))
        )
    if low >= high:
        raise InputError(_("The first bound must be below the second. Check their order."))
    options = wording.options | {"kind": "bounds"}
    source = replace(wording, options=options, rest=str((high - low) / 2))
    return _Opening((low + high) / 2, symbol or low_symbol, (source,))


def _lent_symbol(wordings: list[Wording]) -> str:
    """In "12.1 ± 0.5 V" the value takes the amount's unit; a graduation's says nothing of it."""
    symbols = (
        split_amount(wording)[1]
        for wording in wordings
        if kind_of(wording) in ("stated", "tolerance", "certificate")
    )
    return next((symbol for symbol in symbols if symbol and symbol not in RELATIVE), "")
