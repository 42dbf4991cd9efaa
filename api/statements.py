"""What `calc` is given, sorted into formulas and inputs."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from ..analysis.formula.parser import NAME, canonical_name, parse_formula
from ..analysis.formula.tree import Formula
from ..analysis.typed import split_name
from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.numbers import TENS, split_number
from .inputs import STORED, Quantity

MAX_STATEMENTS = 100

_PLUS_MINUS = re.compile(r"±|\+/[-−]|\+[-−]")
# A number and then no operator, as in "200 g" and "12.34(5) V"; or bounds.
_VALUE = re.compile(
    rf"(?i)\[|(?:between|entre) |{TENS} \w|[-+−]?[0-9.,]+(?![0-9.,]|\s*[-+−*/^×·⋅÷])"
)
_PER_UNIT = re.compile(r"[^*/]*[0-9] /\S+")


class Statements(NamedTuple):
    formulas: dict[str, Formula]
    inputs: dict[str, Quantity]


def sort_statements(items: Iterable[str | Mapping[str, Quantity]]) -> Statements:
    given: dict[str, Quantity] = {}
    for name, item in _pairs(items):
        if name in given:
            raise InputError(_("{name} is given twice. Give each its own name.", name=name))
        if len(given) == MAX_STATEMENTS:
            raise InputError(
                _("Give at most {limit} formulas and inputs at once.", limit=MAX_STATEMENTS)
            )
        given[name] = item
    formulas = {
        name: formula
        for name, item in given.items()
        if isinstance(item, str) and (formula := _formula(item.strip(), given))
    }
    if not formulas:
        raise InputError(
            _('There is no formula. Give one, as in "P = U*I": a product needs its *.')
        )
    return Statements(formulas, {key: x for key, x in given.items() if key not in formulas})


def _pairs(items: Iterable[str | Mapping[str, Quantity]]) -> Iterator[tuple[str, Quantity]]:
    for item in items:
        if isinstance(item, Mapping):
            for name, value in item.items():
                if not re.fullmatch(NAME, str(name)):
                    raise _nameless(name)
                yield canonical_name(name), value
        elif not isinstance(item, str):
            raise _nameless(repr(item))
        elif (named := split_name(item))[0]:
            yield canonical_name(named[0]), named[1]
        elif "=" in item or _PLUS_MINUS.search(item):
            raise _nameless(item)
        else:
            yield "y", item


def _formula(text: str, names: Collection[str]) -> Formula | None:
    """None if the text is a value."""
    if _PLUS_MINUS.search(text) or STORED.fullmatch(text) or _after_number(text) == "":
        return None
    try:
        formula = parse_formula(text)
    except InputError:
        if _VALUE.match(text) or (_after_number(text) or "")[:1].isalpha():
            return None
        raise
    # "2.7e-5 /K" is per kelvin, unless the user has a K.
    if _PER_UNIT.fullmatch(text) and formula.names and not set(formula.names) & {*names, "pi", "π"}:
        return None
    return formula


def _after_number(text: str) -> str | None:
    try:
        return split_number(text)[1]
    except InputError:
        return None


def _nameless(text: object) -> InputError:
    return InputError(
        _(
            '{text} needs a name made of letters, digits and _, as in "U1 = 12.1 ± 0.5 V". Put '
            "quotes around each formula and each input.",
            text=quote(text),
        )
    )
