"""Instrument models in words: what they measure, how well, and how to connect them."""

from collections.abc import Iterator, Sequence

from ...config.accuracy_tables import AccuracyRow, AccuracyTable
from ...config.adders import footnote_reason
from ...config.model import Model
from ...config.settings import FLOAT_DIGITS
from ...vocabulary.accuracy import Accuracy
from ...vocabulary.language import N_, _
from ...vocabulary.reading import FUNCTION_UNITS, SETTING_FUNCTIONS, SETTING_UNITS
from ...vocabulary.writing import write_number, write_percent
from ..records.model import connection, example, function_status, is_serial
from .accuracy import INTERVALS, STATUSES
from .blocks import Block, Prose, Section, Sheet, Table

_KINDS = {
    "multimeter": N_("multimeter"),
    "oscilloscope": N_("oscilloscope"),
    "supply": N_("power supply"),
    "generator": N_("generator"),
}
_EVIDENCE = {
    "captured": N_("Its protocol is known from captures of a real instrument."),
    "documented": N_("Its protocol is known from manuals and public drivers."),
    "inferred": N_("Its protocol is inferred from related models."),
}


def verified_functions(model: Model) -> list[str]:
    """Those whose every table was seen in a source."""
    doubtful = {name for table in model.tables if not table.verified for name in table.functions}
    return [name for name in _tabled(model) if name not in doubtful]


def unverified_functions(model: Model) -> list[str]:
    return [name for name in _tabled(model) if name not in verified_functions(model)]


def _tabled(model: Model) -> list[str]:
    return [name for name in model.functions if function_status(model, name) != "missing"]


def list_models(models: Sequence[Model]) -> Sheet:
    sections = []
    titles = (_("Meters"), _("Oscilloscopes"), _("Power supplies"), _("Generators"))
    for kind, title in zip(_KINDS, titles, strict=True):
        rows = tuple((one.id, one.name, _coverage(one)) for one in models if one.kind == kind)
        if rows:
            table = Table((_("Model"), _("Name"), _("Accuracy")), rows)
            sections.append(Section(title, (table,)))
    return Sheet(_("Instrument models"), "mesurage instruments MODEL", (), tuple(sections))


def _coverage(model: Model) -> str:
    verified = verified_functions(model)
    if not verified:
        return _("unverified") if model.tables else _("yours to give")
    return _("sourced") if len(verified) == len(model.functions) else _("partly sourced")


def describe_model(model: Model) -> Sheet:
    sections = [
        Section(_("Connection"), tuple(map(Prose, filter(None, _connection(model))))),
        Section(_("Settings"), tuple(map(Prose, _settings(model))))
        if model.is_source
        else Section(_("Functions and ranges"), tuple(map(Prose, _functions(model)))),
        *(_table(model, table) for table in model.tables),
    ]
    return Sheet(model.name, f"{model.id}, {_(_KINDS[model.kind])}", (), tuple(sections))


def _connection(model: Model) -> Iterator[str]:
    wiring = model.wiring
    if wiring.interfaces:
        yield _("Interfaces: {names}", names=", ".join(wiring.interfaces).upper())
    if is_serial(model):
        lines = f"{wiring.framing}, DTR = {wiring.dtr:d}, RTS = {wiring.rts:d}"
        yield _("Serial port: {baud} baud, {settings}", baud=wiring.baud, settings=lines)
    if wiring.port:
        yield _("Network port: {port}", port=wiring.port)
    yield connection(model)
    if model.evidence:
        yield f"{_(_EVIDENCE[model.evidence])} {_('No driver has met real hardware.')}"
    yield example(model)


def _functions(model: Model) -> Iterator[str]:
    for name, function in model.functions.items():
        ranges = "; ".join(_amount(span, FUNCTION_UNITS[name]) for span in function.ranges)
        yield f"{name:7}{ranges or FUNCTION_UNITS[name]}"
    if model.nplc:
        yield f"{'NPLC':7}{'; '.join(map(write_number, model.nplc))}"
    if missing := [name for name in model.functions if name not in _tabled(model)]:
        yield _("No accuracy is known for {names}: give --accuracy.", names=", ".join(missing))


def labels(model: Model, functions: Sequence[str]) -> list[str]:
    """A source's accuracy is shown under the names of its settings."""
    settings = {SETTING_FUNCTIONS[name]: name for name in model.settings}
    return [settings.get(function, function) for function in functions]


def _settings(model: Model) -> Iterator[str]:
    for name, span in model.settings.items():
        unit = SETTING_UNITS[name]
        highs = " / ".join(_amount(high, unit) for high in span.highs or (span.high,))
        step = _("in steps of {step}", step=_amount(span.step, unit))
        if span.digits < FLOAT_DIGITS:
            step += ", " + _("to {count} significant figures", count=span.digits)
        yield f"{name:11}{_amount(span.low, unit)} … {highs}, {step}"
    yield _("Channels: {count}", count=model.channels)
    if missing := [name for name in model.functions if name not in _tabled(model)]:
        yield _("No accuracy is known for {names}.", names=", ".join(labels(model, missing)))


def _table(model: Model, table: AccuracyTable) -> Section:
    unit = FUNCTION_UNITS[table.functions[0]]
    if model.kind == "oscilloscope" and unit != "V":
        unit = "s"
    header = (_("Range"), _("Frequency"), _("Accuracy"), _("Per °C outside"))
    rows = [_cells(row, unit) for row in table.rows]
    used = [i for i in range(len(header)) if any(cells[i] for cells in rows)]
    blocks: list[Block] = [
        Table(tuple(header[i] for i in used), tuple(tuple(row[i] for i in used) for row in rows)),
        *map(Prose, _notes(table, unit)),
    ]
    title = [
        *labels(model, table.functions),
        *([_(INTERVALS[table.interval])] if table.interval else []),
    ]
    if table.ambient:
        title.append(_span(table.ambient, "°C"))
    return Section(", ".join(title), tuple(blocks))


def _cells(row: AccuracyRow, unit: str) -> tuple[str, ...]:
    span = _amount(row.range, unit) if row.range else ""
    if row.below_range:
        span = f"< {_amount(row.below_range, unit)}"
    terms = [_terms(row.accuracy, unit)]
    if row.of_offset:
        terms.append(_("{percent} of offset", percent=write_percent(row.of_offset, 6)))
    if row.samples:
        terms.append(_("{count} × sample interval", count=write_number(row.samples)))
    if row.of_excess:
        percent, value = write_percent(row.of_excess, 6), _amount(row.above, unit)
        terms.append(_("{percent} of the part above {value}", percent=percent, value=value))
    band = _span(row.band_hz, "Hz") if row.band_hz else ""
    return span, band, " + ".join(terms), _terms(row.per_degree or Accuracy(), unit)


def _terms(accuracy: Accuracy, unit: str) -> str:
    """As --accuracy reads it."""
    terms = (
        accuracy.of_reading and _("{percent} rdg", percent=write_percent(accuracy.of_reading, 6)),
        accuracy.of_range and _("{percent} range", percent=write_percent(accuracy.of_range, 6)),
        accuracy.digits and f"{write_number(accuracy.digits)} dgt",
        accuracy.absolute and _amount(accuracy.absolute, unit),
    )
    return " + ".join(term for term in terms if isinstance(term, str))


def _notes(table: AccuracyTable, unit: str) -> Iterator[str]:
    for note in table.footnotes:
        line = _terms(note.accuracy, unit) + (f" ({_('unverified')})" if note.recalled else "")
        yield _("Added {reason}: {line}", reason=footnote_reason(note), line=line)
    if table.typical:
        yield _("These figures are typical, not warranted.")
    if table.conditions:
        yield _("Conditions: {text}", text=table.conditions)
    yield _("Origin ({status}): {origin}", status=_(STATUSES[table.status]), origin=table.origin)
    if table.seen_in:
        yield _("Seen in: {text}", text=table.seen_in)


def _span(bounds: Sequence[float], unit: str) -> str:
    return " – ".join(write_number(x, 6, unit, prefix=unit == "Hz") for x in bounds)


def _amount(value: float, unit: str) -> str:
    return write_number(value, 6, unit, prefix=True)
