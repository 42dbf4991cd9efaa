"""The [sweep] and [fit] tables of a bench file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.reading import SETTING_UNITS
from ..vocabulary.text import printable
from ..vocabulary.units import parse_unit
from ..vocabulary.writing import write_number
from .section import Section

MAX_POINTS = 1000
MAX_PER_POINT = 10_000
MAX_SETTLE = 86_400
SUPPLY = ("current", "voltage")  # the current limit is sent first
GENERATOR = ("frequency", "amplitude", "offset")
_SPAN_KEYS = ("from", "to", "points", "spacing")
_NAMES = {"voltage": "E", "current": "I_set", "frequency": "f", "amplitude": "A", "offset": "E"}


@dataclass(frozen=True)
class Sweep:
    """The set value is also a quantity of `Bench.measured`, which no instrument is asked for."""

    source: str
    name: str
    setting: str
    unit: str
    channel: int
    values: tuple[float, ...]
    settle: float
    count: int  # readings at each point
    fixed: Mapping[str, float]
    limits: Mapping[str, float]
    section: Section = field(repr=False, compare=False)

    def settings(self, value: float) -> dict[str, float]:
        """All that the source is told at one point."""
        return {**self.fixed, self.setting: value}

    def excess(self, settings: Mapping[str, float]) -> str:
        """The first limit that these settings pass, as a sentence; else nothing."""
        sizes = {name: abs(value) for name, value in settings.items()}
        if self.setting in GENERATOR:  # its voltage is the peak of the sine
            sizes["voltage"] = sizes.get("offset", 0) + sizes.get("amplitude", 0) / 2
        for name, limit in self.limits.items():
            if sizes.get(name, 0) > limit * (1 + 1e-12):
                unit = SETTING_UNITS.get(name, self.unit)
                return _(
                    "{setting} would reach {value}, beyond its limit of {limit}.",
                    setting=name,
                    value=write_number(sizes[name], 9, unit, prefix=True),
                    limit=write_number(limit, 9, unit, prefix=True),
                )
        return ""


@dataclass(frozen=True)
class FitWish:
    x: str
    y: str
    equation: str
    start: Mapping[str, str]
    reference: Mapping[str, str]
    section: Section = field(repr=False, compare=False)


def read_sweep(section: Section, by_hand: bool) -> Sweep:
    """A person can set anything that has a unit, such as a distance."""
    section.allow(
        *("source", "name", "set", "channel", *_SPAN_KEYS, "values", "settle", "count"),
        *("fixed", "limits", "unit", "accuracy"),
    )
    section.require("set")
    setting = printable(section.text("set").strip().lower())
    with section.at("unit"):
        own = parse_unit(section.text("unit")).symbol
    if setting not in SETTING_UNITS and not (by_hand and "unit" in section):
        problem = _("{text} is unknown here.", text=quote(setting))
        advice = _("Give its unit too.") if by_hand else suggest(setting, SETTING_UNITS)
        raise section.error("set", f"{problem} {advice}")
    unit = SETTING_UNITS.get(setting, own)
    if own and own != unit:
        problem = _("{setting} is in {unit}. Leave the unit out.", setting=setting, unit=unit)
        raise section.error("unit", problem)
    family = next((names for names in (SUPPLY, GENERATOR) if setting in names), None)
    units = {**SETTING_UNITS, setting: unit}
    fixed, limits = section.section("fixed"), section.section("limits")
    fixed.allow(*(name for name in family or SETTING_UNITS if name != setting))
    limits.allow(*dict.fromkeys((*(family or units), "voltage")))
    most = {name: limits.positive(name, units[name]) or 0.0 for name in limits.data}
    held = {name: fixed.number(name, units[name]) or 0.0 for name in fixed.data}
    settle = section.number("settle", "s", low=0)
    if settle and settle > MAX_SETTLE:
        raise section.error("settle", _("The settling time is one day at most."))
    sweep = Sweep(
        source=section.text("source"),
        name=section.text("name", _NAMES.get(setting, setting)),
        setting=setting,
        unit=unit,
        channel=section.integer("channel", 1, 8) or 1,
        values=_values(section, unit),
        settle=(0.0 if by_hand else 0.5) if settle is None else settle,
        count=section.integer("count", 1, MAX_PER_POINT) or 5,
        fixed=held if by_hand else _complete(fixed, setting, held, most),
        limits=most,
        section=section,
    )
    for value in sweep.values:
        if excess := sweep.excess(sweep.settings(value)):
            raise section.error("limits", f"{excess} {_('Change the sweep, or the limit.')}")
    return sweep


def _complete(
    section: Section, setting: str, held: Mapping[str, float], most: Mapping[str, float]
) -> dict[str, float]:
    """Every other setting, so that none is left as the last user had it."""
    known = {**most, **held} if setting in SUPPLY else {"offset": 0.0, **held}
    others = [name for name in (SUPPLY if setting in SUPPLY else GENERATOR) if name != setting]
    for name in others:
        if name not in known:
            problem = _("This key is missing. Without it, the source would keep any earlier value.")
            raise section.error(name, problem)
    return {name: known[name] for name in others}


def _values(section: Section, unit: str) -> tuple[float, ...]:
    if "values" in section:
        if any(key in section for key in _SPAN_KEYS):
            raise section.error("values", _("Give either values, or from, to and points."))
        values = section.numbers("values", unit)
        if not 2 <= len(values) <= MAX_POINTS:
            raise section.error("values", _("List from 2 to {most} values.", most=MAX_POINTS))
        return values
    section.require("from", "to", "points")
    first, last = (section.number(key, unit) or 0.0 for key in ("from", "to"))
    steps = (section.integer("points", 2, MAX_POINTS) or 2) - 1
    if first == last:
        raise section.error("to", _("The two ends of a sweep must differ."))
    if section.choice("spacing", ("linear", "log"), "linear") == "linear":
        between = [(first * (steps - i) + last * i) / steps for i in range(1, steps)]
    elif min(first, last) > 0:
        between = [first * (last / first) ** (i / steps) for i in range(1, steps)]
    else:
        raise section.error("spacing", _("A logarithmic sweep needs both ends above zero."))
    if not all(map(math.isfinite, between)):
        raise section.error("to", _("This sweep is too wide. Bring its ends closer."))
    # Four figures more than a step needs: nobody can dial 215.443469 Hz.
    figures = min(12, 4 + math.ceil(math.log10(steps * max(abs(first / (last - first)), 1))))
    return (first, *(float(f"{value:.{figures}g}") for value in between), last)


def read_fit(section: Section) -> FitWish:
    section.allow("x", "y", "equation", "start", "reference")
    section.require("y")
    start, reference = (
        {name: _amount(name, value) for name, value in section.section(key).data.items()}
        for key in ("start", "reference")
    )
    x, y, equation = (section.text(key) for key in ("x", "y", "equation"))
    return FitWish(x, y, equation, start, reference, section)


def _amount(name: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(_("Give {name} as a number, or as text with its unit.", name=quote(name)))
    return str(value)
