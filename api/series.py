"""Types A and B of values that are typed, or that a script holds."""

from dataclasses import replace
from uuid import uuid4

from ..analysis.judging import compare
from ..analysis.series import evaluate_series
from ..analysis.typed import parse_quantity
from ..analysis.typed_series import Values, read_amount, read_series
from ..config.catalogue import load_model
from ..publishing.result import Result
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import LANGUAGES, _, language
from ..vocabulary.notice import Notice
from ..vocabulary.reading import FUNCTION_UNITS, Scale
from ..vocabulary.writing import choose_style
from .typed_limits import typed_limit


def series(
    values: Values,
    *,
    name: str = "x",
    unit: str = "",
    accuracy: str | None = None,
    resolution: str | float | None = None,
    range: str | float | None = None,
    model: str | None = None,
    function: str | None = None,
    reference: str | float | None = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
) -> Result:
    """The mean of repeated readings, with its uncertainty.

    `values` are numbers, texts as typed ("523,6", "4,7 kΩ"), one text of several, or an array.
    The instrument is described by `accuracy` ("0.5% + 2 digits"), or by `model` and `function`
    from the catalogue. A bare `resolution`, `range` or `reference` is in the unit of the values.

    >>> series("523.6 523.5 523.4", name="R", unit="Ω", accuracy="0.5% + 2 digits", lang="en").text
    'R = (523.5 ± 1.6) Ω'
    """
    with language(lang if lang in LANGUAGES else None):
        style = choose_style(lang, convention, notation, k, coverage)
        if function is not None and function not in FUNCTION_UNITS:
            problem = _("{option} cannot be {text}.", option="--function", text=quote(function))
            raise InputError(f"{problem} {suggest(function, FUNCTION_UNITS)}")
        typed = read_series(values, unit, FUNCTION_UNITS.get(function or "", ""))
        scale = Scale(
            None if range is None else read_amount(range, typed.unit, "--range"),
            None if resolution is None else read_amount(resolution, typed.unit, "--resolution"),
        )
        limit = typed_limit(typed, accuracy, scale, load_model(model) if model else None, function)
        evaluation = evaluate_series(
            name.strip() or "x",
            typed.unit,
            typed.values,
            [limit] if limit else [],
            key=uuid4().hex,
            left_out=typed.left_out,
        )
        notices = (*typed.notices, *([] if limit else [_type_a_only()]), *evaluation.notices)
        evaluation = replace(evaluation, notices=notices)
        if reference is not None:
            expected = parse_quantity(str(reference), "reference", typed.unit)
            comparison = compare(evaluation, expected, strict=style.rules.strict)
            evaluation = replace(evaluation, comparison=comparison)
        return Result(evaluation, style)


def _type_a_only() -> Notice:
    message = _(
        "Nothing is known of the instrument, so this is type A alone: only the scatter counts. "
        'Add its accuracy, as in --accuracy "0.5% + 2 digits".'
    )
    return Notice("type-a-only", message)
