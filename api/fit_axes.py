"""An axis of a fit: a column, or a formula of columns, with its uncertainty."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..acquisition.points import Dataset, Variable
from ..analysis.fitting.types import Points
from ..analysis.formula.dimensions import result_unit
from ..analysis.formula.numeric import differentiate
from ..analysis.formula.parser import NAME, canonical_name, parse_formula
from ..analysis.formula.tree import CONSTANTS, Formula, Operation
from ..analysis.formula_slips import converts_degrees
from ..analysis.interval import Floats
from ..analysis.uncertain import Source
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.numbers import NUMBER
from ..vocabulary.units import Unit
from .columns import is_uncertainty_of
from .fit_sources import Supply
from .fit_uncertainty import Meter, from_column, from_text, is_accuracy, require_u
from .fit_units import PURE, read_unit

_PURE_RESULTS = ("ln", "log", "log10", "log2", "sin", "cos", "tan")


class Request(NamedTuple):
    """An axis as it was asked for, with every name checked."""

    name: str
    formula: Formula | None
    columns: tuple[str, ...]
    uncertainties: dict[str, str]  # by column: another column, or a text
    unit: str = ""  # that a bench asks of its derived quantity
    through: tuple[str, ...] = ()  # the derived quantities that it is made of

    def needs(self, supply: Supply) -> list[str]:
        return [*self.columns, *(u for u in self.uncertainties.values() if u in supply.names)]


def request(text: str, uncertainties: Sequence[str], supply: Supply) -> Request:
    name, formula, through = text.strip(), None, list[str]()
    if column := find_column(name, supply.names):
        name, columns = column, [column]
    elif name not in supply.formulas and re.fullmatch(rf"{NAME}(?: {NAME})*", name):
        raise _no_column(name, supply)
    else:
        formula = _written_out(name, supply, through)
        spelled = {canonical_name(column): column for column in supply.names}
        for used in formula.names:
            if used not in spelled and used not in CONSTANTS:
                raise _no_column(used, supply)
        if not (columns := [spelled[used] for used in formula.names if used in spelled]):
            raise _no_column(name, supply)
    # The reader has joined such a column to its quantity already.
    uncertainties = [one for one in uncertainties if not _is_own(one, columns, supply)]
    given = dict(_assigned(one, columns, supply) for one in uncertainties)
    if len(given) < len(uncertainties):
        raise InputError(_("{name} is given two uncertainties. Keep one.", name=quote(name)))
    unit = supply.formulas[name].unit if name in supply.formulas else ""
    return Request(name, formula, tuple(columns), given, unit, tuple(dict.fromkeys(through)))


def _written_out(text: str, supply: Supply, through: list[str]) -> Formula:
    """In terms of columns alone, so that one which comes in twice stays one error."""
    derived = {canonical_name(name): one for name, one in supply.formulas.items()}

    def inlined(found: re.Match[str]) -> str:
        if not (one := derived.get(canonical_name(found[0]))):
            return found[0]
        through.append(one.name)
        return f"({one.formula})"

    if text in supply.formulas:
        through.append(text)
        text = supply.formulas[text].formula
    formula = parse_formula(text)
    while derived.keys() & set(formula.names):  # a bench's formulas have no circle
        formula = parse_formula(re.sub(rf"[0-9.]+[eE][-+−]?[0-9]+|{NAME}", inlined, formula.text))
    return formula


def _is_own(text: str, columns: Sequence[str], supply: Supply) -> bool:
    heading = text.rpartition("=")[2].strip()
    owners = (name for name in columns if name in supply.uncertain)
    return heading not in supply.names and any(is_uncertainty_of(heading, n) for n in owners)


def find_column(text: str, names: Sequence[str]) -> str | None:
    """Exactly: t is not T."""
    return next((n for n in names if canonical_name(n) == canonical_name(text.strip())), None)


def read_meters(
    asked: Sequence[Request], ranges: Sequence[str], resolutions: Sequence[str]
) -> dict[str, Meter]:
    """By column, for those that have an accuracy."""
    columns = [name for one in asked for name, u in one.uncertainties.items() if is_accuracy(u)]
    if (ranges or resolutions) and not columns:
        raise InputError(
            _('--range and --resolution go with an accuracy, as in --uy "0.5% + 2 digits".')
        )
    spans, steps = (dict(_of_column(x, columns) for x in given) for given in (ranges, resolutions))
    if len(spans) < len(ranges) or len(steps) < len(resolutions):
        raise InputError(_("Give each column one range and one resolution at most."))
    return {name: Meter(spans.get(name), steps.get(name)) for name in columns}


def _of_column(text: str, columns: Sequence[str]) -> tuple[str, str]:
    name, _sign, amount = text.rpartition("=")
    if column := find_column(name, columns) if name or len(columns) > 1 else columns[0]:
        return column, amount
    raise InputError(
        _(
            'Say which column {text} is for, as in "{name}=20". The option can be repeated.',
            text=quote(text),
            name=columns[0],
        )
    )


def build_axis(
    asked: Request, data: Dataset, law: str, meters: Mapping[str, Meter], *, independent: bool
) -> Variable:
    inputs = {name: data.variables[name] for name in asked.columns}
    for name, given in asked.uncertainties.items():
        if given in data.variables:
            inputs[name] = from_column(inputs[name], data.variables[given], law)
        else:
            meter = meters.get(name, Meter())
            inputs[name] = from_text(inputs[name], given, law, meter, independent=independent)
    for one in inputs.values():
        require_u(one, data.numbers)
    if not asked.formula:
        return inputs[asked.name]
    axis = _propagated(asked, asked.formula, {canonical_name(n): v for n, v in inputs.items()})
    if not (finite := np.isfinite(axis.points.values + axis.points.total_u)).all():
        raise InputError(
            _(
                "{formula} has no finite value at point {number}. Look for a division by zero, or "
                "the root or logarithm of a negative number.",
                formula=quote(asked.formula.text),
                number=data.numbers[finite.argmin()],
            )
        )
    return axis


def suited_x(formula: Formula, x: Variable, y: Variable) -> Variable:
    """For an equation that does not hold as the columns stand: cos(x) in degrees, or x + b."""
    if x.unit in ("°", "mrad") and formula.calls("sin", "cos", "tan"):
        return _converted(x, read_unit("rad"))
    if x.unit and y.unit and read_unit(x.unit).dimension == read_unit(y.unit).dimension:
        return _converted(x, read_unit(y.unit))
    return x


def _converted(axis: Variable, unit: Unit) -> Variable:
    own, points = read_unit(axis.unit), axis.points
    if own == unit:
        return axis
    factor = own.factor_to(unit)
    moved = Points(
        points.values * factor + (own.offset - unit.offset) / unit.scale,
        None if points.u is None else points.u * factor,
        {source: effect * factor for source, effect in points.shared.items()},
        law=points.law,
    )
    said = _("Converted from {unit}, to suit the equation.", unit=axis.unit)
    return replace(
        axis, unit=unit.symbol or PURE, points=moved, origin=f"{axis.origin} {said}".strip()
    )


def _assigned(text: str, columns: Sequence[str], supply: Supply) -> tuple[str, str]:
    """ "U=0.1 V" names its column; "0.1 V" need not, where there is only one."""
    name, _sign, rest = text.partition("=")
    if rest and (column := find_column(name, columns)):
        text = rest
    elif len(columns) == 1:
        column = columns[0]
    else:
        raise InputError(
            _(
                'Say which column has the uncertainty {text}, as in "{name}=0.1". The option can '
                "be repeated.",
                text=quote(text),
                name=columns[0],
            )
        )
    other = find_column(text, supply.names)
    if not other and not re.match(rf"\s*(?:[±(\[+]|{NUMBER}|(?i:class))", text):
        raise _no_column(text, supply)
    return column, other or text


def _no_column(name: str, supply: Supply) -> InputError:
    problem = _("There is no column of numbers named {name}.", name=quote(name))
    return InputError(f"{problem} {suggest(name, [*supply.names, *supply.formulas])}")


def _propagated(asked: Request, formula: Formula, inputs: Mapping[str, Variable]) -> Variable:
    name = asked.name
    units = {key: read_unit(one.unit) for key, one in inputs.items()}
    if converts_degrees(formula) and not asked.through:
        units = {key: Unit() if one.symbol == "°" else one for key, one in units.items()}
    said = [f"{name} = {formula.text}."] * (name != formula.text)
    try:
        unit = result_unit(name, formula, units, asked.unit)
        known = asked.through or all(one.unit for one in inputs.values())
        symbol = (unit.symbol or PURE) if known else ""
    except InputError:
        if not _takes_plain_numbers(formula, units):
            raise
        unit, symbol = Unit(), ""
        listed = ", ".join(f"{key} ({one.unit})" for key, one in inputs.items() if one.unit)
        said.append(_("Computed from the bare numbers of {columns}.", columns=listed))
        units = {key: one if one.symbol == "°" else Unit() for key, one in units.items()}
    if not symbol and unit.symbol:
        unit, units = Unit(), {k: u if u.symbol == "°" else Unit() for k, u in units.items()}
    root = formula.root
    if isinstance(root, Operation) and root.operator in _PURE_RESULTS and not asked.unit:
        symbol = PURE
    values = {k: v.points.values * units[k].scale + units[k].offset for k, v in inputs.items()}
    value, gradient = differentiate(formula.root, values, list(inputs))
    variance = np.zeros(len(value))
    shared: dict[Source, Floats] = {}
    with np.errstate(all="ignore"):
        for key, one in inputs.items():
            slope = gradient[key] * units[key].scale / unit.scale
            if one.points.u is not None:
                variance += (slope * one.points.u) ** 2
            for source, effect in one.points.shared.items():
                shared[source] = shared.get(source, 0.0) + slope * effect
            if one.origin:
                said.append(_("For {name}: {remark}", name=key, remark=one.origin))
    if variance.any() or shared:
        said.append(_("Uncertainties are propagated through the formula."))
    elif not any(one.origin for one in inputs.values()):
        said.append(_("No uncertainty is given."))
    law = next(iter(inputs.values())).points.law if len(inputs) == 1 else "normal"
    own = np.sqrt(variance) if variance.any() else None
    points = Points((value - unit.offset) / unit.scale, own, shared, law=law)
    return Variable(name, symbol, points, origin=" ".join(said))


def _takes_plain_numbers(formula: Formula, units: Mapping[str, Unit]) -> bool:
    """ln(U) and 1/(θ + 273.15) mean the numbers as written. But 1/θ in °C, or U + I, is a slip."""
    if any(unit.offset for unit in units.values()):
        return "273" in formula.text
    return (
        len(units) == 1 or formula.calls("ln", "log", "log10", "log2") or Unit() in units.values()
    )
