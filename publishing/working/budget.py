"""Each source's share of the uncertainty."""

from ...analysis.evaluation import BudgetLine, Evaluation
from ...vocabulary.language import N_, _
from ...vocabulary.writing import write_number, write_percent
from .advice import advise
from .blocks import Block, Prose, Section, Table
from .figures import Figures

DOMINANT = 0.6
_SOURCES = {
    "accuracy": N_("instrument's accuracy"),
    "resolution": N_("display's step"),
    "graduation": N_("reading of the scale"),
    "step": N_("display's step"),
    "stated": N_("stated uncertainty"),
    "tolerance": N_("tolerance"),
    "bounds": N_("bounds"),
    "certificate": N_("certificate"),
    "offset": N_("offset correction"),
    "gain": N_("gain correction"),
    "loading": N_("voltmeter's resistance"),
    "repeatability": N_("repeatability"),
    "correlation": N_("correlation"),
}


def source_name(label: str) -> str:
    return _(_SOURCES[label]) if label in _SOURCES else label


def explain_budget(evaluation: Evaluation, figures: Figures) -> Section:
    lines = evaluation.budget()
    blocks: list[Block] = []
    if len(lines) > 1:
        header = (_("Source"), _("Type"), _("Contribution"), _("Share of u²"))
        blocks.append(Table(header, tuple(_row(line, figures) for line in lines)))
    blocks += map(Prose, filter(None, _verdict(evaluation, lines)))
    return Section(_("Uncertainty budget"), tuple(blocks))


def line_name(line: BudgetLine) -> str:
    """An input keeps the user's name, even if that is also the name of a source."""
    return source_name(line.source) if line.sensitivity is None else line.source


def _row(line: BudgetLine, figures: Figures) -> tuple[str, ...]:
    # A covariance adds to u² or takes from it, but is not an uncertainty.
    amount = "" if _is_covariance(line) else figures.amount(line.u).plain
    return line_name(line), line.type, amount, _share(line.share)


def _share(share: float) -> str:
    if 0 < abs(share) < 5e-5:
        return f"< {write_percent(1e-4)}"
    return write_number(round(100 * share, 2), 6, "%")


def _is_covariance(line: BudgetLine) -> bool:
    return line.source == "correlation" and line.sensitivity is None


def _verdict(evaluation: Evaluation, lines: list[BudgetLine]) -> list[str]:
    first, last = lines[0], lines[-1]
    if _is_covariance(last) and last.share < -0.25:
        # Improving one input alone could then make the result worse.
        return [_("The inputs share an error, which partly cancels in the result.")]
    if len(lines) == 1:
        opening = _("Only source counted: {source}.", source=line_name(first))
    elif first.share >= DOMINANT and first.share > 1.2 * lines[1].share:
        opening = _("Dominant source: {source}.", source=line_name(first))
    else:
        opening = _("No source dominates; the largest is: {source}.", source=line_name(first))
    return [opening, " ".join(advise(evaluation))]
