"""Which accuracy applies to a reading, and what the user should know about it."""

import math
from dataclasses import dataclass, replace

from ..vocabulary.accuracy import Accuracy, Specification
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.reading import FUNCTION_UNITS, Scale
from ..vocabulary.writing import write_number
from .accuracy_tables import INTERVAL_DAYS, AccuracyRow, AccuracyTable
from .model import Model

_USUAL_HZ = (50.0, 1000.0)


@dataclass(frozen=True)
class Conditions:
    """What the user says of the instrument and its use."""

    interval: str = "1y"
    frequency: float | None = None  # of an AC signal


def specify(
    model: Model, function: str, scale: Scale, reading: float, conditions: Conditions
) -> Specification:
    """The catalogue's accuracy for readings of about this size on this scale."""
    found = _rows(model, function, scale, conditions.interval)
    notices = []
    if any(row.band_hz for _table, row in found):
        given = reading if function == "freq" else conditions.frequency
        found = [
            (table, row)
            for table, row in found
            if any(_within(hz, row) for hz in ([given] if given else _USUAL_HZ))
        ]
        # On the edge of two bands, or not knowing which, take the wider limit.
        found.sort(key=lambda pair: -pair[1].accuracy.limit(reading, scale.range or 1, 1e-99))
        if found and not given:
            notices.append(_assumed_band(found[0][1]))
    if not found or (found[0][1].accuracy.digits and not scale.resolution):
        return display_only(_no_row(model, function, scale))
    table, row = found[0]
    if model.kind == "oscilloscope":
        accuracy = _on_screen(row, function, scale, reading)
    else:
        accuracy = _with_footnotes(table, row, function, reading)
    notices += _doubts(model, table, scale)
    return Specification(accuracy, table.status, table.origin, table.conditions, tuple(notices))


def display_only(reason: str) -> Specification:
    advice = _(
        "Only the display's step counts, so THIS UNCERTAINTY IS A LOWER BOUND. Give the accuracy "
        'from the manual, as in --accuracy "0.5% + 2 digits" (accuracy in a bench file).'
    )
    notice = Notice("accuracy-missing", f"{reason} {advice}")
    return Specification(Accuracy(digits=0.5), "missing", notices=(notice,))


def _rows(
    model: Model, function: str, scale: Scale, interval: str
) -> list[tuple[AccuracyTable, AccuracyRow]]:
    if model.kind == "oscilloscope" and not scale.range:
        return []
    height = (scale.range or 0.0) / (scale.probe or 1.0)
    found = [
        (table, row)
        for table in model.tables
        if function in table.functions and _days(table) >= INTERVAL_DAYS[interval]
        for row in table.rows
        if (row.range is None or math.isclose(row.range, scale.range or 0.0, rel_tol=1e-6))
        and (row.below_range is None or height < row.below_range * (1 - 1e-9))
        and (scale.range or not row.accuracy.of_range)
    ]
    # A limit that holds for a year also holds for 90 days, where the maker gives no better one.
    nearest = min((_days(table) for table, _row in found), default=0)
    return [(table, row) for table, row in found if _days(table) == nearest]


def _days(table: AccuracyTable) -> float:
    return INTERVAL_DAYS.get(table.interval, math.inf)


def _within(hz: float, row: AccuracyRow) -> bool:
    return not row.band_hz or row.band_hz[0] <= hz <= row.band_hz[1]


def _with_footnotes(
    table: AccuracyTable, row: AccuracyRow, function: str, reading: float
) -> Accuracy:
    """A meter's limit, with what its sheet adds for the leads and for a high input."""
    leads = table.two_wire_ohms if function == "ohm" else 0.0
    excess = row.of_excess * max(0.0, abs(reading) - row.above)
    return replace(row.accuracy, absolute=row.accuracy.absolute + leads + excess)


def _on_screen(row: AccuracyRow, function: str, scale: Scale, reading: float) -> Accuracy:
    """A scope's limits, which follow its V/div or s/div, in the unit of the reading."""
    stated, screen, probe = row.accuracy, scale.range or 0.0, scale.probe or 1.0
    if FUNCTION_UNITS[function] == "V":
        magnified = stated.of_range * max(0.0, row.least_range * probe - screen)
        offset = row.of_offset * abs(scale.offset or 0.0)
        return replace(stated, absolute=stated.absolute * probe + offset + magnified)
    seconds = stated.absolute + stated.of_range * screen + row.samples * (scale.resolution or 0.0)
    if function == "phase":
        # A ratio of two intervals: the timebase cancels, and each interval has its own limit.
        return Accuracy(absolute=seconds / (scale.period or screen) * (360 + abs(reading)))
    return Accuracy(stated.of_reading, absolute=seconds * (reading**2 if function == "freq" else 1))


def _doubts(model: Model, table: AccuracyTable, scale: Scale) -> list[Notice]:
    notices = []
    if not table.verified:
        message = (
            _(
                "The maker of the {model} states no accuracy for this function: it is derived "
                "from its other limits, and unverified. To use another, give it with --accuracy.",
                model=model.name,
            )
            if table.status == "derived"
            else _(
                "The catalogue's accuracy for the {model} is unverified. Check it against the "
                "manual, and give it with --accuracy (accuracy in a bench file).",
                model=model.name,
            )
        )
        notices.append(Notice("accuracy-unverified", message))
    if table.least_nplc and scale.nplc and scale.nplc < table.least_nplc:
        message = _(
            "The accuracy of the {model} holds from {least} NPLC. At {used} NPLC the true limit "
            "is wider: integrate for longer.",
            model=model.name,
            least=write_number(table.least_nplc),
            used=write_number(scale.nplc),
        )
        notices.append(Notice("accuracy-conditions", message))
    return notices


def _assumed_band(row: AccuracyRow) -> Notice:
    low, high = (write_number(hz, 5, "Hz", prefix=True) for hz in row.band_hz)
    message = _(
        "AC accuracy depends on frequency: the signal was taken to be from {low} to {high}. "
        "Give its frequency with --frequency (frequency in a bench file).",
        low=low,
        high=high,
    )
    return Notice("accuracy-band-assumed", message)


def _no_row(model: Model, function: str, scale: Scale) -> str:
    if scale.range and model.kind != "oscilloscope":
        function += f", {write_number(scale.range, 5, FUNCTION_UNITS[function], prefix=True)}"
    return _(
        "The catalogue has no accuracy for the {model} ({function}) in these conditions.",
        model=model.name,
        function=function,
    )
