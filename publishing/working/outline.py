"""Which explanations a result gets, and in what order."""

from collections.abc import Iterator

from ...analysis.evaluation import Evaluation
from ...vocabulary.writing import Style
from .accuracy import explain_accuracy
from .blocks import Section
from .budget import explain_budget
from .combination import explain_combination
from .comparison import explain_comparison
from .conformity import explain_conformity
from .derivation import explain_derivation
from .diagnostics import explain_diagnostics
from .effects import explain_effects
from .figures import Figures
from .monte_carlo import explain_monte_carlo
from .readings import explain_readings


def explain(
    evaluation: Evaluation, style: Style, k: float, interval: tuple[float, float]
) -> Iterator[Section]:
    """In the language in force."""
    figures = Figures(evaluation, style)
    if series := evaluation.series:
        yield explain_readings(series, figures)
        yield from explain_diagnostics(evaluation, figures)
        if series.limits:
            yield explain_accuracy(evaluation, series.limits, figures)
    if evaluation.derivation:
        yield explain_derivation(evaluation, evaluation.derivation, style, figures)
    yield from explain_effects(evaluation, figures)
    if evaluation.estimate.u:
        yield explain_combination(evaluation, style, k, interval, figures)
        if series or evaluation.derivation or len(evaluation.estimate.terms) > 1:
            yield explain_budget(evaluation, figures)
    yield from explain_monte_carlo(evaluation, figures, style)
    if evaluation.comparison:
        yield explain_comparison(evaluation, evaluation.comparison, style, figures)
    yield from explain_conformity(evaluation, figures)
