"""The accuracy tables of an instrument file."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..vocabulary.accuracy import Accuracy
from ..vocabulary.errors import quote, suggest
from ..vocabulary.language import _
from .section import Section

# From the surest to the least sure. The last three were seen in no source.
STATUSES = ("cross-checked", "sourced", "second-hand", "derived", "recalled", "unverified")
INTERVAL_DAYS = {"24h": 1, "90d": 90, "1y": 365, "2y": 730}


@dataclass(frozen=True)
class AccuracyRow:
    accuracy: Accuracy
    range: float | None  # the one range that it applies to; None for every range
    below_range: float | None  # a scope's row applies below this screen height, at the 1× probe
    least_range: float  # a scope magnifies below this height, so its errors stop shrinking
    of_offset: float  # the fraction of a scope's offset that is added
    samples: float  # how many of a scope's sample intervals are added
    above: float  # the reading beyond which a further fraction of the excess is added
    of_excess: float
    band_hz: tuple[float, ...]  # the lowest and highest signal frequency; empty for DC
    per_degree: Accuracy | None  # added for each °C outside the table's temperatures


@dataclass(frozen=True)
class AccuracyTable:
    functions: tuple[str, ...]
    status: str
    origin: str
    interval: str  # since calibration; empty where the maker gives none
    ambient: tuple[float, ...]  # the lowest and highest temperature, in °C
    least_nplc: float | None  # the shortest integration that the figures hold for
    two_wire_ohms: float  # added to a two-wire resistance, whose leads are not nulled
    conditions: str
    rows: tuple[AccuracyRow, ...]

    @property
    def verified(self) -> bool:
        return self.status in STATUSES[:3]


def read_table(table: Section, functions: Iterable[str]) -> AccuracyTable:
    table.allow(
        *("functions", "status", "origin", "interval", "ambient_c", "least_nplc", "conditions"),
        *("two_wire_ohms", "rows"),
    )
    table.require("functions", "origin", "rows")
    for name in table.texts("functions"):
        if name not in functions:
            problem = _("{text} is unknown here.", text=quote(name))
            raise table.error("functions", f"{problem} {suggest(name, functions)}")
    return AccuracyTable(
        functions=table.texts("functions"),
        status=table.choice("status", STATUSES, "unverified"),
        origin=table.text("origin"),
        interval=table.choice("interval", INTERVAL_DAYS),
        ambient=_bounds(table, "ambient_c"),
        least_nplc=table.positive("least_nplc"),
        two_wire_ohms=table.positive("two_wire_ohms") or 0.0,
        conditions=table.text("conditions"),
        rows=tuple(_row(row) for row in table.rows("rows")),
    )


def _row(row: Section) -> AccuracyRow:
    row.allow(
        *("range", "below_range", "least_range", "band_hz", "pct_reading", "pct_range", "digits"),
        *("absolute", "pct_offset", "samples", "tc_reading", "tc_range", "above", "pct_above"),
    )

    def term(key: str, divisor: float = 1.0) -> float:
        return (row.number(key, low=0) or 0.0) / divisor

    accuracy = Accuracy(
        term("pct_reading", 100), term("pct_range", 100), term("digits"), term("absolute")
    )
    if accuracy == Accuracy():
        raise row.error("", _("Give at least one of pct_reading, pct_range, digits or absolute."))
    per_degree = Accuracy(term("tc_reading", 100), term("tc_range", 100))
    return AccuracyRow(
        accuracy=accuracy,
        range=row.positive("range"),
        below_range=row.positive("below_range"),
        least_range=term("least_range"),
        of_offset=term("pct_offset", 100),
        samples=term("samples"),
        above=term("above"),
        of_excess=term("pct_above", 100),
        band_hz=_bounds(row, "band_hz"),
        per_degree=None if per_degree == Accuracy() else per_degree,
    )


def _bounds(section: Section, key: str) -> tuple[float, ...]:
    bounds = section.numbers(key)
    if bounds and (len(bounds) != 2 or bounds[0] >= bounds[1]):
        raise section.error(key, _("Give the lower then the upper bound, as in [18, 28]."))
    return bounds
