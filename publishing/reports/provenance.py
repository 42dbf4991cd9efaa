"""What a result rests on: instruments, settings, accuracy rows, and what happened."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...acquisition.results import evaluate_parts, evaluate_run
from ...acquisition.store.exclusions import excluded
from ...acquisition.store.readings import series_of, to_datetime
from ...acquisition.store.runs import Run
from ...analysis.evaluation import Evaluation
from ...analysis.type_b import Limit
from ...vocabulary.accuracy import Accuracy, Specification
from ...vocabulary.language import _
from ...vocabulary.version import VERSION
from ...vocabulary.writing import Style, write_number
from ..feeds.status_text import STATES
from ..fit_results import FitResults
from ..results import Results
from ..working.accuracy import INTERVALS, STATUSES, accuracy_terms, range_name
from ..working.blocks import Prose
from ..working.figures import Figures
from .model import Block, Chapter, Facts, Section, TextTable

MOST_ROWS = 60
MOST_SPANS = 40

Row = tuple[str, ...]


def provenance(results: Results, run: Run | None) -> Chapter:
    before = (_instruments(run), _settings(run), _schedule(run)) if run else ()
    after = (_events(run), _exclusions(run)) if run else ()
    sections = (*before, _accuracies(results, run), *after, _program(results, run))
    return Chapter(_("Traceability"), tuple(section for section in sections if section.blocks))


def local_time(time: int) -> str:
    """With its offset, as a report is read elsewhere and later."""
    moment = to_datetime(time).astimezone()
    offset = f"{moment:%z}"
    zone = f"{offset[:3]}:{offset[3:5]}" if moment.utcoffset() else ""
    return f"{moment:%Y-%m-%d %H:%M:%S} UTC{zone}"


def _instruments(run: Run) -> Section:
    rows = []
    for name, (identity, model) in run.instruments.items():
        address = run.bench.instruments[name].address.typed
        shown = _("{title} (simulated)", title=address) if run.simulated else address
        rows.append((name, model.name, identity or "—", shown))
    return _listed(_("Instruments"), (_("Name"), _("Model"), _("Identity"), _("Address")), rows)


def _settings(run: Run) -> Section:
    bench = run.bench
    tables = {name: one.section.data for name, one in bench.measured.items()}
    tables |= {name: one.section.data for name, one in bench.derived.items()}
    tables |= {name: one.section.data for name, one in bench.typed.items()}
    own = bench.file.data.get("instruments", {})
    rows = [(name, _keys(keys, "address", "model")) for name, keys in own.items()]
    rows += [(name, _keys(keys, "simulation")) for name, keys in tables.items()]
    header = (_("Name"), _("Keys of the bench file"))
    return _listed(_("Settings"), header, [row for row in rows if row[1]])


def _keys(table: Mapping[str, Any], *omitted: str) -> str:
    return "; ".join(f"{key} = {_typed(v)}" for key, v in table.items() if key not in omitted)


def _typed(value: object) -> str:
    if isinstance(value, Mapping):
        return f"{{{_keys(value)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_typed, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _schedule(run: Run) -> Section:
    schedule = run.bench.schedule

    def seconds(amount: float | None) -> str:
        return write_number(amount, 9, "s") if amount else ""

    rows = (
        (_("Started"), local_time(run.started)),
        (_("Ended"), local_time(run.ended) if run.ended else ""),
        (_("State"), _(STATES[run.state])),
        (_("Count asked for"), str(schedule.count or "")),
        (_("Duration asked for"), seconds(schedule.duration)),
        (_("Period"), seconds(schedule.every)),
        (_("Readings in a group"), str(schedule.group or "")),
        (_("Warm-up"), seconds(schedule.warmup)),
        (_("Seed of the simulation"), "" if run.seed is None else str(run.seed)),
    )
    return Section(_("Schedule"), (Facts(tuple(row for row in rows if row[1])),))


def _accuracies(results: Results, run: Run | None) -> Section:
    evaluations = [result.evaluation for result in results]
    if run and run.bench.sweep:
        parts = evaluate_parts(run, rules=results.style.rules)
        evaluations = [one for part in parts for one in part.evaluations]
    elif run and isinstance(results, FitResults):  # parameters do not keep their points' rows
        evaluations = evaluate_run(run).evaluations
    found = list(_accuracy_rows(evaluations, results.style))
    # Origins are long and often shared, so they are notes under the table.
    origins = dict.fromkeys(origin for *_cells, origin in found if origin)
    notes = {origin: f"[{number}]" for number, origin in enumerate(origins, 1)}
    header = (_("Quantity"), _("Range"), _("Accuracy"), _("Status"), _("Origin"))
    cited = ((*cells, notes.get(origin, "—")) for *cells, origin in found)
    title, table = _listed(_("Accuracy rows"), header, cited)
    lines = [f"{mark} {text}" for text, mark in notes.items()]
    if lines and results.style.lang != "en":
        lines.insert(0, _("These notes quote the catalogue, which is not translated."))
    return Section(title, (*table, *map(Prose, lines)))


def _with_inputs(evaluations: Iterable[Evaluation]) -> Iterator[Evaluation]:
    for one in evaluations:
        if one.derivation:
            yield from _with_inputs(item.evaluation for item in one.derivation.inputs)
        yield one


def _accuracy_rows(evaluations: Iterable[Evaluation], style: Style) -> Iterator[Row]:
    """Each row once and by quantity, however many points of a sweep used it."""
    quantities: dict[tuple[str, str], tuple[Figures, list[Limit]]] = {}
    for one in _with_inputs(evaluations):
        if one.series:
            key = one.name, one.unit.symbol
            quantities.setdefault(key, (Figures(one, style), []))[1].extend(one.series.limits)
    for (name, _unit), (figures, limits) in quantities.items():
        yield from dict.fromkeys((name, *cells) for cells in _limit_rows(limits, figures))


def _limit_rows(limits: list[Limit], figures: Figures) -> Iterator[Row]:
    statuses = {"user": _("given by the user"), "missing": _("no accuracy known")}
    # A scope's limit on a phase or a frequency is worked out anew for each signal.
    alike: dict[object, list[Limit]] = {}
    for place, limit in enumerate(limits):
        alike.setdefault((limit.range,) if limit.timed else place, []).append(limit)
    for found in alike.values():
        widest = max(found, key=lambda limit: limit.half_width)
        status, accuracy = widest.specification.status, _accuracy(widest, figures)
        varies = any(_accuracy(limit, figures) != accuracy for limit in found)
        yield (
            range_name(widest, figures),
            _("up to {accuracy}", accuracy=accuracy) if varies else accuracy,
            statuses.get(status) or _(STATUSES.get(status, status)),
            _origin(widest.specification),
        )


def _accuracy(limit: Limit, figures: Figures) -> str:
    def terms(accuracy: Accuracy) -> str:
        found = accuracy_terms(accuracy, limit.magnitude, limit.range, limit.resolution, figures)
        return " + ".join(name for name, _numbers in found)

    specification = limit.specification
    if specification.status == "missing":
        return _("unknown, so half the display's step")
    added = (
        _("Added {reason}: {line}", reason=adder.reason, line=terms(adder.accuracy))
        for adder in specification.adders
    )
    return ". ".join((terms(specification.row or specification.accuracy), *added))


def _origin(specification: Specification) -> str:
    interval, conditions = specification.interval, specification.conditions
    sentences = (
        specification.origin,
        interval and _("Valid {interval}", interval=_(INTERVALS[interval])),
        conditions and _("Conditions: {text}", text=conditions),
        specification.seen_in and _("Seen in: {text}", text=specification.seen_in),
    )
    return " ".join(f"{sentence.rstrip('.')}." for sentence in sentences if sentence)


def _events(run: Run) -> Section:
    rows = ((local_time(event.time), event.message) for event in run.events())
    return _listed(_("Events"), (_("Time"), _("Event")), rows)


def _exclusions(run: Run) -> Section:
    numbers: dict[tuple[str, str], list[int]] = {}
    for series in series_of(run):
        for number, reason in excluded(series).items():
            numbers.setdefault((series.name, reason), []).append(number)
    rows = ((name, _spans(found), reason) for (name, reason), found in numbers.items())
    return _listed(_("Excluded readings"), (_("Quantity"), _("Numbers"), _("Reason")), rows)


def _spans(numbers: list[int]) -> str:
    known = set(numbers)
    firsts = [number for number in numbers if number - 1 not in known]
    lasts = [number for number in numbers if number + 1 not in known]
    spans = [str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True)]
    rest = f"… (n = {len(numbers)})" if len(spans) > MOST_SPANS else ""
    return ", ".join(spans[:MOST_SPANS]) + rest


def _program(results: Results, run: Run | None) -> Section:
    rows = [(_("Acquired with"), f"Mesurage {run.program}")] if run else []
    rows.append((_("Evaluated with"), f"Mesurage {VERSION}"))
    rows.append((_("Writing convention"), results.style.convention))
    rows += [(_("Identifier of the run"), run.uid)] if run else []
    blocks: list[Block] = [Facts(tuple(rows))]
    if results.run is not None and not run:
        absent = _("The run's database was not at hand, so its instruments and events are missing.")
        blocks.append(Prose(absent))
    return Section(_("Program"), tuple(blocks))


def _listed(title: str, header: Row, rows: Iterable[Row]) -> Section:
    """A long list keeps its two ends, and says so."""
    found, half = tuple(rows), MOST_ROWS // 2
    if len(found) <= MOST_ROWS:
        return Section(title, (TextTable(header, found),) if found else ())
    note = _("The first {half} and the last {half} lines of {all}.", half=half, all=len(found))
    return Section(title, (Prose(note), TextTable(header, found[:half] + found[-half:])))
