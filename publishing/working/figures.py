"""The figures of one result's working, all in the unit that the result is written in."""

import math
from decimal import Decimal

from ...analysis.evaluation import Evaluation
from ...vocabulary.units import parse_unit
from ...vocabulary.writing import Style, attach, lay_out, round_place, write_decimal, write_number
from .maths import Math, words


class Figures:
    def __init__(self, evaluation: Evaluation, style: Style) -> None:
        estimate, own = evaluation.estimate, evaluation.unit
        self._u, self._own = estimate.u, own.symbol
        self.unit = lay_out(
            estimate.value, self._u, own.symbol, style, measured=evaluation.prefixed
        ).unit
        self.factor = 1.0 if self.unit == own.symbol else own.factor_to(parse_unit(self.unit))

    def amount(self, amount: float, figures: int = 5) -> Math:
        """An uncertainty, a limit or a difference."""
        return words(write_number(amount * self.factor, figures, self.unit))

    def value(self, value: float, spare: int = 3) -> Math:
        """A value, down to `spare` digits after the first one of the uncertainty."""
        if not self._u:
            return self.amount(value, 12)
        place = _size(self._u * self.factor) - spare
        rounded = round_place(Decimal(f"{value * self.factor:.14e}"), place)
        return words(write_number(float(rounded), 15, self.unit))

    def reading(self, value: float, step: float | None) -> str:
        """A reading without its unit, with the trailing zeros that a display of this step shows."""
        shown = Decimal(f"{value * self.factor:.14e}").normalize()
        if not step or not -5 < shown.adjusted() < 12:
            return write_number(value * self.factor, 12)
        place = int(Decimal(f"{step * self.factor:.2e}").normalize().as_tuple().exponent)
        return write_decimal(round_place(shown, min(place, 0)))

    def with_unit(self, number: str) -> str:
        return attach(number, self.unit)

    def setting(self, value: float) -> Math:
        """A range, as the instrument's dial names it."""
        return words(write_number(value, 6, self._own, prefix=True))


def _size(number: float) -> int:
    return math.floor(math.log10(number))
