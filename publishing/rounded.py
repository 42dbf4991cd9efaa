"""A value that is rounded by the rules of significant figures."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any
from uuid import uuid4

from ..analysis.evaluation import Evaluation
from ..analysis.significant import Figured, Rule, Step
from ..analysis.uncertain import Source, Uncertain
from ..vocabulary.language import N_, _, language
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import last_place
from ..vocabulary.text import printable
from ..vocabulary.units import Unit
from ..vocabulary.writing import Style, attach, power_of_ten, write_decimal, write_number
from .heading import warning_lines
from .records.basic import warning_records
from .result import Result
from .working.blocks import Block, Document, Prose, Section, Sheet, Table

_RULES: dict[Rule, str] = {
    "sum": N_("A sum or a difference keeps the coarsest last place."),
    "product": N_("A product or a quotient keeps the fewest figures."),
    "power": N_("A power or a root keeps the figures of its base."),
    "multiple": N_("An exact multiple is a repeated sum: a carry gains a figure."),
    "coefficient": N_("An exact coefficient limits nothing."),
    "mean": N_("A mean keeps the coarsest last place of its terms."),
    "logarithm": N_("A logarithm has as many decimals as its argument has figures."),
    "exponential": N_("An exponential has as many figures as its exponent has decimals."),
    "function": N_("A function keeps the figures of its argument, which is only a rough guide."),
}


class Rounded(Result):
    """`value` is unrounded, and `u` is what the last digit implies. If exact, `figures` is None."""

    def __init__(
        self,
        name: str,
        number: Figured,
        unit: Unit,
        style: Style,
        *,
        shown_as: str,
        given: Sequence[tuple[str, Figured, Unit]] = (),
        steps: Sequence[Step] = (),
        notices: Sequence[Notice] = (),
    ) -> None:
        value, rounded = number.in_unit(unit)
        self._half = last_place(rounded) / 2 if number.step else 0.0
        terms = {Source(uuid4().hex, name, law="rect"): self._half / math.sqrt(3)}
        estimate = Uncertain(float(value), terms if self._half else {})
        super().__init__(Evaluation(name, unit, estimate, notices=tuple(notices)), style)
        self._given, self._steps = given, steps
        self.rounded: float = float(rounded)
        self.figures: int | None = _count(rounded) if number.step else None
        with language(style.lang):
            written = _write(rounded) if number.step else write_number(float(value), 15)
        self.text = printable(f"{shown_as} = {attach(written, unit.symbol)}")

    def as_dict(self) -> dict[str, Any]:
        keys = ("name", "unit", "value", "rounded", "figures", "text")
        return {key: getattr(self, key) for key in keys} | {
            "rules": [step.rule for step in self._steps],
            "warnings": warning_records(self.warnings),
        }

    def document(self) -> Document:
        with language(self.style.lang):
            label = _("exact")
            if self.figures is not None:
                label = _("significant figures: {count}", count=self.figures)
            working = Section(_("Significant figures"), tuple(self._blocks()))
            sheet = Sheet(self.text, label, warning_lines(self.warnings), (working,))
            return Document(self.style.lang, "", (), (sheet,))

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = []
        if self._given:
            header = (_("value"), _("figures"), _("last place"))
            blocks.append(Table(header, tuple(_row(*item) for item in self._given)))
        for step in self._steps:
            kept = _("Figures kept: {count}.", count=step.result.figures)
            blocks.append(Prose(f"{_(_RULES[step.rule])} {kept}"))
        if not self._half:
            return [*blocks, Prose(_("All these numbers are exact, so nothing is rounded."))]
        if self._steps:
            unrounded = write_number(self.value, min(15, (self.figures or 0) + 4), self.unit)
            blocks.append(Prose(_("Rounded once, at the end, from {value}.", value=unrounded)))
        half = write_number(self._half, 1, self.unit)
        return [*blocks, Prose(_("The last digit implies ± {half}.", half=half))]


def _row(label: str, number: Figured, unit: Unit) -> tuple[str, ...]:
    if not number.step:
        return label, _("exact"), ""
    rounded = number.in_unit(unit)[1]
    return label, str(_count(rounded)), write_number(last_place(rounded), 1, unit.symbol)


def _count(rounded: Decimal) -> int:
    return len(rounded.as_tuple().digits) if rounded else 0


def _write(rounded: Decimal) -> str:
    """A power of ten wherever zeros could be mistaken for figures."""
    _sign, digits, place = rounded.as_tuple()
    size = rounded.adjusted()
    plain = size >= -3 if int(place) < 0 else place == 0 and size < 3 and digits[-1] != 0
    exponent = 0 if plain else size
    return write_decimal(rounded.scaleb(-exponent)) + power_of_ten(exponent)
