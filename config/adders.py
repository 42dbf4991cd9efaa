"""What a data sheet adds to a row outside its reference conditions, and where it says nothing."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..vocabulary.accuracy import Accuracy, Adder
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.reading import FUNCTION_UNITS, Scale
from ..vocabulary.writing import write_number, write_percent
from .accuracy_tables import AccuracyRow, AccuracyTable, Footnote

_USUAL_AMBIENT = (18.0, 28.0)


@dataclass(frozen=True)
class Use:
    """A row of a model's table, and the readings that it is applied to."""

    model: str
    table: AccuracyTable
    row: AccuracyRow
    function: str
    scale: Scale
    reading: float  # its size
    frequencies: tuple[float, ...]  # the one given, or the usual ones
    ambient: float | None

    def amount(self, value: float) -> str:
        return write_number(value, 5, FUNCTION_UNITS[self.function], prefix=True)


def adders_and_doubts(use: Use) -> tuple[list[Adder], list[Notice]]:
    found = [*_inputs(use), *_footnotes(use), *_integration(use), *_temperature(use)]
    found += _coarse_step(use)
    return (
        [one for one in found if isinstance(one, Adder)],
        [one for one in found if isinstance(one, Notice)],
    )


def footnote_reason(note: Footnote) -> str:
    """When it applies, in words."""
    bounds = []
    if note.below_share:
        bounds.append(_("below {percent} of range", percent=write_percent(note.below_share)))
    if note.below_hz:
        bounds.append(_("below {value}", value=write_number(note.below_hz, 5, "Hz", prefix=True)))
    if note.above_hz:
        bounds.append(_("above {value}", value=write_number(note.above_hz, 5, "Hz", prefix=True)))
    if note.nplc:
        bounds.append(_("at {nplc} NPLC or less", nplc=write_number(note.nplc)))
    return ", ".join(bounds) or _("on this range")


def _doubt(message: str) -> Notice:
    return Notice("accuracy-conditions", message)


def _inputs(use: Use) -> Iterator[Adder | Notice]:
    table, row = use.table, use.row
    if use.function == "ohm" and table.two_wire_ohms:
        yield Adder(_("for two wires without a null"), Accuracy(absolute=table.two_wire_ohms))
    elif use.function == "ohm" and "ohm4" in table.functions:
        yield _doubt(
            _(
                "The accuracy of the {model} leaves out the resistance of two-wire leads. "
                "For a low resistance, use ohm4.",
                model=use.model,
            )
        )
    if row.of_excess and use.reading > row.above:
        reason = _(
            "for the part above {value} ({percent} of it)",
            value=use.amount(row.above),
            percent=write_percent(row.of_excess, 6),
        )
        yield Adder(reason, Accuracy(absolute=row.of_excess * (use.reading - row.above)))
    least = max(table.least_input, table.least_share * (use.scale.range or 0.0))
    if use.reading < least * (1 - 1e-9):
        yield _doubt(
            _(
                "The maker of the {model} states no accuracy below {least} on this range, so the "
                "true limit may be wider. Use a lower range if there is one.",
                model=use.model,
                least=use.amount(least),
            )
        )
    if table.typical:
        yield _doubt(
            _("On this range, the accuracy of the {model} is only typical.", model=use.model)
        )


def _coarse_step(use: Use) -> Iterator[Adder]:
    """A short integration can widen the step beyond the limit, which then cannot include it."""
    stated, (span, step) = use.row.accuracy, use.scale[:2]
    if not (use.scale.nplc and span and step) or stated.digits:
        return
    if stated.limit(use.reading, span, step) < step:
        yield Adder(_("for a display step wider than that limit"), Accuracy(digits=0.5))


def _met(note: Footnote, use: Use) -> bool:
    span = use.scale.range or 0.0
    return (
        (not note.below_share or use.reading < note.below_share * span)
        and (not note.below_hz or min(use.frequencies) < note.below_hz)
        and (not note.above_hz or max(use.frequencies) > note.above_hz)
    )


def _applied(note: Footnote, use: Use) -> Iterator[Adder | Notice]:
    yield Adder(footnote_reason(note), note.accuracy)
    if note.recalled:
        yield _doubt(
            _(
                "What is added to the accuracy of the {model} {reason} is unverified. Check it "
                "against the manual.",
                model=use.model,
                reason=footnote_reason(note),
            )
        )


def _footnotes(use: Use) -> Iterator[Adder | Notice]:
    for note in use.table.footnotes:
        if not note.nplc and _met(note, use):
            yield from _applied(note, use)


def _integration(use: Use) -> Iterator[Adder | Notice]:
    used, least = use.scale.nplc, use.table.least_nplc
    if not used:
        return
    notes = {n.nplc: n for n in use.table.footnotes if n.nplc and _met(n, use)}
    closest = min((nplc for nplc in notes if used <= nplc), default=None)
    if closest:
        yield from _applied(notes[closest], use)
    if least and used < least and (not closest or used < min(notes)):
        yield _doubt(
            _(
                "The accuracy of the {model} holds from {least} NPLC. At {used} NPLC the true "
                "limit is wider: integrate for longer.",
                model=use.model,
                least=write_number(least),
                used=write_number(used),
            )
        )


def _temperature(use: Use) -> Iterator[Adder | Notice]:
    low, high = use.table.ambient or _USUAL_AMBIENT
    if use.ambient is None or low <= use.ambient <= high:
        return
    degrees, each = max(low - use.ambient, use.ambient - high), use.row.per_degree
    if each and use.table.ambient:
        reason = _(
            "for {degrees} outside {low} to {high}",
            degrees=write_number(degrees, 4, "°C"),
            low=write_number(low),
            high=write_number(high, 4, "°C"),
        )
        yield Adder(reason, Accuracy(each.of_reading * degrees, each.of_range * degrees))
    else:
        yield _doubt(
            _(
                "The catalogue has no temperature coefficient for the {model}: at {ambient}, the "
                "true limit may be wider. Work from {low} to {high}, or give --accuracy.",
                model=use.model,
                ambient=write_number(use.ambient, 4, "°C"),
                low=write_number(low),
                high=write_number(high, 4, "°C"),
            )
        )
