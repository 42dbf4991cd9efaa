"""Which accuracy applies to a reading, and what the user should know about it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from ..vocabulary.accuracy import Accuracy, Specification
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.reading import FUNCTION_UNITS, Scale
from ..vocabulary.writing import write_number
from .accuracy_tables import INTERVAL_DAYS, AccuracyRow, AccuracyTable
from .adders import Use, adders_and_doubts
from .model import Model

_USUAL_HZ = (50.0, 1000.0)
_YEAR = INTERVAL_DAYS["1y"]

Found = list[tuple[AccuracyTable, AccuracyRow]]


@dataclass(frozen=True)
class Conditions:
    """What the user says of the instrument and its use."""

    interval: str | None = None  # None: from the date of calibration, or else one year
    frequency: float | None = None  # of an AC signal
    calibrated: date | None = None
    on: date | None = None  # the day of the readings, never today: a stored result must not change
    ambient: float | None = None  # °C

    @property
    def age(self) -> int | None:
        """Days since calibration."""
        return (self.on - self.calibrated).days if self.on and self.calibrated else None


def specify(
    model: Model, function: str, scale: Scale, reading: float, conditions: Conditions
) -> Specification:
    """The catalogue's accuracy for readings of about this size on this scale."""
    found = _for_age(_rows(model, function, scale), conditions)
    given = _frequency(function, abs(reading), conditions)
    frequencies = (given,) if given else _USUAL_HZ
    in_band = [pair for pair in found if any(_within(hz, pair[1]) for hz in frequencies)]
    if not in_band:
        return display_only(_no_row(model, function, scale, given if found else None))
    table, row = in_band[0]
    if row.band_hz:  # on the edge of two bands, or not knowing which, take the wider limit
        table, row = max(
            in_band,
            key=lambda pair: pair[1].accuracy.limit(
                reading, scale.range or 1, scale.resolution or 1e-99
            ),
        )
    on_screen = model.kind == "oscilloscope"
    stated = _on_screen(row, function, scale, reading) if on_screen else row.accuracy
    adders, doubts = adders_and_doubts(
        Use(model.name, table, row, function, scale, abs(reading), frequencies, conditions.ambient)
    )
    accuracy = sum((adder.accuracy for adder in adders), stated)
    if (accuracy.digits and not scale.resolution) or (accuracy.of_range and not scale.range):
        return display_only(_no_row(model, function, scale, None))
    band = [_assumed_band(row)] if row.band_hz and not given else []
    notices = (*band, *_unverified(model, table), *_overdue(model, table, conditions), *doubts)
    return Specification(
        accuracy,
        table.status,
        table.origin,
        table.conditions,
        notices,
        seen_in=table.seen_in,
        interval=table.interval,
        row=stated if adders else None,
        adders=tuple(adders),
    )


def display_only(reason: str) -> Specification:
    advice = _(
        "Only the display's step counts, so THIS UNCERTAINTY IS A LOWER BOUND. Give the accuracy "
        'from the manual, as in --accuracy "0.5% + 2 digits" (accuracy in a bench file).'
    )
    notice = Notice("accuracy-missing", f"{reason} {advice}")
    return Specification(Accuracy(digits=0.5), "missing", notices=(notice,))


def _rows(model: Model, function: str, scale: Scale) -> Found:
    if model.kind == "oscilloscope" and not scale.range:
        return []
    height = (scale.range or 0.0) / (scale.probe or 1.0)
    return [
        (table, row)
        for table in model.tables
        if function in table.functions
        for row in table.rows
        if (row.range is None or math.isclose(row.range, scale.range or 0.0, rel_tol=1e-6))
        and (row.below_range is None or height < row.below_range * (1 - 1e-9))
        and (scale.range or not row.accuracy.of_range)
    ]


def _for_age(found: Found, conditions: Conditions) -> Found:
    """A limit that holds for a year also holds for 90 days, where the maker gives no better one."""
    known, age = {_days(table) for table, _row in found}, conditions.age
    needed: float = INTERVAL_DAYS[conditions.interval] if conditions.interval else _YEAR
    if age is not None and age >= 0:
        # The 24-hour limits leave out the calibration's own error: a date never selects them.
        least = needed if conditions.interval else INTERVAL_DAYS["90d"]
        needed = max(least, min(age, max(known, default=0)))
    nearest = min((days for days in known if days >= needed), default=None)
    return [(table, row) for table, row in found if _days(table) == nearest]


def _frequency(function: str, reading: float, conditions: Conditions) -> float | None:
    if function == "period":
        return 1 / reading if reading else None
    return reading if function == "freq" else conditions.frequency


def _days(table: AccuracyTable) -> float:
    return INTERVAL_DAYS.get(table.interval, math.inf)


def _within(hz: float, row: AccuracyRow) -> bool:
    return not row.band_hz or row.band_hz[0] <= hz <= row.band_hz[1]


def _on_screen(row: AccuracyRow, function: str, scale: Scale, reading: float) -> Accuracy:
    """A scope's limits, which follow its V/div or s/div, in the unit of the reading."""
    stated, screen, probe = row.accuracy, scale.range or 0.0, scale.probe or 1.0
    if FUNCTION_UNITS[function] == "V":
        magnified = stated.of_range * max(0.0, row.least_range * probe - screen)
        offset = row.of_offset * abs(scale.offset or 0.0)
        return replace(stated, absolute=stated.absolute * probe + offset + magnified)
    seconds = stated.absolute + stated.of_range * screen + row.samples * (scale.resolution or 0.0)
    if function in ("phase", "delay"):  # a data sheet's limit is for steep edges
        seconds = max(seconds, scale.resolution or 0.0)
    if function == "phase":
        # A ratio of two intervals: the timebase cancels, and each interval has its own limit.
        return Accuracy(absolute=seconds / (scale.period or screen) * (360 + abs(reading)))
    return Accuracy(stated.of_reading, absolute=seconds * (reading**2 if function == "freq" else 1))


def _unverified(model: Model, table: AccuracyTable) -> Iterator[Notice]:
    if table.status == "derived":
        message = _(
            "The accuracy of the {model} for this function is derived from its other limits, "
            "and unverified. To use another, give it with --accuracy.",
            model=model.name,
        )
        yield Notice("accuracy-unverified", message)
    elif not table.verified:
        message = _(
            "The catalogue's accuracy for the {model} is unverified. Check it against the "
            "manual, and give it with --accuracy (accuracy in a bench file).",
            model=model.name,
        )
        yield Notice("accuracy-unverified", message)


def _overdue(model: Model, table: AccuracyTable, conditions: Conditions) -> Iterator[Notice]:
    age, covered = conditions.age, INTERVAL_DAYS.get(table.interval, _YEAR)
    if age is None:
        return
    if age < 0:
        message = _(
            "The calibration date of the {model}, {date}, is after the readings, and was not "
            "used. Check it.",
            model=model.name,
            date=conditions.calibrated,
        )
        yield Notice("calibration-date", message)
    elif age > covered:
        message = _(
            "The {model} was calibrated {age} days before the readings, and its accuracy is "
            "counted on for {covered}: the true limit may be wider. Have it calibrated.",
            model=model.name,
            age=age,
            covered=covered,
        )
        yield Notice("calibration-overdue", message)
    elif conditions.interval and age > INTERVAL_DAYS[conditions.interval]:
        message = _(
            "The {model} was calibrated {age} days before the readings, beyond the interval "
            "given: the limits of a longer one were used.",
            model=model.name,
            age=age,
        )
        yield Notice("calibration-overdue", message)


def _assumed_band(row: AccuracyRow) -> Notice:
    low, high = (write_number(hz, 5, "Hz", prefix=True) for hz in row.band_hz)
    message = _(
        "AC accuracy depends on frequency: the signal was taken to be from {low} to {high}. "
        "Give its frequency with --frequency (frequency in a bench file).",
        low=low,
        high=high,
    )
    return Notice("accuracy-band-assumed", message)


def _no_row(model: Model, function: str, scale: Scale, hz: float | None) -> str:
    if scale.range and model.kind != "oscilloscope":
        function += f", {write_number(scale.range, 5, FUNCTION_UNITS[function], prefix=True)}"
    if hz:
        function += f", {write_number(hz, 5, 'Hz', prefix=True)}"
    return _(
        "The catalogue has no accuracy for the {model} ({function}) in these conditions.",
        model=model.name,
        function=function,
    )
