"""Types A and B of values that are typed, that a script holds, or that a file holds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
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
from ..analysis.type_b import Limit
from ..analysis.typed_series import TypedSeries, Values, read_amount
from ..config.catalogue import load_model
from ..publishing.result import Result
from ..publishing.results import Results
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import LANGUAGES, _, language
from ..vocabulary.notice import Notice
from ..vocabulary.reading import FUNCTION_UNITS, Scale
from ..vocabulary.writing import choose_style
from .series_values import Given, gather
from .typed_limits import typed_limit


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
) -> Result | Results:
    """The mean of repeated readings, with its uncertainty.

    `values` are numbers, texts as typed ("523,6", "4,7 kΩ"), one text of several, an array, or a
    file. A file with several columns of numbers gives `Results`, unless `column` chooses one.
    With `counts` the values are the centres of classes; with `groups` each item, or each column,
    is one series of the same quantity. `exclude` counts from 1, and needs a `reason`.

    The instrument is described by `accuracy` ("0.5% + 2 digits"), or by `model` and `function`
    from the catalogue. A bare `resolution`, `range` or `reference` is in the unit of the values.

    >>> series("523.6 523.5 523.4", name="R", unit="Ω", accuracy="0.5% + 2 digits", lang="en").text
    'R = (523.5 ± 1.6) Ω'
    """
    with language(lang if lang in LANGUAGES else None):
        style = choose_style(lang, convention, notation, k, coverage)
        named, notices = gather(values, column, unit, _unit_of(function), groups=groups)
        parts = [typed for _heading, typed in named] if groups else []
        named = [("", join(parts))] if groups else named
        reasons = _reasons(exclude, reason)
        if counts is not None and (groups or reasons):
            raise InputError(_("--counts goes with neither --groups nor --exclude."))
        if len(named) > 1 and (name or reasons or counts is not None):
            raise InputError(_("The file has several columns. Choose one with --column."))
        sources = [sources] if isinstance(sources, str) else sources
        instrument = _Instrument(accuracy, range, resolution, model, function)
        request = _Request(counts, parts, reasons, independent, bool(sources or certificate))
        results = []
        for heading, typed in named:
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
            found = request.evaluate((name or heading).strip() or "x", typed, instrument, key)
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
class _Instrument:
    accuracy: str | None
    range: str | float | None
    resolution: str | float | None
    model: str | None
    function: str | None

    def limit(self, typed: TypedSeries, *, described: bool) -> Limit | None:
        span, step = (
            None if amount is None else read_amount(amount, typed.unit, option)
            for amount, option in ((self.range, "--range"), (self.resolution, "--resolution"))
        )
        model = load_model(self.model) if self.model else None
        scale = Scale(span, step)
        return typed_limit(typed, self.accuracy, scale, model, self.function, described=described)


@dataclass(frozen=True)
class _Request:
    counts: Values | None
    groups: list[TypedSeries]
    reasons: dict[int, str]
    independent: bool
    described: bool  # whether a source or a certificate speaks for the instrument

    def evaluate(
        self, name: str, typed: TypedSeries, instrument: _Instrument, key: str
    ) -> Evaluation:
        if self.counts is not None:
            typed = in_classes(typed, self.counts)
        if self.reasons:
            typed = set_aside(typed, self.reasons)
        limit = instrument.limit(typed, described=self.described)
        evaluation = evaluate_series(
            name,
            typed.unit,
            typed.values,
            [limit] if limit else [],
            key=key,
            left_out=typed.left_out,
            reasons=self.reasons,
            independent=self.independent,
            numbers=typed.number,
            order=order_of(typed.values) if self.counts is None else "classes",
            groups=group_sizes(typed, self.groups) if self.groups else (),
        )
        alone = [] if limit or self.described else [_type_a_only()]
        return replace(evaluation, notices=(*typed.notices, *alone, *evaluation.notices))


def _unit_of(function: str | None) -> str:
    if function is not None and function not in FUNCTION_UNITS:
        problem = _("{option} cannot be {text}.", option="--function", text=quote(function))
        raise InputError(f"{problem} {suggest(function, FUNCTION_UNITS)}")
    return FUNCTION_UNITS.get(function or "", "")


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
