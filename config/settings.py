"""What a source can be set to."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal

from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.reading import SETTING_UNITS
from ..vocabulary.writing import write_number
from .section import Section

KIND_SETTINGS = {
    "supply": ("voltage", "current"),
    "generator": ("frequency", "amplitude", "offset"),
}
FLOAT_DIGITS = 12  # beyond them, 0.1 + 0.2 is not 0.3


@dataclass(frozen=True)
class Span:
    """The bounds and the programming step of one setting, in its base unit."""

    low: float
    high: float
    step: float
    digits: int = FLOAT_DIGITS  # the most significant figures that the instrument keeps
    highs: tuple[float, ...] = ()  # of each channel, where they differ

    def holds(self, value: float) -> bool:
        return self.low <= float(_decimal(value)) <= self.high

    def step_at(self, value: float) -> float:
        return float(self._step(_decimal(value)))

    def rounded(self, value: float) -> float:
        """To a step, towards zero, so that rounding never crosses a limit."""
        exact = _decimal(value)
        step = self._step(exact)
        return float((exact / step).to_integral_value(ROUND_DOWN) * step) + 0.0

    def _step(self, value: Decimal) -> Decimal:
        last_figure = Decimal(10) ** (value.adjusted() - self.digits + 1) if value else Decimal(0)
        return max(_decimal(self.step), last_figure)


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.{FLOAT_DIGITS}g}")


def fit_settings(
    model: str, channel: int, spans: Mapping[str, Span], settings: Mapping[str, float]
) -> dict[str, float]:
    taken = {}
    for name, value in settings.items():
        span, unit = spans[name], SETTING_UNITS[name]
        if not (span.holds(value) and span.holds(span.rounded(value))):
            raise InputError(
                _(
                    "The {model} cannot set {name} to {value} on channel {channel}. Choose "
                    "from {low} to {high}.",
                    model=model,
                    name=name,
                    value=_amount(value, unit),
                    channel=channel,
                    low=_amount(span.low, unit),
                    high=_amount(span.high, unit),
                )
            )
        taken[name] = span.rounded(value)
    peak = abs(taken.get("offset", 0)) + taken.get("amplitude", 0) / 2
    if "amplitude" in spans and float(_decimal(peak)) > (most := spans["amplitude"].high / 2):
        raise InputError(
            _(
                "The peaks of the {model} cannot pass {peak}. Lower the amplitude or the offset.",
                model=model,
                peak="±" + _amount(most, "V"),
            )
        )
    return taken


def _amount(value: float, unit: str) -> str:
    return write_number(value, 9, unit, prefix=True) if math.isfinite(value) else str(value)


def read_settings(file: Section, kind: str, channels: int) -> dict[str, Span]:
    settings, names = file.section("settings"), KIND_SETTINGS.get(kind, ())
    if not names and "settings" in file:
        raise file.error("settings", _("Only a supply or a generator has settings. Leave it out."))
    settings.allow(*names)
    settings.require(*names)
    return {name: _span(settings.section(name), SETTING_UNITS[name], channels) for name in names}


def _span(section: Section, unit: str, channels: int) -> Span:
    section.allow("low", "high", "step", "digits")
    section.require("high", "step")
    low, highs = section.number("low", unit) or 0.0, section.numbers("high", unit)
    if len(highs) not in (1, channels) or min(highs) <= low:
        raise section.error("high", _("Give one value above low, or one for each channel."))
    return Span(
        low,
        max(highs),
        section.positive("step", unit) or 1.0,
        section.integer("digits", 1, FLOAT_DIGITS) or FLOAT_DIGITS,
        highs if len(highs) > 1 else (),
    )
