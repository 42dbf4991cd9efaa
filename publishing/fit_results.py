"""The parameters of a fit, and what says whether to believe them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..vocabulary.language import _, language
from ..vocabulary.notice import Notice
from ..vocabulary.writing import Style
from .fit_facts import FitFacts
from .heading import heading, warning_lines
from .result import Result
from .results import Results
from .working.blocks import Document, Prose, Section, Sheet
from .working.fit import explain_fit
from .working.fit_parameters import explain_parameters
from .working.fit_verdict import fit_verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class FitResults(Results):
    """The parameters, then the values read off the curve. `fit` holds the residuals and χ²."""

    def __init__(
        self,
        results: Sequence[Result],
        style: Style,
        fit: FitFacts,
        *,
        run: int | None = None,
        title: str = "",
        simulated: bool = False,
        notices: Sequence[Notice] = (),
    ) -> None:
        super().__init__(results, style, run=run, title=title, simulated=simulated, notices=notices)
        self.fit = fit

    def as_dict(self) -> dict[str, Any]:
        """The results as `--json` gives them."""
        return super().as_dict() | {"fit": self.fit.as_dict()}

    def document(self) -> Document:
        """One working serves all the parameters, so it follows the last of them."""
        with language(self.style.lang):
            sheets: list[Sheet] = [result.document().sheets[0] for result in self]
            sheets = [sheet._replace(sections=()) for sheet in sheets]
            working = (*explain_fit(self.fit), *explain_parameters(self.fit, self))
            sheets[-1] = sheets[-1]._replace(sections=working)
            summary = self._summary()
            table = self._points()
            found = summary.blocks[len(table) :]
            lines = (*table, Prose(self.fit.equation), *found, Prose(fit_verdict(self.fit)))
            return Document(
                self.style.lang,
                heading(self.title, self.run, self.simulated),
                warning_lines(self.warnings),
                tuple(sheets),
                Section(summary.title, lines),
            )

    def figure(self) -> "Figure":
        """The points and the curve, the residuals, and the normalised residuals."""
        from .plots.fit import draw_fit

        with language(self.style.lang):
            title = heading(self.title, self.run, self.simulated) or _("Fit")
            texts = [self[name].text for name in self.fit.solution.parameters]
            return draw_fit(self.fit, title, texts)
