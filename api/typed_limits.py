"""The instrument's limit of error for typed values, from whatever the user says of it."""

from dataclasses import replace

import numpy as np

from ..analysis.interval import Floats
from ..analysis.type_b import Limit
from ..analysis.typed_series import TypedSeries
from ..config.model import Model
from ..config.specification import Conditions, display_only, specify
from ..vocabulary.accuracy import Accuracy, Specification, parse_accuracy
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.reading import FUNCTION_UNITS, Scale, Setup
from ..vocabulary.units import parse_unit
from ..vocabulary.writing import write_number


def typed_limit(
    typed: TypedSeries,
    accuracy: str | None,
    scale: Scale,
    model: Model | None,
    function: str | None,
    conditions: Conditions,
    *,
    described: bool = False,
) -> Limit | None:
    """None if the scatter can speak alone, or if the instrument is `described` by other means.

    `scale` is in the values' unit.
    """
    values, notices = typed.values, list[Notice]()
    if model:
        model.refuse_source()
        function = function or function_on(model, typed)
        scale = _on_model(typed, scale, model, function, notices)
    else:
        check_range(values, scale.range, typed.unit.symbol)
    step = scale.resolution or typed.digit
    if accuracy is not None:
        specification = Specification(parse_accuracy(str(accuracy), typed.unit.symbol), "user")
    elif model and function:
        specification = _from_catalogue(
            typed, Scale(scale.range, step), model, function, conditions
        )
    elif scale.resolution:
        specification = display_only(_("No accuracy was given."))
    elif described or np.ptp(values):
        return None
    else:
        specification = display_only(_("The values show no spread, and no accuracy was given."))
    if not values.any() and not specification.accuracy.limit(0.0, scale.range, step):
        specification = display_only(_("A percentage of a zero reading sets no limit."))
    if specification.accuracy.digits and not scale.resolution:
        scale = scale._replace(resolution=step)
        message = _(
            "One digit was taken to be {step}, the last one typed. If the display's step is "
            "different, give it with --resolution.",
            step=write_number(step, 5, typed.unit.symbol),
        )
        notices.append(Notice("resolution-assumed", message))
    specification = replace(specification, notices=(*specification.notices, *notices))
    mean, magnitude = float(values.mean()), float(np.abs(values).mean())
    return Limit(len(values), mean, magnitude, scale.range, scale.resolution, specification)


def check_range(values: Floats, span: float | None, unit: str) -> None:
    """No meter shows more than twice its range: that is a slip of unit."""
    largest = float(np.abs(values).max())
    if span and largest > 2 * span:
        raise InputError(
            _(
                "{value} cannot be read on a range of {range}. Check the unit and --range.",
                value=write_number(largest, 8, unit),
                range=write_number(span, 8, unit),
            )
        )


def function_on(model: Model, typed: TypedSeries) -> str:
    """Ohms can only be one function on most meters; volts never say DC or AC."""
    dimension = typed.unit.dimension
    fitting = [f for f in model.functions if parse_unit(FUNCTION_UNITS[f]).dimension == dimension]
    if len(fitting) == 1 and typed.unit.symbol:
        return fitting[0]
    problem = _("Say with --function what the {model} was set to.", model=model.name)
    choices = ", ".join(fitting if fitting and typed.unit.symbol else model.functions)
    raise InputError(f"{problem} {_('Choose from: {choices}.', choices=choices)}")


def _to_base(typed: TypedSeries, function: str) -> float:
    base = parse_unit(FUNCTION_UNITS[function])
    factor = typed.unit.factor_to(base)
    if typed.unit.offset != base.offset:
        raise InputError(_("Give the values in {unit}, as the meter shows them.", unit=base.symbol))
    return factor


def _on_model(
    typed: TypedSeries, scale: Scale, model: Model, function: str, notices: list[Notice]
) -> Scale:
    """The range, checked or inferred, and its display step where the catalogue has it."""
    model.check(Setup(function))
    factor, known = _to_base(typed, function), model.functions[function]
    if not known.ranges:
        return scale
    unit, peak = FUNCTION_UNITS[function], float(np.abs(typed.values).max()) * factor
    holding = [
        span
        for span in known.ranges
        if peak / span
        <= (known.top_overrange if span == known.ranges[-1] else known.overrange) + 1e-9
    ]
    given = model.check(Setup(function, scale.range * factor)).range if scale.range else None
    span = given or (holding[0] if holding else known.ranges[-1])
    written = write_number(span, 6, unit, prefix=True)
    if span not in holding:
        raise InputError(
            _(
                "The {model} cannot show {value} on its {range} range. Check the unit and --range.",
                model=model.name,
                value=write_number(peak, 8, unit, prefix=True),
                range=written,
            )
        )
    if not given:
        message = _(
            "The range was taken to be {range}, the lowest that holds the values. If another was "
            "used, give it with --range.",
            range=written,
        )
        notices.append(Notice("range-assumed", message))
    step = known.resolutions[known.ranges.index(span)] if known.resolutions else None
    return Scale(_tidy(span / factor), scale.resolution or (step and _tidy(step / factor)))


def _from_catalogue(
    typed: TypedSeries, scale: Scale, model: Model, function: str, conditions: Conditions
) -> Specification:
    if model.kind == "oscilloscope" and (FUNCTION_UNITS[function] != "V" or not scale.range):
        raise InputError(
            _(
                "An oscilloscope's accuracy depends on its settings. For a voltage, give the "
                "height of the screen (8 divisions) with --range; otherwise give --accuracy."
            )
        )
    factor = _to_base(typed, function)
    in_base = Scale(*(x and _tidy(x * factor) for x in (scale.range, scale.resolution)))
    reading = float(np.abs(typed.values).mean()) * factor
    found = specify(model, function, in_base, reading, conditions)

    def converted(accuracy: Accuracy) -> Accuracy:
        return replace(accuracy, absolute=accuracy.absolute / factor)

    return replace(
        found,
        accuracy=converted(found.accuracy),
        row=found.row and converted(found.row),
        adders=tuple(replace(one, accuracy=converted(one.accuracy)) for one in found.adders),
    )


def _tidy(converted: float) -> float:
    return float(f"{converted:.14g}")
