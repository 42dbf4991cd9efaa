"""An equation fitted to the points of a file, a run or a script."""

import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple, Unpack
from uuid import uuid4

import numpy as np
from numpy.typing import ArrayLike

from ..acquisition.points import Dataset, Variable, uncorrected
from ..acquisition.store.database import Location
from ..analysis.evaluation import Evaluation
from ..analysis.fitting.curve import fit_curve
from ..analysis.fitting.monte_carlo import monte_carlo_fit
from ..analysis.fitting.types import Fit
from ..analysis.formula.tree import Formula
from ..config.bench import Method
from ..config.sweep import FitWish
from ..exchange.table import Column
from ..publishing.fit_facts import FitAxis, FitFacts
from ..publishing.fit_results import FitResults
from ..publishing.result import Result
from ..vocabulary.errors import InputError
from ..vocabulary.language import LANGUAGES, _, language
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit
from ..vocabulary.writing import Style, choose_style
from .columns import ReadKeywords, Tabular, array_column, is_frame, no_file, table_of
from .fit_axes import build_axis, read_meters, request, suited_x
from .fit_doubts import accuracy_missing, axis_slips, on_both_axes, slips
from .fit_equation import Equation, choose_axes, model_of, read_equation
from .fit_outputs import (
    Assignments,
    Typed,
    assignments,
    judged,
    parameter,
    quantity_in,
    read_off,
    with_draws,
)
from .fit_sources import Supply, opened, table_supply
from .fit_units import infer_units, read_unit


class _Problem(NamedTuple):
    formula: Formula
    variable: str
    x: Variable
    y: Variable
    units: dict[str, Unit]
    data: Dataset


def fit(
    source: Tabular | int | ArrayLike,
    y: str | ArrayLike | None = None,
    *,
    x: str | None = None,
    ux: ArrayLike | None = None,
    uy: ArrayLike | None = None,
    range: Typed | Sequence[Typed] = (),
    resolution: Typed | Sequence[Typed] = (),
    x_unit: str = "",
    y_unit: str = "",
    equation: str | None = None,
    start: Assignments = None,
    at: Typed | Sequence[Typed] = (),
    inverse: Typed | Sequence[Typed] = (),
    reference: Assignments = None,
    independent: bool = False,
    mc: bool = False,
    draws: int | None = None,
    seed: int | None = None,
    db: Location = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
    **reading: Unpack[ReadKeywords],
) -> FitResults:
    """The parameters of an equation, by least squares; a line by default.

    `source` is a file ("-" is standard input), a data frame, a mapping of columns or a run, and
    `x` and `y` name its columns; or `source` and `y` are the two
    lists of values, in `x_unit` and `y_unit`. `ux` and `uy` are standard uncertainties (a number,
    a list, a column's name) or an accuracy ("0.5% + 2 digits"), which may need `range` and
    `resolution`.

    >>> fit([1, 2, 3], [2.1, 3.9, 6.0], uy=0.1, equation="a*x", lang="en")["a"].text
    'a = 1.993 ± 0.027'
    """
    with language(lang if lang in LANGUAGES else None):
        style = choose_style(lang, convention, notation, k, coverage)
        asked = read_equation(equation)
        if y is None or isinstance(y, str):
            supplying = _stored(source, bool(x_unit or y_unit), db, reading, independent)
        else:
            no_file(reading)
            columns = [
                array_column(x or "x", x_unit, source),
                array_column(_label(asked), y_unit, y),
            ]
            ux, uy = (
                _as_column(u, axis, columns) for u, axis in zip((ux, uy), columns[:2], strict=True)
            )
            supplying = nullcontext(table_supply(table_of(columns)))
            x, y = columns[0].name, columns[1].name
        with supplying as supply:
            if (wish := supply.wish) and not (x or y or _names_columns(asked, supply)):
                x, y = wish.x or supply.names[0], wish.y
                if equation is None:
                    asked = read_equation(wish.equation)
                    start, reference = start or wish.start, reference or wish.reference
            given = (ux, uy, range, resolution)
            problem = _pose(asked, supply, (x, y), given, style.rules.bare_law, independent)
        method = Method(independent, mc, draws, seed)
        return _fitted(problem, supply, style, method, start, reference, at, inverse)


def fit_as_wished(supply: Supply, wish: FitWish, style: Style, method: Method) -> FitResults:
    """The fit that a bench file asks for."""
    axes, nothing = (wish.x or supply.names[0], wish.y), (None, None, None, None)
    equation, law = read_equation(wish.equation), style.rules.bare_law
    problem = _pose(equation, supply, axes, nothing, law, method.independent)
    return _fitted(problem, supply, style, method, wish.start, wish.reference)


def _fitted(
    problem: _Problem,
    supply: Supply,
    style: Style,
    method: Method,
    start: Assignments,
    reference: Assignments,
    at: Typed | Sequence[Typed] = (),
    inverse: Typed | Sequence[Typed] = (),
) -> FitResults:
    solution = _solve(problem, start)
    found = {
        name: parameter(name, estimate, problem.units.get(name, Unit()))
        for name, estimate in solution.parameters.items()
    }
    references = assignments(reference, list(found), "--reference")
    read = [
        read_off(solution, text, problem.x, problem.y, inverse=backwards)
        for texts, backwards in ((at, False), (inverse, True))
        for text in _texts(texts)
    ]
    if method.monte_carlo or method.draws is not None:
        drawn = monte_carlo_fit(solution, draws=method.draws, seed=method.seed)
        found = {name: with_draws(one, drawn[name]) for name, one in found.items()}
    for name, text in references.items():
        found[name] = judged(found[name], text, strict=style.rules.strict)
    facts = _facts(problem, solution, read, in_rows=supply.run is None)
    return FitResults(
        [Result(one, style) for one in (*found.values(), *(result for _given, result in read))],
        style,
        facts,
        run=supply.run,
        title=supply.title,
        simulated=supply.simulated,
        notices=[*problem.data.notices, *_notices(facts)],
    )


def _stored(
    source: Any, has_units: bool, db: Location, reading: ReadKeywords, independent: bool
) -> AbstractContextManager[Supply]:
    if not (isinstance(source, str | int | os.PathLike) or is_frame(source)):
        raise InputError(_("Give a file, a run, or two lists of values: fit(x, y)."))
    if has_units:
        raise InputError(_("A file or a run has its own units. Leave out x_unit and y_unit."))
    return opened(source, db, reading, independent)


def _names_columns(equation: Equation, supply: Supply) -> bool:
    used = {equation.left, *(() if equation.named else equation.formula.names)}
    return bool(used & {*supply.names, *supply.formulas})


def _label(equation: Equation) -> str:
    return equation.left if equation.left.isidentifier() and equation.left != "x" else "y"


def _as_column(u: Any, axis: Column, columns: list[Column]) -> Any:
    """A list of uncertainties joins the columns, and is then known by its name."""
    if u is None or np.isscalar(u):
        return u
    columns.append(array_column(f"u({axis.name})", axis.unit, u))
    return columns[-1].name


def _texts(given: Any) -> list[str]:
    return [] if given is None else [str(one) for one in np.array(given, object, ndmin=1)]


def _pose(
    equation: Equation,
    supply: Supply,
    axes: tuple[str | None, str | None],
    uncertainties: tuple[Any, Any, Any, Any],
    law: str,
    independent: bool,
) -> _Problem:
    u_x, u_y, ranges, resolutions = map(_texts, uncertainties)
    free = [name for name in supply.names if name not in (*u_x, *u_y)]
    x_text, y_text = choose_axes(equation, free, *axes)
    if not axes[0] and x_text in supply.abscissae.values() and x_text not in equation.formula.names:
        x_text = supply.abscissae.get(request(y_text, (), supply).columns[0], x_text)
    asked = request(x_text, u_x, supply), request(y_text, u_y, supply)
    meters = read_meters(asked, ranges, resolutions)
    data = supply.load(list(dict.fromkeys(name for one in asked for name in one.needs(supply))))
    if len(data.numbers) < 2:
        reasons = (notice.message for notice in data.notices if notice.code == "points-left-out")
        raise InputError(" ".join((_("A fit needs at least two points."), *reasons)))
    x, y = (build_axis(one, data, law, meters, independent=independent) for one in asked)
    formula, variable = model_of(equation, x.name, y.name, y.unit)
    units, homogeneous = infer_units(formula, variable, x.unit, y.unit)
    typed_unit = x.unit
    if not homogeneous:
        suited = suited_x(formula, x, y)
        units, homogeneous = infer_units(formula, variable, suited.unit, y.unit)
        x = suited if homogeneous or suited.unit == "rad" else x
    notices = [*data.notices, *accuracy_missing(asked, data), *axis_slips(asked, data)]
    notices += slips(formula, degrees=(typed_unit, x.unit) == ("°", "rad"))
    for name in dict.fromkeys((*asked[0].through, *asked[1].through)):
        notices += uncorrected(supply.formulas[name])
    if not homogeneous:
        message = _(
            "The units of this equation do not agree, so its parameters have none: they hold for "
            "the numbers of the table below."
        )
        notices.append(Notice("units-undetermined", message))
    if x.points.total_u.any() and y.points.total_u.any():
        notices += on_both_axes(asked, supply.constants)
    data = data._replace(notices=tuple(dict.fromkeys(notices)))
    return _Problem(formula, variable, x, y, units, data)


def _solve(problem: _Problem, start: Assignments) -> Fit:
    names = [name for name in problem.formula.names if name != problem.variable]
    starts = {
        name: quantity_in(text, problem.units.get(name, Unit()), name).value
        for name, text in assignments(start, names, "--start").items()
    }
    x, y = problem.x.points, problem.y.points
    key, numbers = uuid4().hex, problem.data.numbers
    return fit_curve(
        problem.formula, problem.variable, x, y, start=starts, key=key, numbers=numbers
    )


def _facts(
    problem: _Problem,
    solution: Fit,
    read: Sequence[tuple[Evaluation, Evaluation]],
    *,
    in_rows: bool,
) -> FitFacts:
    x, y = (FitAxis(v.name, read_unit(v.unit).symbol, v.origin) for v in (problem.x, problem.y))
    read_offs = {result.name: given for given, result in read}
    return FitFacts(solution, x, y, problem.data.numbers, read_offs, in_rows)


def _notices(facts: FitFacts) -> Iterator[Notice]:
    yield from facts.solution.notices
    if facts.valid is False and not facts.fails_by_chance:
        message = _(
            "The residuals do not support this model, so the parameters and their uncertainties "
            "may mean little. Look at the residuals with --plot."
        )
        yield Notice("model-not-valid", message)
