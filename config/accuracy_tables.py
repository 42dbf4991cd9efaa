"""The accuracy tables of an instrument file."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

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
class Footnote:
    """What a sheet adds to every row of a table, when all the bounds given are met."""

    accuracy: Accuracy
    below_share: float | None  # of the range
    below_hz: float | None
    above_hz: float | None
    nplc: float | None  # this integration or a shorter one; only the closest such footnote counts
    recalled: bool  # seen in no source, in whole or in part


@dataclass(frozen=True)
class AccuracyTable:
    functions: tuple[str, ...]
    status: str
    origin: str  # the short name of the maker's document
    seen_in: str  # where it was read
    interval: str  # since calibration; empty where the maker gives none
    ambient: tuple[float, ...]  # the lowest and highest temperature, in °C
    least_nplc: float | None  # the shortest integration that the figures hold for
    two_wire_ohms: float  # added to a two-wire resistance, whose leads are not nulled
    least_share: float  # the smallest reading that the figures hold for, over the range
    least_input: float  # the same, in the unit of the reading
    typical: bool  # the maker does not warrant the figures
    conditions: str
    footnotes: tuple[Footnote, ...]
    rows: tuple[AccuracyRow, ...]

    @property
    def verified(self) -> bool:
        return self.status in STATUSES[:3]


def read_table(table: Section, functions: Iterable[str]) -> AccuracyTable:
    table.allow(
        *("functions", "status", "origin", "interval", "ambient_c", "least_nplc", "conditions"),
        *("two_wire_ohms", "rows", "seen_in", "least_pct_range", "least_input", "typical"),
        "footnotes",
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
        seen_in=table.text("seen_in"),
        interval=table.choice("interval", INTERVAL_DAYS),
        ambient=_bounds(table, "ambient_c"),
        least_nplc=table.positive("least_nplc"),
        two_wire_ohms=table.positive("two_wire_ohms") or 0.0,
        least_share=_term(table, "least_pct_range", 100),
        least_input=_term(table, "least_input"),
        typical=table.flag("typical"),
        conditions=table.text("conditions"),
        footnotes=tuple(_footnote(note) for note in table.rows("footnotes")),
        rows=tuple(_row(row) for row in table.rows("rows")),
    )


def _row(row: Section) -> AccuracyRow:
    row.allow(
        *("range", "below_range", "least_range", "band_hz", "pct_reading", "pct_range", "digits"),
        *("absolute", "pct_offset", "samples", "tc_reading", "tc_range", "above", "pct_above"),
    )
    term = partial(_term, row)
    per_degree = Accuracy(term("tc_reading", 100), term("tc_range", 100))
    return AccuracyRow(
        accuracy=_accuracy(row),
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


def _footnote(note: Section) -> Footnote:
    note.allow(
        *("pct_reading", "pct_range", "digits", "absolute"),
        *("below_pct_range", "below_hz", "above_hz", "nplc", "recalled"),
    )
    return Footnote(
        accuracy=_accuracy(note),
        below_share=_term(note, "below_pct_range", 100) or None,
        below_hz=note.positive("below_hz"),
        above_hz=note.positive("above_hz"),
        nplc=note.positive("nplc"),
        recalled=note.flag("recalled"),
    )


def _accuracy(row: Section) -> Accuracy:
    term = partial(_term, row)
    accuracy = Accuracy(
        term("pct_reading", 100), term("pct_range", 100), term("digits"), term("absolute")
    )
    if accuracy == Accuracy():
        raise row.error("", _("Give at least one of pct_reading, pct_range, digits or absolute."))
    return accuracy


def _term(section: Section, key: str, divisor: float = 1.0) -> float:
    return (section.number(key, low=0) or 0.0) / divisor


def _bounds(section: Section, key: str) -> tuple[float, ...]:
    bounds = section.numbers(key)
    if bounds and (len(bounds) != 2 or bounds[0] >= bounds[1]):
        raise section.error(key, _("Give the lower then the upper bound, as in [18, 28]."))
    return bounds
