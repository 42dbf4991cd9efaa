"""What --ux and --uy say of each point."""

import math
import re
from dataclasses import dataclass, replace
from typing import NamedTuple
from uuid import uuid4

import numpy as np
from numpy.typing import NDArray

from ..acquisition.points import Variable
from ..analysis.fitting.shared import persistent, zero_label
from ..analysis.fitting.types import Points
from ..analysis.interval import Floats
from ..analysis.source_words import read_wording, tidy
from ..analysis.typed_series import TypedSeries, read_amount
from ..analysis.uncertain import DIVISORS, Source
from ..exchange.table import Column, Table
from ..vocabulary.accuracy import parse_accuracy
from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import parse_number, split_number
from ..vocabulary.writing import write_number
from .columns import listed
from .fit_units import read_unit
from .logs import Instrument, Log, Stretch, read_log
from .typed_limits import check_range

_ACCURACY = re.compile(r"(?i)%|ppm|(?<![0-9]e)\+|^cl|\b(?:dgts?|digits?|counts?|ur)\b|[0-9]dg")


class Meter(NamedTuple):
    """What --range and --resolution say of one column."""

    range: str | None = None
    resolution: str | None = None


@dataclass(frozen=True)
class Logged(Variable):
    """A column, with what its file says of the instrument."""

    log: tuple[TypedSeries, Log] | None = None
    notices: tuple[Notice, ...] = ()


def from_table(table: Table, column: Column, independent: bool) -> Logged:
    """With the file's own uncertainties, or else those of the model that it names."""
    found = Logged(column.name, column.unit, Points(column.values), column.step)
    described = column.ranges is not None or column.resolutions is not None or column.function
    if described and len(column.values):
        found = replace(found, log=read_log(table, column))
    if column.u is not None and (column.u > 0).any():
        origin = _("Standard uncertainties from the file's own column.")
        return replace(found, points=Points(column.values, column.u), origin=origin)
    if found.log and (model := Instrument().catalogued(found.log[1])):
        stretches = Instrument().by_scale(*found.log)
        notices = tuple(n for _here, limit in stretches for n in limit.specification.notices)
        ranged = _on_ranges(found, stretches, model.name, independent)
        return replace(found, points=ranged.points, origin=ranged.origin, notices=notices)
    return found


def require_u(variable: Variable, rows: NDArray[np.intp]) -> None:
    if variable.points.u is not None and (missing := np.isnan(variable.points.u)).any():
        raise InputError(
            _(
                "{name} has no uncertainty on these rows: {rows}. Fill them in, or give --ux "
                "or --uy.",
                name=variable.name,
                rows=listed(rows[missing]),
            )
        )


def _on_ranges(
    variable: Variable, stretches: list[Stretch], accuracy: str, independent: bool
) -> Variable:
    values = variable.points.values
    own, key = np.zeros(len(values)), uuid4().hex
    shared: dict[Source, Floats] = {}
    ranges: dict[float | None, NDArray[np.bool_]] = {}
    for here, limit in stretches:
        stated = limit.specification.accuracy
        gain = here * stated.of_reading * values / limit.divisor
        rest = here * stated.limit(0, limit.range, limit.resolution) / limit.divisor
        ranges[limit.range] = ranges.get(limit.range, False) | here
        if independent or not stated.of_reading:
            own += np.abs(gain) + rest
            continue
        label = _("gain error of {name}", name=variable.name)
        source = Source(f"{key}/{limit.range}", label, "B", "rect")
        shared[source] = shared.get(source, 0.0) + gain
        own += np.sqrt(rest * (rest + 2 * np.abs(gain)))
    said = [_("Each reading has the accuracy ({text}) of its range in the file.", text=accuracy)]
    if shared:
        said.append(_("The percentage of the reading is one error, shared on each range."))
    for span, here in {} if independent else ranges.items():
        shared |= persistent(f"{key}/{span}", zero_label(variable.name), "rect", here * own)
    return _with(variable, Points(values, own, shared, law="rect"), " ".join(said))


def is_accuracy(text: str) -> bool:
    text = _unsigned(text)
    return not {"law", "k"} & {*read_wording(text).options} and bool(_ACCURACY.search(text))


def from_column(variable: Variable, column: Variable, law: str) -> Variable:
    amounts = column.points.values
    if column.unit == "%" and variable.unit != "%":
        amounts = amounts * np.abs(variable.points.values) / 100
    elif column.unit and variable.unit:
        amounts = amounts * read_unit(column.unit).factor_to(read_unit(variable.unit))
    if (amounts < 0).any():
        raise InputError(_("{text}: an uncertainty cannot be negative.", text=quote(column.name)))
    origin = _("Standard uncertainties from {column}.", column=quote(column.name))
    return _with(variable, Points(variable.points.values, amounts, law=law), origin)


def from_text(
    variable: Variable, text: str, law: str, meter: Meter, *, independent: bool
) -> Variable:
    """`law` is that of an amount which names none."""
    text = _unsigned(text)
    if is_accuracy(text):
        return _from_accuracy(variable, text, meter, independent)
    wording, divisor = read_wording(text), 1.0
    options = wording.options
    if {*options} - {"law", "k"} or ("k" in options and options.get("law", "normal") != "normal"):
        raise InputError(
            _(
                '{text} cannot be read. Write it as "20 mV", "20 mV rect" or "40 mV k=2".',
                text=quote(text),
            )
        )
    if options:
        law = options.get("law", "normal")
        divisor = DIVISORS[law] * parse_number(options.get("k", 1))
    number, symbol = split_number(wording.rest)
    if number < 0 or divisor <= 0:
        raise InputError(_("{text}: an uncertainty cannot be negative.", text=quote(text)))
    amount, values = float(number) / divisor, variable.points.values
    if symbol == "%":
        each, written = np.abs(values) * amount / 100, write_number(amount, 5, "%")
    else:
        amount *= read_unit(symbol or variable.unit).factor_to(read_unit(variable.unit))
        each, written = np.full(len(values), amount), write_number(amount, 5, variable.unit)
    origin = _("Standard uncertainty of each point: {u}.", u=written)
    return _with(variable, Points(values, each, law="rect" if law == "rect" else "normal"), origin)


def _unsigned(text: str) -> str:
    return re.sub("^±", "", tidy(text)).strip()


def _from_accuracy(variable: Variable, text: str, meter: Meter, independent: bool) -> Variable:
    if isinstance(variable, Logged) and variable.log:
        stretches = Instrument(text, *meter).by_scale(*variable.log)
        return _on_ranges(variable, stretches, text, independent)
    accuracy, values = parse_accuracy(text, variable.unit), variable.points.values
    span, step = (
        None if amount is None else read_amount(amount, read_unit(variable.unit), f"--{option}")
        for option, amount in meter._asdict().items()
    )
    check_range(values, span, variable.unit)
    gain = accuracy.of_reading * values / DIVISORS["rect"]
    rest = accuracy.limit(0, span, step or variable.step) / DIVISORS["rect"]
    if accuracy.analogue and step:
        rest = math.hypot(rest, step / 2 / DIVISORS["rect"])
    said = [_("Read as the accuracy {text}: each point has u = Δ/√3.", text=quote(text))]
    if span:
        said.append(_("The range is {range}.", range=write_number(span, 8, variable.unit)))
    if step:
        said.append(_("The scale's step is {step}.", step=write_number(step, 8, variable.unit)))
    if accuracy.digits and variable.step and not step:
        digit = write_number(variable.step, 3, variable.unit)
        said.append(_("A digit is the last one typed, {step}.", step=digit))
    if independent:
        points = Points(values, np.abs(gain) + rest, law="rect")
        return _with(variable, points, " ".join(said))
    # Each point alone keeps u = Δ/√3: what the gain does not account for is its own.
    own = np.sqrt(rest * (rest + 2 * np.abs(gain)))
    zero = persistent(uuid4().hex, zero_label(variable.name), "rect", own)
    if not accuracy.of_reading:
        return _with(variable, Points(values, own, zero, law="rect"), " ".join(said))
    said.append(_("The percentage is one error that all the points share, unless --independent."))
    if not rest:
        said.append(_('For a relative standard uncertainty, write it as in "2 % normal".'))
    source = Source(uuid4().hex, _("gain error of {name}", name=variable.name), "B", "rect")
    return _with(variable, Points(values, own, {source: gain, **zero}, law="rect"), " ".join(said))


def _with(variable: Variable, points: Points, origin: str) -> Variable:
    if not points.own_variance.any():
        points = replace(points, u=None)
    return replace(variable, points=points, origin=origin)
