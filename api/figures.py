"""Arithmetic on values that come with no uncertainty, by the rules of significant figures."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from ..analysis.formula.dimensions import result_unit
from ..analysis.formula.parser import canonical_name
from ..analysis.formula.tree import Formula, Number, walk
from ..analysis.formula_slips import log_assumed
from ..analysis.significant import Figured, Step, is_whole, measured, work_out
from ..analysis.typed import split_name
from ..publishing.results import Results
from ..publishing.rounded import Rounded
from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import LANGUAGES, _, language
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import NUMBER, split_number
from ..vocabulary.units import Unit, parse_unit
from ..vocabulary.writing import Style, choose_style
from .statements import MAX_STATEMENTS, Statements, sort_statements

_MAX_LENGTH = 2000
_VALUE = re.compile(rf"{NUMBER}\s*(?![eE][-+−]?[0-9])(?:[^\W\d⁰¹²³⁴-⁹][^+]*|[°%].*)?")


def figures(
    items: str | Sequence[str], *, unit: str | None = None, lang: str | None = None
) -> Results:
    """Work out expressions, or formulas of named values; count the figures of a lone value.

    A whole number with no unit is an exact coefficient. `unit` is that of the last result.

    >>> figures("4 × 31.2", lang="en")[0].text
    '4 × 31.2 = 124.8'
    """
    with language(lang if lang in LANGUAGES else None):
        style = choose_style(lang)
    with language(style.lang):
        texts, labels = _name_all([items] if isinstance(items, str) else items)
        if all(_VALUE.fullmatch(text) for text in texts.values()):
            statements = Statements({}, dict(texts))
        else:
            statements = sort_statements([{name: _ungrouped(x) for name, x in texts.items()}])
        used = {name for formula in statements.formulas.values() for name in formula.names}
        sheet = _Worksheet(labels, style)
        for name in statements.inputs:
            sheet.read(name, texts[name], in_formula=name in used)
        shown = [name for name in texts if name in statements.formulas or name not in used]
        results = [
            sheet.result(name, statements.formulas.get(name), unit if name == shown[-1] else None)
            for name in shown
        ]
        return Results(results, style)


class _Worksheet:
    def __init__(self, labels: Mapping[str, str], style: Style) -> None:
        self._labels, self._style = labels, style
        self._numbers: dict[str, Figured] = {}
        self._units: dict[str, Unit] = {}
        self._notices: dict[str, list[Notice]] = {}

    def read(self, name: str, text: str, *, in_formula: bool) -> None:
        number, symbol = split_number(text)
        digits, unit = text.removesuffix(symbol).strip(), parse_unit(symbol)
        exact = in_formula and is_whole(digits) and not symbol
        self._numbers[name] = Figured(number) if exact else measured(digits, unit)
        self._units[name], self._notices[name] = unit, list(_ambiguity(digits, exact=exact))

    def result(self, name: str, formula: Formula | None, wanted: str | None) -> Rounded:
        given: list[tuple[str, Figured, Unit]] = []
        steps: list[Step] = []
        if formula:
            self._units[name] = result_unit(name, formula, self._units, wanted or "")
            inputs = [used for used in formula.names if used in self._numbers]
            self._numbers[name], steps = work_out(formula, self._numbers)
            typed = dict.fromkeys(n.text for n in walk(formula.root) if isinstance(n, Number))
            given = [(used, self._numbers[used], self._units[used]) for used in inputs]
            given += [(x, work_out(Formula(x, Number(0, x)), {})[0], Unit()) for x in typed]
            self._notices[name] = [notice for used in inputs for notice in self._notices[used]]
            self._notices[name] += [n for x in typed for n in _ambiguity(x, exact=True)]
            self._notices[name] += log_assumed(formula)
        elif wanted:
            self._units[name].factor_to(parse_unit(wanted))
            self._units[name] = parse_unit(wanted)
        return Rounded(
            name,
            self._numbers[name],
            self._units[name],
            self._style,
            shown_as=self._labels.get(name, name),
            given=given,
            steps=steps,
            notices=list(dict.fromkeys(self._notices[name])),
        )


def _name_all(items: Sequence[str]) -> tuple[dict[str, str], dict[str, str]]:
    """Each text by its name, and again those that came with none."""
    if not 0 < len(items) <= MAX_STATEMENTS or any(len(item) > _MAX_LENGTH for item in items):
        raise InputError(
            _(
                "Give from 1 to {limit} expressions, of at most {length} characters each.",
                limit=MAX_STATEMENTS,
                length=_MAX_LENGTH,
            )
        )
    several = sum(not split_name(item)[0] for item in items) > 1
    texts: dict[str, str] = {}
    bare: dict[str, str] = {}
    for item in items:
        if re.search(r"±|\+/?-", item):
            raise InputError(
                _(
                    "{text} has an uncertainty. Leave out --figures to propagate it.",
                    text=quote(item),
                )
            )
        name, text = split_name(item)
        if not (name := canonical_name(name)):
            name = f"y{len(bare) + 1}" if several else "y"
            bare[name] = text
        if name in texts:
            raise InputError(_("{name} is given twice. Give each its own name.", name=name))
        texts[name] = text
    return texts, bare


def _ungrouped(text: str) -> str:
    """A formula's numbers hold no spaces, and 8,4 × 10⁵ is one number, also after a division."""

    def joined(found: re.Match[str]) -> str:
        if found["exponent"]:
            return found[0]
        mantissa, *power = re.split(r"\s*[×x*·]\s*10", found[0])
        digits = re.sub(r"\s", "", mantissa)
        if not power:
            return digits
        exponent = split_number(f"1×10{power[0]}")[0].adjusted()
        return f"{digits}e{exponent}"

    exponent = r"(?P<exponent>(?:\^|\*\*)[-+−\s]*[0-9.,]+)"
    return re.sub(rf"{exponent}|(?<![\w.,])(?=[0-9]){NUMBER}(?![.,]?[0-9])", joined, text)


def _ambiguity(digits: str, *, exact: bool) -> Iterator[Notice]:
    if not (is_whole(digits) and digits.endswith("0")):
        return
    number = split_number(digits)[0]
    least, most = len(number.normalize().as_tuple().digits), len(number.as_tuple().digits)
    if not number or (exact and abs(number) == Decimal(10) ** number.adjusted()):
        return
    problem = _(
        "{text} is ambiguous: it may have from {least} to {most} significant figures. Write it as "
        "{short} or {long} to tell.",
        text=digits,
        least=least,
        most=most,
        short=f"{number.normalize():e}".replace("+", ""),
        long=f"{number:e}".replace("+", ""),
    )
    choice = _("It was taken as exact.") if exact else _("Its final zeros were not counted.")
    yield Notice("ambiguous-zeros", f"{problem} {choice}")
