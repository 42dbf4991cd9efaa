"""Significant-figure arithmetic. Nothing is rounded on the way: only the last digit is tracked."""

import math
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Literal, NamedTuple

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.numbers import parse_decimal
from ..vocabulary.units import Unit
from ..vocabulary.writing import round_figures, round_place
from .formula.numeric import evaluate
from .formula.tree import CONSTANTS, Formula, Name, Node, Number, Operation, walk

Rule = Literal[
    "sum",
    "product",
    "power",
    "multiple",
    "coefficient",
    "mean",
    "logarithm",
    "exponential",
    "function",
]


class Figured(NamedTuple):
    value: Decimal  # in SI
    step: Decimal = Decimal(0)  # the weight of its last significant digit; 0 if it is exact
    by_place: bool = False  # whether another unit keeps that weight, or else the count of figures

    @property
    def figures(self) -> int:
        steps = round_place(self.value / self.step, 0)
        return steps.adjusted() + 1 if steps else 0

    def in_unit(self, unit: Unit) -> tuple[Decimal, Decimal]:
        """Unrounded, and rounded."""
        scale = _decimal(unit.scale)
        value = (self.value - _decimal(unit.offset)) / scale
        clean = Decimal(f"{value:.14e}") if value else Decimal(0)
        if not self.step:
            return value, clean.normalize()
        if self.by_place or unit.offset or not self.figures:
            return value, round_place(clean, round((self.step / scale).log10()))
        return value, round_figures(clean, self.figures)


class Step(NamedTuple):
    rule: Rule
    result: Figured


def is_whole(text: str) -> bool:
    return bool(re.fullmatch(r"[-+−–]?[0-9\s]+", text))


def measured(text: str, unit: Unit) -> Figured:
    """The zeros that end a whole number are not counted."""
    number = parse_decimal(text)
    if len(number.as_tuple().digits) > 15:
        raise InputError(_("{text} has more than 15 figures. Round it.", text=quote(text)))
    place = (number.normalize() if is_whole(text) else number).as_tuple().exponent
    scale = _decimal(unit.scale)
    value = number * scale + _decimal(unit.offset)
    return Figured(value, scale.scaleb(int(place)), by_place=bool(unit.offset))


def work_out(formula: Formula, known: Mapping[str, Figured]) -> tuple[Figured, list[Step]]:
    """The result, and the rules that were applied, in order."""
    arithmetic = _Arithmetic(known)
    try:
        return arithmetic.of(formula.root), arithmetic.steps
    except ArithmeticError as error:
        raise InputError(
            _(
                "{formula} has no finite value for these inputs. Look for a division by zero, or "
                "the root or logarithm of a negative number.",
                formula=quote(formula.text),
            )
        ) from error


class _Arithmetic:
    def __init__(self, known: Mapping[str, Figured]) -> None:
        self._known = known
        self.steps: list[Step] = []

    def of(self, node: Node) -> Figured:
        if isinstance(node, Number):
            exact = is_whole(node.text)
            return Figured(parse_decimal(node.text)) if exact else measured(node.text, Unit())
        if isinstance(node, Name):
            return self._known.get(node.name) or Figured(_decimal(CONSTANTS[node.name]))
        if node.operator in ("neg", "abs"):
            inner = self.of(node.operands[0])
            return inner._replace(
                value=-inner.value if node.operator == "neg" else abs(inner.value)
            )
        apply = {"+": self._sum, "-": self._sum, "*": self._product, "/": self._product}
        step = apply.get(node.operator, self._function)(node)
        if step.result.value and abs(step.result.value.adjusted()) > 150:
            raise OverflowError
        if step.result.step:
            self.steps.append(step)
        return step.result

    def _sum(self, node: Operation) -> Step:
        terms = [(sign, self.of(part)) for sign, part in _chain(node, "+", "-")]
        value = sum((sign * term.value for sign, term in terms), Decimal(0))
        return Step("sum", Figured(value, max(term.step for _sign, term in terms), by_place=True))

    def _product(self, node: Operation) -> Step:
        factors = [(power, part, self.of(part)) for power, part in _chain(node, "*", "/")]
        value = _multiply([(power, x.value) for power, _part, x in factors])
        limiting = [factor for factor in factors if factor[2].step]
        if len(limiting) != 1:
            return Step("product", _fewest(value, [x for _power, _part, x in limiting]))
        power, part, only = limiting[0]
        coefficient = abs(_multiply([(p, x.value) for p, _part, x in factors if not x.step]))
        if power == 1 and coefficient >= 1 and coefficient == coefficient.to_integral_value():
            step = only.step.scaleb(coefficient.adjusted())
            return Step("multiple", Figured(value, step, by_place=True))
        signs = [sign for sign, _term in _chain(part, "+", "-")]
        if power == 1 and -1 not in signs and math.isclose(coefficient * len(signs), 1):
            return Step("mean", only._replace(value=value))
        return Step("coefficient", _fewest(value, [only]))

    def _function(self, node: Operation) -> Step:
        name, first = node.operator, self.of(node.operands[0])
        if name == "^" and first.step and not self._has_input(node.operands[1]):
            # The 0,5 of a root is not a measured value.
            operands = [first, Figured(_decimal(evaluate(node.operands[1], {})))]
        else:
            operands = [first, *map(self.of, node.operands[1:])]
        numbers = tuple(Number(float(x.value), "") for x in operands)
        value, last = _decimal(evaluate(Operation(name, numbers), {})), operands[-1]
        if name in ("ln", "log", "log10", "log2") and first.step:
            return Step("logarithm", Figured(value, Decimal(1).scaleb(-first.figures), True))
        if name in ("exp", "^") and last.step:
            decimals = max(1, -last.step.adjusted())
            others = [x.figures for x in operands[:-1] if x.step]
            return Step("exponential", _keeping(value, min([decimals, *others])))
        rule: Rule = "power" if name in ("^", "sqrt", "cbrt") else "function"
        return Step(rule, _fewest(value, [x for x in operands if x.step]))

    def _has_input(self, node: Node) -> bool:
        return any(isinstance(part, Name) and part.name in self._known for part in walk(node))


def _chain(node: Node, forward: str, backward: str, sign: int = 1) -> Iterator[tuple[int, Node]]:
    """The terms of a sum or the factors of a product, so that their order does not matter."""
    if isinstance(node, Operation) and node.operator in (forward, backward):
        yield from _chain(node.operands[0], forward, backward, sign)
        yield from _chain(
            node.operands[1], forward, backward, sign if node.operator == forward else -sign
        )
    else:
        yield sign, node


def _multiply(factors: list[tuple[int, Decimal]]) -> Decimal:
    top, bottom = (
        math.prod((x for power, x in factors if power == side), start=Decimal(1))
        for side in (1, -1)
    )
    return top / bottom


def _fewest(value: Decimal, limiting: list[Figured]) -> Figured:
    return _keeping(value, min(x.figures for x in limiting)) if limiting else Figured(value)


def _keeping(value: Decimal, figures: int) -> Figured:
    if not (figures and value):
        raise InputError(
            _(
                "A zero has no significant figure, so the rules give no answer. Give "
                "uncertainties instead, and leave out --figures."
            )
        )
    return Figured(value, Decimal(1).scaleb(round_figures(value, figures).adjusted() - figures + 1))


def _decimal(number: float) -> Decimal:
    if not math.isfinite(number):
        raise OverflowError
    return Decimal(repr(float(number)))
