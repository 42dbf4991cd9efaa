"""The figures of one result's working, in the unit that the result is written in."""

import math
from decimal import Decimal

from ...analysis.evaluation import Evaluation
from ...vocabulary.units import parse_unit, takes_prefix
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
        """An uncertainty or a limit. Those of a very fine result take their own prefix."""
        if 0 < self._u * self.factor < 1e-3 and amount and takes_prefix(self._own):
            return words(write_number(amount, figures, self._own, prefix=True))
        return words(write_number(amount * self.factor, figures, self.unit))

    def value(self, value: float, spare: int = 3) -> Math:
        """A value, down to `spare` digits after the first one of the uncertainty."""
        shown = self._rounded(value, spare) if self._u else value * self.factor
        return words(write_number(float(shown), 15, self.unit))

    def bound(self, value: float) -> str:
        """An end of an interval: both ends stop on the same digit."""
        shown = self._rounded(value, 2)
        if -5 < shown.adjusted() < 6:
            return self.with_unit(write_decimal(shown))
        return self.value(value, 2).plain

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

    def _rounded(self, value: float, spare: int) -> Decimal:
        place = math.floor(math.log10(self._u * self.factor)) - spare
        return round_place(Decimal(f"{value * self.factor:.14e}"), place)
