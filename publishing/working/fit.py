"""A fit's equation, its method and its points."""

from collections.abc import Iterator

import numpy as np

from ...analysis.fitting.shared import Persistent
from ...vocabulary.language import _
from ...vocabulary.writing import write_number
from ..fit_facts import FitAxis, FitFacts
from .blocks import Block, Prose, Section, Table
from .fit_verdict import explain_verdict
from .maths import equation, symbol
from .typeset import typeset

MOST_ROWS = 25
_ENDS, _WORST = 5, 5


def explain_fit(facts: FitFacts) -> Iterator[Section]:
    yield _model(facts)
    yield _points(facts)
    yield explain_verdict(facts)


def labelled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _model(facts: FitFacts) -> Section:
    fit = facts.solution
    blocks: list[Block] = [equation(symbol(facts.y.name), typeset(fit.formula))]
    if fit.variable != facts.x.name:
        blocks.append(equation(symbol(fit.variable), symbol(facts.x.name)))
    blocks += [_axis(axis) for axis in (facts.x, facts.y)]
    counts = _(
        "Points: {n}. Parameters: {p}. Degrees of freedom: {dof}.",
        n=len(facts.numbers),
        p=len(fit.parameters),
        dof=fit.dof,
    )
    blocks += map(Prose, (counts, *_method(facts)))
    return Section(_("Least-squares fit"), tuple(blocks))


def _axis(axis: FitAxis) -> Prose:
    said = axis.origin or _("No uncertainty is given.")
    return Prose(_("{where}: {problem}", where=labelled(axis.name, axis.unit), problem=said))


def _method(facts: FitFacts) -> Iterator[str]:
    fit = facts.solution
    if fit.scaled:
        yield _(
            "The points have no independent uncertainty, so all weigh the same: the fit minimises "
            "Σ e². The parameters' uncertainties come from the scatter of the residuals e, "
            "s = {s}.",
            s=write_number(fit.scatter, 3, facts.y.unit),
        )
    else:
        yield _(
            "The fit minimises χ² = Σ (e / u(e))², where e is a point's residual. The parameters' "
            "uncertainties come from those of the points, and are not rescaled by the residuals."
        )
    if fit.x.own_variance.any():
        yield _("u(e) includes the uncertainty of x, through the slope of the curve.")
    if fit.x.shared or fit.y.shared:
        yield _(
            "A shared error moves all the points together, so it does not average out: it is left "
            "out of the weights, and added to the parameters' uncertainties."
        )
    if any(isinstance(source, Persistent) for source in (*fit.x.shared, *fit.y.shared)):
        yield _(
            "The rest of an accuracy may be the same at every point, as a zero error is, or "
            "differ. The parameters' uncertainties allow for both, unless --independent."
        )


def _points(facts: FitFacts) -> Section:
    fit, x, y = facts.solution, facts.x, facts.y
    u_x, u_y = fit.x.total_u, fit.y.total_u
    columns = [
        (labelled(x.name, x.unit), fit.x.values, 7),
        *([(f"u({x.name})", u_x, 3)] if u_x.any() else []),
        (labelled(y.name, y.unit), fit.y.values, 7),
        *([(f"u({y.name})", u_y, 3)] if u_y.any() else []),
        (labelled("e", y.unit), fit.residuals, 3),
        (
            "e / u(e)" if facts.has_uncertainties else "e / s",
            np.round(fit.normalised_residuals, 2),
            3,
        ),
    ]
    rows: list[tuple[str, ...]] = []
    shown = _shown(facts)
    for index, before in zip(shown, [-1, *shown], strict=False):
        if index > before + 1:
            rows.append(("…", *[""] * len(columns)))
        cells = (write_number(float(values[index]), digits) for _name, values, digits in columns)
        rows.append((str(facts.numbers[index]), *cells))
    by_row = facts.in_rows and facts.numbers[-1] != len(facts.numbers)
    header = (_("Row") if by_row else _("Point"), *(column[0] for column in columns))
    blocks: list[Block] = [Table(header, tuple(rows))]
    if by_row:
        blocks.append(Prose(_("A point's number is that of its row in the data.")))
    if len(shown) < len(facts.numbers):
        blocks.append(Prose(_("These are the ends and the largest residuals; --json gives all.")))
    return Section(_("Points and residuals"), tuple(blocks))


def _shown(facts: FitFacts) -> list[int]:
    if (n := len(facts.numbers)) <= MOST_ROWS:
        return list(range(n))
    worst = np.argsort(-np.abs(facts.normalised_residuals))[:_WORST].tolist()
    return sorted({*range(_ENDS), *worst, *range(n - _ENDS, n)})
