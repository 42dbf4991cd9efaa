"""The keys that say how an instrument was calibrated and used."""

from datetime import date, datetime

from ..vocabulary.language import _
from .accuracy_tables import INTERVAL_DAYS
from .section import Section
from .specification import Conditions

_AMBIENT = (-40, 70)  # °C; anything beyond is a slip of unit


def read_conditions(instrument: Section, quantity: Section) -> Conditions:
    ambient = instrument.number("ambient", "°C")
    if ambient is not None and not _AMBIENT[0] <= ambient <= _AMBIENT[1]:
        problem = _(
            "Give the room's temperature in °C, from {low} to {high}.",
            low=_AMBIENT[0],
            high=_AMBIENT[1],
        )
        raise instrument.error("ambient", problem)
    return Conditions(
        interval=instrument.choice("calibration", INTERVAL_DAYS) or None,
        frequency=quantity.positive("frequency", "Hz"),
        calibrated=_date(instrument, "calibrated"),
        ambient=ambient,
    )


def _date(section: Section, key: str) -> date | None:
    if key not in section:
        return None
    try:
        # A TOML date prints as ISO text.
        return datetime.fromisoformat(str(section.data[key]).strip()).date()
    except ValueError as error:
        problem = _("Write the date of calibration as year-month-day, as in 2025-03-14.")
        raise section.error(key, problem) from error
