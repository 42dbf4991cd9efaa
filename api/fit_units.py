"""The units of a fit's parameters, where the axes and the equation determine them."""

import math
from collections import Counter
from typing import NamedTuple
from zlib import crc32

import numpy as np

from ..analysis.formula.numeric import evaluate
from ..analysis.formula.tree import Formula, Name, Node, Number, Operation, walk
from ..analysis.interval import Floats
from ..vocabulary.errors import InputError
from ..vocabulary.numbers import TO_SUPERSCRIPT
from ..vocabulary.units import NO_DIMENSION, PREFIXES, Unit, parse_unit, si_unit

# Any other number in an equation may be a quantity whose unit was left out, as 9.81 is.
_PURE_NUMBERS = (0.25, 0.5, 1, 2, 3, 4)
_LOGARITHMS = ("ln", "log", "log10", "log2")
# Not Hz or J: dimensions cannot tell them from a pulsation or a torque.
_NAMED = ("V", "A", "Ω", "S", "W", "F", "H", "s", "m", "N", "Pa", "C", "K")
_X, _Y = "<x>", "<y>"
PURE = "1"  # the unit of an axis that is known to have none; "" is an unknown unit

Powers = dict[str, float]  # a unit, as powers of the units of the axes and of the unknowns


class Inferred(NamedTuple):
    units: dict[str, Unit]  # only those that are determined
    homogeneous: bool


def read_unit(symbol: str) -> Unit:
    """A unit that we do not know, such as dB, converts to nothing but itself."""
    try:
        return parse_unit(symbol)
    except InputError:
        return Unit(symbol, 1.0, (crc32(symbol.encode()) + 0.5, *NO_DIMENSION[1:]))


def infer_units(formula: Formula, variable: str, x: str, y: str) -> Inferred:
    axes = {_X: read_unit(x), _Y: read_unit(y)}
    x_powers, y_powers = ({} if unit == PURE else {key: 1.0} for key, unit in ((_X, x), (_Y, y)))
    if x and x == y:
        x_powers = y_powers
    known = [key for key, unit in ((_X, x), (_Y, y)) if unit]
    # The 6 of cos(6*x) does not convert degrees, as a 180 does.
    numbers = (*_PURE_NUMBERS, *range(5, 13)) if x == "°" else _PURE_NUMBERS
    # People write ln(x) for the logarithm of x in its unit.
    for pure_logarithms in (True, False):
        rules = _Rules(variable, x_powers, pure_logarithms, numbers)
        rules.same(rules.powers(formula.root), y_powers)
        if (solved := _solve(rules.zeros, known)) is not None:
            found = {
                name: _unit([(axes[key], power) for key, power in zip(known, powers, strict=True)])
                for name, powers in solved.items()
                if name in formula.names and np.allclose(powers, np.round(powers))
            }
            return Inferred(found, homogeneous=True)
    if x == "rad":
        # An angle in radians is also a pure number; which parameters are angles is then unknown.
        return infer_units(formula, variable, PURE, y)
    return Inferred({}, homogeneous=False)


class _Rules:
    """Walks an equation, and notes each product of units that must come to 1."""

    def __init__(
        self, variable: str, x: Powers, pure_logarithms: bool, pure_numbers: tuple[float, ...]
    ) -> None:
        self._pure_numbers = pure_numbers
        self._variable, self._x, self._pure_logarithms = variable, x, pure_logarithms
        self.zeros: list[Powers] = []

    def same(self, first: Powers, second: Powers) -> Powers:
        self.zeros.append(_product(first, second, -1))
        return first

    def powers(self, node: Node) -> Powers:
        if isinstance(node, Number):
            return {} if node.value in self._pure_numbers else _unknown(node)
        if isinstance(node, Name):
            if node.name == self._variable:
                return self._x
            return {} if node.name in ("pi", "π") else {node.name: 1.0}
        return self._operation(node, [self.powers(operand) for operand in node.operands])

    def _operation(self, node: Operation, operands: list[Powers]) -> Powers:
        first, last = operands[0], operands[-1]
        match node.operator:
            case "+" | "-" | "neg" | "abs" | "hypot":
                return self.same(first, last)
            case "*" | "/":
                return _product(first, last, 1 if node.operator == "*" else -1)
            case "sqrt" | "cbrt":
                return _product({}, first, 1 / 2 if node.operator == "sqrt" else 1 / 3)
            case "^":
                base, exponent = node.operands
                if not any(isinstance(part, Name) for part in walk(exponent)):
                    return _product({}, first, float(np.nan_to_num(evaluate(exponent, {}))))
                self.same(last, {})
                pure = not first or isinstance(base, Number) or base == Name("e")
                return {} if pure else _unknown(node)
            case "atan2":
                self.same(first, last)
            case name if name not in _LOGARITHMS or self._pure_logarithms:
                self.same(first, {})
        return {}


def _unknown(node: Node) -> Powers:
    return {f"<{id(node)}>": 1.0}


def _product(first: Powers, second: Powers, power: float) -> Powers:
    return {key: first.get(key, 0) + power * second.get(key, 0) for key in first | second}


def _solve(zeros: list[Powers], known: list[str]) -> dict[str, Floats] | None:
    """The powers of the known units in each unknown that is determined; None if rules clash."""
    unknowns = sorted({key for rule in zeros for key in rule} - {*known})
    left, right = (
        np.array([[rule.get(key, 0.0) for key in keys] for rule in zeros])
        for keys in (unknowns, known)
    )
    inverse = np.linalg.pinv(left, 1e-10)
    powers = -inverse @ right
    if not np.allclose(left @ powers, -right):
        return None
    determined = np.isclose(np.diag(inverse @ left), 1)
    return {name: powers[i] for i, name in enumerate(unknowns) if determined[i]}


def _unit(factors: list[tuple[Unit, float]]) -> Unit:
    powers = Counter({unit: round(power) for unit, power in reversed(factors) if round(power)})
    if not powers:
        return Unit()
    if list(powers.values()) == [1]:
        return next(iter(powers))
    scale = math.prod(unit.scale**power for unit, power in powers.items())
    dimension = tuple(
        sum(unit.dimension[i] * power for unit, power in powers.items())
        for i in range(len(NO_DIMENSION))
    )
    # An angle or a temperature scale must stay in sight: V/° is not V.
    plain = all(
        unit.dimension != NO_DIMENSION and not any(mark in unit.symbol for mark in ("rad", "°"))
        for unit in powers
    )
    if plain and (name := si_unit(dimension).symbol) in _NAMED:
        for prefix, exponent in {"": 0, **PREFIXES}.items():
            if math.isclose(scale, 10.0**exponent):
                return parse_unit(prefix + name)
    return Unit(_spelled(powers), scale, dimension)


def _spelled(powers: Counter[Unit]) -> str:
    def raised(symbol: str, power: int) -> str:
        base = symbol if symbol.replace("°", "o").isalpha() or symbol == "%" else f"({symbol})"
        return base if power == 1 else base + str(power).translate(TO_SUPERSCRIPT)

    above = "·".join(raised(unit.symbol, n) for unit, n in powers.items() if n > 0)
    below = [(unit.symbol, -n) for unit, n in powers.items() if n < 0]
    if not above and all(symbol != "ms" for symbol, _n in below):  # ms⁻¹ would read as a speed
        return "·".join(raised(symbol, -n) for symbol, n in below)
    return "/".join([above or "1", *(raised(*factor) for factor in below)])
