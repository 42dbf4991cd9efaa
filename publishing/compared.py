"""Two results, and whether they agree."""

from dataclasses import replace

from ..analysis.verdicts import Comparison
from ..vocabulary.language import _, language
from .heading import heading, warning_lines
from .records.verdicts import comparison_record
from .result import Result
from .results import Results
from .working.blocks import Document, Prose, Section, Sheet
from .working.comparison import explain_comparison, verdict
from .working.figures import Figures


class Compared(Results):
    """The two results, with their `score` and whether they are `compatible`."""

    def __init__(self, first: Result, second: Result, comparison: Comparison) -> None:
        details = {"comparison": comparison_record(comparison)}
        notices = list(dict.fromkeys([*first.warnings, *second.warnings]))
        super().__init__([first, second], first.style, notices=notices, details=details)
        self.comparison: Comparison = replace(comparison, name=second.name)
        self.score: float = comparison.score
        self.compatible: bool = comparison.compatible
        with language(self.style.lang):
            self.text: str = verdict(self.comparison, self.style)

    def document(self) -> Document:
        first, style = self[0].evaluation, self.style
        with language(style.lang):
            values = Section(_("Values"), tuple(Prose(_described(result)) for result in self))
            working = explain_comparison(first, self.comparison, style, Figures(first, style))
            label = _("normalised error") if self.comparison.reference.u else _("z-score")
            sheet = Sheet(self.text, label, warning_lines(self.warnings), (values, working))
            return Document(style.lang, heading("", None, self.simulated), (), (sheet,))

    def __repr__(self) -> str:
        return f"<Compared {self.text}>"


def _described(result: Result) -> str:
    origin = result.evaluation.typed
    return f"{result.text}   ({origin})" if origin else result.text
