"""The warnings that a fit deserves before it is solved."""

from collections.abc import Iterator, Sequence

from ..acquisition.points import Dataset
from ..analysis.formula.tree import Formula
from ..analysis.formula_slips import DEGREES, converts_degrees, log_assumed
from ..vocabulary.errors import quote
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from .fit_axes import Request
from .fit_uncertainty import Logged


def slips(formula: Formula, *, degrees: bool) -> Iterator[Notice]:
    """`degrees`: whether it is given an angle that was in degrees."""
    yield from log_assumed(formula)
    if degrees and formula.numbers & DEGREES and not converts_degrees(formula):
        message = _(
            "In {formula}, the angles were converted to radians, but not the numbers. Write pi/2 "
            "for 90° and pi for 180°.",
            formula=quote(formula.text),
        )
        yield Notice("angle-in-radians", message)


def axis_slips(asked: Sequence[Request], data: Dataset) -> Iterator[Notice]:
    for one in asked:
        if one.formula:
            degrees = any(data.variables[name].unit == "°" for name in one.columns)
            yield from slips(one.formula, degrees=degrees)


def accuracy_missing(asked: Sequence[Request], data: Dataset) -> Iterator[Notice]:
    """An instrument's log seems complete, but its scatter says nothing of the meter's error."""
    bare = dict.fromkeys(
        name
        for one in asked
        for name in one.columns
        if isinstance(column := data.variables[name], Logged)
        and column.log
        and not (column.origin or name in one.uncertainties)
    )
    if bare:
        message = _(
            "The file gives no accuracy for {names}, so the instrument's error is NOT counted and "
            "the uncertainties may be far too small. Give it with --ux or --uy, as in --uy "
            '"0.5% + 2 digits". If the file is an export, fit its run: mesurage fit RUN.',
            names=", ".join(bare),
        )
        yield Notice("accuracy-missing", message)


def on_both_axes(asked: Sequence[Request], constants: Sequence[str]) -> Iterator[Notice]:
    x, y = asked
    if both := [name for name in x.columns if name in y.columns and name not in constants]:
        message = _(
            "{name} is on both axes, but the fit takes the errors of x and y as independent. "
            "Fit the measured quantities themselves.",
            name=both[0],
        )
        yield Notice("axes-correlated", message)
