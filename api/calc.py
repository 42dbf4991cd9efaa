"""Propagation of uncertainties through formulas."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

from ..analysis.evaluation import Evaluation
from ..analysis.formula.parser import canonical_name
from ..analysis.judging import judge
from ..analysis.propagation import propagate_all
from ..analysis.uncertain import correlation
from ..publishing.result import Result
from ..publishing.results import Results
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import LANGUAGES, _, language
from ..vocabulary.notice import Notice
from ..vocabulary.writing import Style, choose_style
from .inputs import STORED, Location, Quantity, is_simulated, read_input
from .links import Correlations, link_inputs
from .statements import Statements, sort_statements

Units = str | Sequence[str] | Mapping[str, str]
_LAWS = ("normal", "rect")


def calc(
    *items: str | Mapping[str, Quantity],
    unit: Units | None = (),
    correlate: Correlations | None = (),
    simultaneous: bool | Sequence[str] = False,
    assume: str | None = None,
    mc: bool = False,
    draws: int | None = None,
    seed: int | None = None,
    reference: str | float | None = None,
    tolerance: str | None = None,
    threshold: float | None = None,
    independent: bool = False,
    db: Location = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
    **inputs: Quantity,
) -> Result | Results:
    """The value and uncertainty of formulas: a Result for one, Results for several.

    An input is a text, a number, a (value, u) or (value, u, unit) tuple, a list of readings or an
    earlier result. Give it as "NAME = …", as a keyword, or in a mapping if its name is `lambda`
    or that of an option, such as `k`. `simultaneous` says which lists were read in the same rounds.

    >>> calc("f = 1/T", T="2.00 ± 0.05 ms", lang="en").u
    12.5
    """
    with language(lang if lang in LANGUAGES else None):
        statements = sort_statements([*items, inputs])
        _check_k(k, statements)
        style = choose_style(lang, convention, notation, k, coverage)
        mc = mc or draws is not None
        law = _bare_law(assume, style.rules.bare_law if mc else "normal")
        known = read_inputs(statements.inputs, db, law, independent)
        known = link_inputs(known, earlier_inputs(statements.inputs), correlate or (), simultaneous)
        outputs = propagate_all(
            statements.formulas, known, wanted_units(unit or (), statements.formulas)
        )
        outputs = [_with_input_notices(x, known) for x in outputs]
        if mc:
            from ..analysis.monte_carlo.propagation import with_monte_carlo

            outputs = with_monte_carlo(outputs, draws=draws, seed=seed)
        last = judge(
            outputs[-1],
            reference=reference,
            tolerance=tolerance,
            threshold=threshold,
            strict=style.rules.strict,
        )
        outputs[-1] = replace(last, notices=(*last.notices, *unused_inputs(statements)))
        return _publish(outputs, style)


def _check_k(k: object, statements: Statements) -> None:
    """The one option whose name is also a common symbol."""
    used = any("k" in formula.names for formula in statements.formulas.values())
    missing = used and "k" not in statements.inputs | statements.formulas
    if k is not None and (missing or not isinstance(k, Real)):
        raise InputError(
            _('The option k is the coverage factor. Give an input named k as "k = 3 ± 0.1".')
        )


def _bare_law(assume: str | None, default: str) -> str:
    if assume not in (None, *_LAWS):
        problem = _("{option} cannot be {text}.", option="--assume", text=quote(assume))
        raise InputError(f"{problem} {suggest(str(assume), _LAWS)}")
    return assume or default


def read_inputs(
    inputs: Mapping[str, Quantity], db: Location, law: str, independent: bool
) -> dict[str, Evaluation]:
    known = {}
    for name, item in inputs.items():
        try:
            known[name] = read_input(item, name=name, db=db, bare_law=law, independent=independent)
        except InputError as error:
            raise InputError(_("{where}: {problem}", where=name, problem=error)) from error
    return known


def earlier_inputs(inputs: Mapping[str, Quantity]) -> list[str]:
    return [
        name
        for name, item in inputs.items()
        if isinstance(item, Result) or (isinstance(item, str) and STORED.fullmatch(item))
    ]


def wanted_units(given: Units, outputs: Collection[str]) -> dict[str, str]:
    """A unit with no name is the last formula's."""
    if isinstance(given, Mapping):
        given = [f"{name}={unit}" for name, unit in given.items()]
    units: dict[str, str] = {}
    for text in filter(None, [given] if isinstance(given, str) else given):
        name, _sign, unit = text.rpartition("=")
        name = canonical_name(name.strip()) or list(outputs)[-1]
        if name not in outputs:
            problem = _("No result is named {name}.", name=quote(name))
            raise InputError(f"{problem} {suggest(name, outputs)}")
        if units.setdefault(name, unit.strip()) != unit.strip():
            raise InputError(_("{name} is given two units. Write each as NAME=UNIT.", name=name))
    return units


def _with_input_notices(output: Evaluation, inputs: Mapping[str, Evaluation]) -> Evaluation:
    """An input has no sheet of its own here, so all its warnings go on its results'."""
    names = output.derivation.formula.names if output.derivation else ()
    more = [
        Notice(notice.code, _("{where}: {problem}", where=name, problem=notice.message))
        for name in names
        if name in inputs
        for notice in inputs[name].notices
        if notice not in output.notices
    ]
    return replace(output, notices=(*output.notices, *more))


def unused_inputs(statements: Statements) -> list[Notice]:
    used = {name for formula in statements.formulas.values() for name in formula.names}
    return [
        Notice("unused-input", _("No formula uses {name}. Check its spelling.", name=name))
        for name in statements.inputs
        if name not in used
    ]


def _publish(outputs: list[Evaluation], style: Style) -> Result | Results:
    results = [Result(x, style, simulated=is_simulated(x)) for x in outputs]
    if len(results) == 1:
        return results[0]
    matrix = [
        [1.0 if a is b else correlation(a.estimate, b.estimate) for b in outputs] for a in outputs
    ]
    details: dict[str, Any] = {"correlation": matrix}
    return Results(results, style, details=details)
