"""A number as it is written, made a reading."""

import math
from time import perf_counter

from ...config.model import Model
from ...vocabulary.numbers import last_place, split_number
from ...vocabulary.reading import Reading, Scale, Setup, Status
from ...vocabulary.units import parse_unit

_NO_NUMBER = {"ol": Status.OVERLOAD, "o.l": Status.OVERLOAD, "0l": Status.OVERLOAD}
_NO_NUMBER |= {"ovf": Status.OVERLOAD, "inf": Status.OVERLOAD, "nan": Status.INVALID}


def read_shown(text: str, setup: Setup, model: Model) -> Reading:
    """A bare number is in the base unit. Raises InputError."""
    if status := _NO_NUMBER.get(text.strip().lstrip("+-").lower()):
        return Reading(None, status, Scale(setup.range), perf_counter())
    number, symbol = split_number(text)
    base = parse_unit(setup.unit)
    unit = parse_unit(symbol) if symbol else base
    value = unit.convert(float(number), base)
    digit = float(f"{last_place(number) * unit.factor_to(base):.6g}")
    span, step = _scale(value, digit, setup, model)
    scale = Scale(span, setup.resolution or step)
    if abs(value) > (2 * span if span else 9e37):
        return Reading(None, Status.OVERLOAD, scale, perf_counter())
    return Reading(value, Status.OK, scale, perf_counter())


def _scale(value: float, digit: float, setup: Setup, model: Model) -> tuple[float | None, float]:
    """The range asked for; else the one whose step is the last digit; else the lowest that fits."""
    function = model.functions[setup.function]
    steps = dict(zip(function.ranges, function.resolutions, strict=False))
    fitting = [span for span in function.ranges if abs(value) <= span * function.overrange]
    matching = [span for span in fitting if math.isclose(steps.get(span, 0), digit)]
    span = setup.range or next(iter(matching or fitting), max(function.ranges, default=None))
    return span, max(digit, steps.get(span or 0, 0))
