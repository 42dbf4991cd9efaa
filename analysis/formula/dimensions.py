"""The unit of a formula's result, and the checks that its units agree."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ...vocabulary.errors import InputError, quote, suggest
from ...vocabulary.language import _
from ...vocabulary.units import NO_DIMENSION, Dimension, Unit, parse_unit, si_unit
from .numeric import evaluate
from .tree import CONSTANTS, Formula, Name, Node, Number, Operation, walk

_KELVIN = parse_unit("K").dimension
_ANGLES = ("°", "rad", "mrad", "µrad", "arcmin", "arcsec")


class _Kind(NamedTuple):
    dimension: Dimension = NO_DIMENSION
    angle: float = 0  # the power of the angles in it
    points: float = 0  # how many points of a temperature scale it adds up: 0 for a difference


def result_unit(name: str, formula: Formula, units: Mapping[str, Unit], wanted: str = "") -> Unit:
    """Check the formula against its inputs' units, and give the unit to write the result in."""
    for used in formula.names:
        if used not in units and used not in CONSTANTS:
            problem = _("The formula uses {name}, which has no value.", name=used)
            raise InputError(f"{problem} {suggest(used, units) if units else ''}".strip())
    kind = _kind(formula.root, units)
    if kind.points not in (-1, 0, 1):
        raise _temperature_scale()
    inputs = [units[used] for used in formula.names if used in units]
    if not wanted:
        return _usual_unit(name, formula, kind, inputs)
    is_level = formula.calls("log10") or any(unit.symbol.startswith("dB") for unit in inputs)
    if wanted.startswith("dB") and kind == _Kind() and is_level:
        return Unit(wanted)
    unit = parse_unit(wanted)
    if unit.dimension != kind.dimension:
        raise InputError(
            _(
                "{name} comes out in {found}, which cannot be converted to {wanted}. Check the "
                "formula and the units of its inputs.",
                name=name,
                found=_symbol(kind),
                wanted=unit.symbol,
            )
        )
    if unit.offset and kind.points != 1 and not _is_temperature(formula, units):
        return replace(unit, offset=0.0)
    return unit


def _is_temperature(formula: Formula, units: Mapping[str, Unit]) -> bool:
    """Whether a result that is asked in °C is a temperature, rather than a difference."""
    used = [units[name] for name in formula.names if name in units]
    if all(unit.dimension in (_KELVIN, NO_DIMENSION) for unit in used):
        # Warming every temperature by 1 K moves a temperature by 1 K, and a difference by nothing.
        moving = [u for u in used if u.offset] or [u for u in used if u.dimension == _KELVIN]
        at = [{n: 300.0 + step * (u in moving) for n, u in units.items()} for step in (0, 1)]
        moved = round(float(evaluate(formula.root, at[1]) - evaluate(formula.root, at[0])), 9)
        if moved in (0, 1):
            return moved == 1
    raise InputError(_("This result may be a temperature or a difference. Ask for it in K."))


def _usual_unit(name: str, formula: Formula, kind: _Kind, inputs: list[Unit]) -> Unit:
    alike = list(dict.fromkeys(unit for unit in inputs if unit.dimension == kind.dimension))
    if kind.points == 1:
        return next(unit for unit in alike if unit.offset)
    if kind.dimension == NO_DIMENSION:
        if kind.angle != 1:
            return Unit()
        return next((unit for unit in alike if unit.symbol in _ANGLES), parse_unit("rad"))
    if kind.dimension == parse_unit("Hz").dimension and not re.match("[fFν]|nu", name):
        # Units cannot tell a frequency from a pulsation, and the two differ by 2π.
        if re.match("[ωwΩ]|omega", name):
            return parse_unit("rad/s")
        if not _stays_in_hertz(formula, inputs):
            return parse_unit("s⁻¹")
    if len(alike) == 1 and not alike[0].offset and "rad" not in alike[0].symbol:
        return alike[0]
    return si_unit(kind.dimension)


def _stays_in_hertz(formula: Formula, inputs: list[Unit]) -> bool:
    """Whether it only combines frequencies, with nothing that could be a 2π."""
    whole = all(node.value % 1 == 0 for node in walk(formula.root) if isinstance(node, Number))
    no_constant = len(inputs) == len(formula.names)
    return whole and no_constant and all(unit.symbol.endswith("Hz") for unit in inputs)


def _kind(node: Node, units: Mapping[str, Unit]) -> _Kind:
    if isinstance(node, Number):
        return _Kind()
    if isinstance(node, Name):
        unit = units.get(node.name, Unit())
        return _Kind(unit.dimension, unit.symbol in _ANGLES, bool(unit.offset))
    kinds = [_kind(operand, units) for operand in node.operands]
    if node.operator in ("+", "-", "neg"):
        sign = 1 if node.operator == "+" else -1
        points = sign * kinds[-1].points + (kinds[0].points if len(kinds) == 2 else 0)
        return _alike(kinds[0], kinds[-1])._replace(points=points)
    if node.operator in ("*", "/"):
        return _product(node, kinds, units)
    if any(kind.points for kind in kinds):
        raise _temperature_scale()
    return _function(node, kinds, units)


def _product(node: Operation, kinds: list[_Kind], units: Mapping[str, Unit]) -> _Kind:
    (first, second), sign = kinds, 1 if node.operator == "*" else -1
    left, right = (_constant(operand, units) for operand in node.operands)
    # A mean of temperatures is fine; any other product depends on where the scale has its zero.
    if first.points and right:
        points = first.points * right**sign
    elif second.points and left and sign == 1:
        points = second.points * left
    elif first.points or second.points:
        raise _temperature_scale()
    else:
        points = 0
    powers = (a + sign * b for a, b in zip(first.dimension, second.dimension, strict=True))
    return _Kind(_tidy(*powers), first.angle + sign * second.angle, round(points, 9))


def _function(node: Operation, kinds: list[_Kind], units: Mapping[str, Unit]) -> _Kind:
    first, name = kinds[0], node.operator
    if name in ("abs", "hypot", "atan2"):
        same = _alike(first, kinds[-1])
        return _Kind(angle=1) if name == "atan2" else same
    power = {"sqrt": 1 / 2, "cbrt": 1 / 3}.get(name)
    if name == "^":
        power = _constant(node.operands[1], units)
    if power is not None:
        return _Kind(_tidy(*(p * power for p in first.dimension)), first.angle * power)
    for kind in kinds:
        if kind.dimension != NO_DIMENSION:
            raise InputError(
                _(
                    "{function} needs a pure number, but is given {unit}. Divide by a quantity "
                    "in the same unit.",
                    function=quote(name),
                    unit=_symbol(kind),
                )
            )
    return _Kind(angle=name in ("asin", "acos", "atan"))


def _alike(first: _Kind, second: _Kind) -> _Kind:
    if first.dimension != second.dimension:
        raise InputError(
            _(
                "The formula adds or subtracts {first} and {second}. Check it, and give each "
                "input its unit; a constant with a unit must be an input.",
                first=_symbol(first),
                second=_symbol(second),
            )
        )
    return _Kind(first.dimension, first.angle or second.angle)


def _constant(node: Node, units: Mapping[str, Unit]) -> float | None:
    if any(isinstance(part, Name) and part.name in units for part in walk(node)):
        return None
    return float(evaluate(node, {}))


def _tidy(*powers: float) -> Dimension:
    return tuple(round(p) if abs(p - round(p, 0)) < 1e-9 else p for p in powers)


def _symbol(kind: _Kind) -> str:
    return si_unit(kind.dimension).symbol or _("a pure number")


def _temperature_scale() -> InputError:
    return InputError(
        _(
            "A temperature in °C or °F can only be subtracted, averaged or shifted: anything else "
            "depends on the zero of its scale. Give it in K, as an absolute temperature or as a "
            "difference, whichever the formula means."
        )
    )
