"""Types A and B of values that are typed, that a script holds, or that a file holds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Unpack
from uuid import uuid4

from ..analysis.arrangement import (
    group_sizes,
    in_classes,
    join,
    order_of,
    required_reason,
    set_aside,
)
from ..analysis.effects import apply_effects, read_effects
from ..analysis.evaluation import Evaluation
from ..analysis.judging import judge
from ..analysis.series import evaluate_series
from ..analysis.typed_series import TypedSeries, Values
from ..config.conditions import read_conditions
from ..config.section import Section
from ..config.specification import Conditions
from ..publishing.result import Result
from ..publishing.results import Results
from ..vocabulary.errors import InputError
from ..vocabulary.language import LANGUAGES, _, language
from ..vocabulary.notice import Notice
from ..vocabulary.writing import choose_style
from .columns import ReadKeywords
from .logs import Instrument, Log, join_logs
from .series_values import Given, Named, gather


def series(
    values: Given,
    *,
    column: str | None = None,
    name: str | None = None,
    unit: str = "",
    counts: Values | None = None,
    groups: bool = False,
    exclude: int | Iterable[int] = (),
    reason: str | None = None,
    independent: bool = False,
    accuracy: str | None = None,
    resolution: str | float | None = None,
    range: str | float | None = None,
    model: str | None = None,
    function: str | None = None,
    frequency: str | float | None = None,
    calibration: str | None = None,
    ambient: str | float | None = None,
    sources: str | Sequence[str] = (),
    offset: str | None = None,
    gain: str | None = None,
    certificate: str | None = None,
    loading: str | None = None,
    reference: str | float | None = None,
    threshold: float | None = None,
    tolerance: str | None = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
    **reading: Unpack[ReadKeywords],
) -> Result | Results:
    """The mean of repeated readings, with its uncertainty.

    `values` are numbers, texts as typed ("523,6", "4,7 kΩ"), one text of several, an array, or a
    table: a file ("-" is standard input), a data frame or a mapping of columns. A table with
    several columns of readings gives `Results`, unless `column` chooses one.
    With `counts` the values are the centres of classes; with `groups` each item, or each column,
    is one series of the same quantity. `exclude` counts from 1, and needs a `reason`.

    The instrument is described by `accuracy` ("0.5% + 2 digits"), or by `model` and `function`
    from the catalogue. A bare `resolution`, `range` or `reference` is in the unit of the values.

    >>> series("523.6 523.5 523.4", name="R", unit="Ω", accuracy="0.5% + 2 digits", lang="en").text
    'R = (523.5 ± 1.6) Ω'
    """
    with language(lang if lang in LANGUAGES else None):
        style = choose_style(lang, convention, notation, k, coverage)
        conditions = _conditions(model, frequency, calibration, ambient)
        instrument = Instrument(accuracy, range, resolution, model, function, conditions)
        named, notices = gather(values, column, (unit, instrument.unit), reading, groups=groups)
        parts = [one.typed for one in named] if groups else []
        logs = [one.log for one in named if one.log]
        named = [Named("", join(parts), join_logs(logs) if logs else None)] if groups else named
        reasons = _reasons(exclude, reason)
        if counts is not None and (groups or reasons):
            raise InputError(_("--counts goes with neither --groups nor --exclude."))
        if len(named) > 1 and (name or reasons or counts is not None):
            raise InputError(_("The file has several columns. Choose one with --column."))
        sources = [sources] if isinstance(sources, str) else sources
        request = _Request(counts, parts, reasons, independent, bool(sources or certificate))
        results = []
        for heading, typed, log in named:
            key = uuid4().hex
            effects = read_effects(
                typed.unit,
                key=key,
                sources=sources,
                offset=offset,
                gain=gain,
                certificate=certificate,
                loading=loading,
            )
            found = request.evaluate((name or heading).strip() or "x", typed, log, instrument, key)
            found = judge(
                apply_effects(found, effects),
                reference=reference,
                tolerance=tolerance,
                threshold=threshold,
                strict=style.rules.strict,
            )
            if len(named) == 1:
                return Result(replace(found, notices=(*notices, *found.notices)), style)
            results.append(Result(found, style))
        return Results(results, style, notices=notices)


@dataclass(frozen=True)
class _Request:
    counts: Values | None
    groups: list[TypedSeries]
    reasons: dict[int, str]
    independent: bool
    described: bool  # whether a source or a certificate speaks for the instrument

    def evaluate(
        self, name: str, typed: TypedSeries, log: Log | None, instrument: Instrument, key: str
    ) -> Evaluation:
        if self.counts is not None:
            typed, log = in_classes(typed, self.counts), None
        if self.reasons:
            typed = set_aside(typed, self.reasons)
        limits, said = instrument.limits(name, typed, log, described=self.described)
        evaluation = evaluate_series(
            name,
            typed.unit,
            typed.values,
            limits,
            key=key,
            left_out=typed.left_out,
            reasons=self.reasons,
            independent=self.independent,
            numbers=typed.number,
            order=order_of(typed.values) if self.counts is None else "classes",
            groups=group_sizes(typed, self.groups) if self.groups else (),
        )
        said += [] if limits or self.described else [_type_a_only()]
        outlier = evaluation.series.outlier if evaluation.series else None
        lines = _lines([*self.reasons, *([outlier.number] if outlier else [])], log)
        return replace(evaluation, notices=(*typed.notices, *said, *evaluation.notices, *lines))


def _lines(numbers: list[int], log: Log | None) -> list[Notice]:
    """A value's number is not its line, where a file has a heading."""
    return [
        Notice("value-row", _("Value {number} is on row {row} of the file.", number=n, row=row))
        for n in numbers
        if log and (row := int(log.lines[n - 1])) != n
    ]


def _conditions(
    model: str | None, frequency: object, calibration: object, ambient: object
) -> Conditions:
    keys = {"frequency": frequency, "calibration": calibration, "ambient": ambient}
    given = {key: value for key, value in keys.items() if value is not None}
    if given and not model:
        option = next(iter(given))
        raise InputError(_("--{option} goes with --model. Name the model.", option=option))
    return read_conditions(Section(given, ""), Section(given, ""))


def _reasons(exclude: int | Iterable[int], reason: str | None) -> dict[int, str]:
    numbers = list(exclude) if isinstance(exclude, Iterable) else [exclude]
    if reason and not numbers:
        raise InputError(_("Say with --exclude which value the reason is for."))
    return dict.fromkeys(numbers, required_reason(reason)) if numbers else {}


def _type_a_only() -> Notice:
    message = _(
        "Nothing is known of the instrument, so this is type A alone: only the scatter counts. "
        'Add its accuracy, as in --accuracy "0.5% + 2 digits".'
    )
    return Notice("type-a-only", message)
