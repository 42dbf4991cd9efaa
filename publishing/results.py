"""The results of one run or one command."""

import os
from collections.abc import Mapping, Sequence
from copy import copy
from typing import TYPE_CHECKING, Any, overload

from ..vocabulary.errors import quote, suggest
from ..vocabulary.language import _, language
from ..vocabulary.notice import Notice
from ..vocabulary.writing import Style
from .as_html import as_html
from .as_text import as_text
from .heading import heading, warning_lines
from .parts import PartResults, list_parts
from .points import list_points, points_caption
from .records.basic import warning_records
from .result import Result
from .working.blocks import Block, Document, Prose, Section
from .working.comparison import verdict
from .working.conformity import conformity_verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Results(Sequence[Result]):
    """A sequence of results, which can also be indexed by name."""

    def __init__(
        self,
        results: Sequence[Result],
        style: Style,
        *,
        run: int | None = None,
        title: str = "",
        simulated: bool = False,
        notices: Sequence[Notice] = (),
        details: Mapping[str, Any] | None = None,
        parts: Sequence[PartResults] = (),
    ) -> None:
        self.style, self.run, self.title = style, run, title
        self.simulated: bool = simulated or any(result.simulated for result in results)
        self.warnings: list[Notice] = list(notices)
        self.details: dict[str, Any] = dict(details or {})
        self.groups: list[PartResults] = list(parts)
        self.points: list[PartResults] = []  # of a sweep
        self._results = [copy(result) for result in results]
        # A result that is taken out and printed alone still says where it comes from.
        for result in self._results:
            result.run = result.run if run is None else run
            result.simulated |= simulated

    @overload
    def __getitem__(self, key: int | str) -> Result: ...
    @overload
    def __getitem__(self, key: slice) -> Sequence[Result]: ...
    def __getitem__(self, key: int | str | slice) -> Result | Sequence[Result]:
        if not isinstance(key, str):
            return self._results[key]
        named = {result.name: result for result in self._results}
        if key not in named:
            with language(self.style.lang):
                problem = _("No result is named {name}.", name=quote(key))
                raise KeyError(f"{problem} {suggest(key, named)}")
        return named[key]

    def __len__(self) -> int:
        return len(self._results)

    def __contains__(self, item: object) -> bool:
        return any(item is result or item == result.name for result in self._results)

    def as_dict(self) -> dict[str, Any]:
        """The results as `--json` gives them."""
        return {
            "run": self.run,
            "title": self.title,
            "simulated": self.simulated,
            **self.details,
            "results": [result.as_dict() for result in self],
            **({"groups": [part.as_dict() for part in self.groups]} if self.groups else {}),
            **({"points": [one.as_dict("point") for one in self.points]} if self.points else {}),
            "warnings": warning_records(self.warnings),
        }

    def document(self) -> Document:
        """The results and their working as data, for a renderer."""
        sheets = tuple(sheet for result in self for sheet in result.document().sheets)
        with language(self.style.lang):
            return Document(
                self.style.lang,
                heading(self.title, self.run, self.simulated),
                warning_lines(self.warnings),
                sheets,
                self._summary() if len(self) > 1 or self.groups or self.points else None,
            )

    def figure(self) -> "Figure":
        """Each result's histogram and budget, as a Matplotlib figure."""
        from .plots.overview import overview

        with language(self.style.lang):
            if self.points:
                from .plots.sweep import draw_sweep

                swept = self.details["sweep"]["name"]
                return draw_sweep(self.points, swept, heading(self.title, self.run, self.simulated))
            return overview(self, heading(self.title, self.run, self.simulated))

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Save the figure as PNG, SVG or PDF."""
        from .plots.canvas import save

        with language(self.style.lang):
            save(self.figure(), path)

    def __str__(self) -> str:
        return as_text(self.document())

    def __repr__(self) -> str:
        return f"<Results {self._results!r}>"

    def _repr_html_(self) -> str:
        return as_html(self.document())

    def _points(self) -> list[Block]:
        return [Prose(points_caption()), *list_points(self.points)] if self.points else []

    def _summary(self) -> Section:
        """By the end of a long working, the first results have left the screen."""
        lines: list[Block] = [*list_parts(self.groups), *self._points()]
        for result in self:
            lines.append(Prose(result.text))
            if result.comparison:
                lines.append(Prose(verdict(result.comparison, result.style)))
            if result.conformity:
                lines.append(Prose(conformity_verdict(result.conformity)))
        title = _("Summary (simulated)") if self.simulated else _("Summary")
        return Section(title, tuple(lines))
