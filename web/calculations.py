"""What each calculator is asked, its limits, and the call that answers it.

The functions of `api` take some texts for a file or a run. Here a table reaches them already
read, a model by its catalogue name, and the database as a place that cannot be opened.
"""

import os
import re
from dataclasses import replace
from typing import Annotated, Any, Literal, NoReturn

from pydantic import Field

from ..analysis.monte_carlo.sampler import DRAWS
from ..config.catalogue import model_files
from ..exchange.table import ReadOptions, Table
from ..publishing.result import Result
from ..publishing.results import Results
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from .answers import Body, Refusal
from .limits import MAX_DRAWS, MAX_FIT_POINTS, MAX_FIT_WORK, MAX_PASTED, MAX_SERIES

_READING = ("decimal", "separator", "header")

Words = Annotated[str, Field(max_length=2000)]
Several = Annotated[tuple[Words, ...], Field(max_length=100)]


class _NoDatabase(os.PathLike[str]):
    def __fspath__(self) -> NoReturn:
        raise InputError(_("The calculators do not read runs. Type the value, as in 12.1 ± 0.5 V."))


class Calculation(Body):
    """Its fields are named as the keywords of the Python function."""

    def check(self) -> None:
        """Refuse what is past a limit, at next to no cost."""

    def work_out(self, style: dict[str, Any]) -> Results:
        raise NotImplementedError

    def keywords(self, *but: str) -> dict[str, Any]:
        return self.model_dump(exclude=set(but), exclude_defaults=True)


class _Pasted(Calculation):
    text: str = Field(description="The cells, as a spreadsheet copies them. Never a file's name.")
    decimal: Literal["point", "comma"] | None = None
    separator: Literal["tab", ";", ",", "space"] | None = None
    header: Annotated[int, Field(ge=0, le=MAX_PASTED)] | None = None

    def check(self) -> None:
        if not self.text.strip():
            raise InputError(_("There is nothing to read. Paste your values, or load the example."))
        if len(self.text) > MAX_PASTED:
            raise Refusal(
                413,
                _(
                    "The page reads {limit} characters at most. For more, save them as a file and "
                    "use the command line.",
                    limit=MAX_PASTED,
                ),
            )

    def table(self) -> Table:
        from ..exchange.tables import read_pasted

        table = read_pasted(self.text, ReadOptions(**self.model_dump(include={*_READING})))
        # An export names its instrument, and a model's name can be the path of its file.
        return table if table.model.lower() in model_files() else replace(table, model="")


class _Drawn(Calculation):
    mc: bool = False
    draws: int | None = None
    seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None

    def check(self) -> None:
        if (self.draws or 0) > MAX_DRAWS:
            raise InputError(
                _(
                    "The page makes {limit} draws at most. Ask for fewer, or use the command line.",
                    limit=MAX_DRAWS,
                )
            )


class Series(_Pasted):
    """One line of values, or a table with a series in each column."""

    column: Words | None = None
    name: Words | None = None
    unit: Words = ""
    groups: bool = False
    exclude: Annotated[tuple[int, ...], Field(max_length=100)] = ()
    reason: Words | None = None
    independent: bool = False
    accuracy: Words | None = None
    resolution: Words | None = None
    range: Words | None = None
    model: Words | None = None
    function: Words | None = None
    sources: Several = ()
    reference: Words | None = None
    threshold: float | None = None
    tolerance: Words | None = None

    def check(self) -> None:
        super().check()
        if self.model is not None and self.model.lower() not in (known := model_files()):
            problem = _("The model {name} is unknown.", name=quote(self.model))
            raise InputError(f"{problem} {suggest(self.model, known)}")

    def work_out(self, style: dict[str, Any]) -> Results:
        from ..api.series import series

        line = self.text.strip()
        keywords = self.keywords("text")
        values: Any
        # Several lines, or a row that starts with its heading, are a table.
        if re.search(r"[\r\n]|\A[^\W\d].*[\t;]", line) or self.column or self.groups:
            values = table = self.table()
            keywords = self.keywords("text", *_READING)
            if not (self.column or self.groups) and len(table.numeric) > MAX_SERIES:
                raise InputError(
                    _(
                        "The page evaluates {limit} columns at once. Name one, or paste fewer.",
                        limit=MAX_SERIES,
                    )
                )
        else:
            values = iter([line])  # a text, or a list of one, could pass for a file's name
        return _several(series(values, **keywords, **style))


class Calc(_Drawn):
    """Formulas and their inputs, each as `NAME = …`."""

    items: Several
    unit: Several = ()
    correlate: Several = ()
    assume: Literal["normal", "rect"] | None = None
    reference: Words | None = None
    threshold: float | None = None
    tolerance: Words | None = None

    def work_out(self, style: dict[str, Any]) -> Results:
        from ..api.calc import calc

        return _several(calc(*self.items, db=_NoDatabase(), **self.keywords("items"), **style))


class Compare(Calculation):
    """Two typed values."""

    a: Words
    b: Words
    threshold: float | None = None

    def work_out(self, style: dict[str, Any]) -> Results:
        from ..api.compare import compare

        return compare(db=_NoDatabase(), **self.keywords(), **style)


class Fit(_Pasted, _Drawn):
    """A table, and the equation to fit to two of its columns."""

    x: Words | None = None
    y: Words | None = None
    ux: Several = ()
    uy: Several = ()
    range: Several = ()
    resolution: Several = ()
    equation: Words | None = None
    start: Several = ()
    at: Several = ()
    inverse: Several = ()
    reference: Several = ()
    independent: bool = False

    def check(self) -> None:
        _Pasted.check(self)
        _Drawn.check(self)
        # The headings' lines are not known yet: the exact count follows the reading.
        self.check_size(len(re.findall(r"[0-9][^\r\n]*", self.text)) - 100)

    def work_out(self, style: dict[str, Any]) -> Results:
        from ..api.fit import fit

        table = self.table()
        self.check_size(len(table.rows))
        return fit(table, db=_NoDatabase(), **self.keywords("text", *_READING), **style)

    def check_size(self, points: int) -> None:
        if points > MAX_FIT_POINTS:
            raise InputError(
                _(
                    "The page fits {limit} points at most. For more, use the command line.",
                    limit=MAX_FIT_POINTS,
                )
            )
        if points * (self.draws or DRAWS * self.mc) > MAX_FIT_WORK:
            raise InputError(
                _(
                    "On the page, points times draws must not exceed {limit}. Ask for fewer "
                    "draws, or use the command line.",
                    limit=MAX_FIT_WORK,
                )
            )


def _several(found: Result | Results) -> Results:
    return found if isinstance(found, Results) else Results([found], found.style)
