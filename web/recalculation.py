"""A stored run worked out another way: with a course's formulas, or with another fit."""

from dataclasses import asdict
from typing import Any

from pydantic import Field

from ..acquisition.store.database import Database, Location
from ..acquisition.store.readings import series_of
from ..acquisition.store.runs import Run, find_run
from ..api.stored import required, results_of
from ..config.bench import Method
from ..publishing.results import Results
from ..vocabulary.language import language
from ..vocabulary.writing import Style
from .answers import Body
from .calculation_answers import describe
from .calculations import Fit, Several, Words

# The rest holds the seed, which would give a group its instruments' hidden errors.
_SHOWN = ("results", "warnings", "plot", "working_html")


class OtherFit(Body):
    x: Words
    y: Words
    equation: Words | None = None
    start: Several = ()


class Recalculation(Body):
    independent: bool = Field(False, description="Take all errors as independent: u_A = s/√n.")
    fit: OtherFit | None = None


def recalculate(db: Location, number: int, asked: Recalculation, style: Style) -> dict[str, Any]:
    """It runs in a worker, and stores nothing."""
    with language(style.lang), Database(db) as database:
        run = find_run(database, number)
        if asked.fit:
            results = _fitted(db, run, asked.fit, asked.independent, style)
        else:
            results = required(results_of(run, style, Method(asked.independent)))
        return {key: value for key, value in describe(results).items() if key in _SHOWN}


def _fitted(db: Location, run: Run, asked: OtherFit, independent: bool, style: Style) -> Results:
    from ..api.fit import fit

    if not run.bench.sweep:
        Fit(text="").check_size(max((one.count() for one in series_of(run)), default=0))
    return fit(run.id, db=db, independent=independent, **asked.model_dump(), **asdict(style))
