"""A result against its tolerance."""

import math
from collections.abc import Iterator

from ...analysis.evaluation import Evaluation
from ...analysis.verdicts import Conformity
from ...vocabulary.language import _
from ...vocabulary.writing import write_percent
from .blocks import Equation, Prose, Section
from .figures import Figures
from .maths import Part, row, symbol


def explain_conformity(evaluation: Evaluation, figures: Figures) -> Iterator[Section]:
    if not (conformity := evaluation.conformity):
        return
    lower, upper, strict = conformity.tolerance
    sides: list[Part] = [figures.amount(end, 12) for end in (lower, upper) if math.isfinite(end)]
    sides.insert(math.isfinite(lower), symbol(evaluation.name))
    limits = Equation(*row(*sides, between=" < " if strict else " ≤ "), _("tolerance"))
    if conformity.from_draws:
        origin = _("The probability is the share of the Monte Carlo draws within the tolerance.")
    elif evaluation.estimate.u:
        origin = _("The probability comes from the result's own distribution (JCGM 106).")
    else:
        origin = _("The value has no uncertainty, so it is simply inside or outside.")
    rule = _(
        "Rule: it conforms if the probability is at least {high}, and does not if it is at most "
        "{low}.",
        high=write_percent(conformity.required),
        low=write_percent(1 - conformity.required),
    )
    blocks = (limits, Prose(origin), Prose(rule), Prose(conformity_verdict(conformity)))
    yield Section(_("Conformity"), blocks)


def conformity_verdict(conformity: Conformity) -> str:
    percent = _percent(conformity)
    if conformity.verdict == "conforms":
        return _("Conforms: the probability of conformity is {percent}.", percent=percent)
    if conformity.verdict == "does-not-conform":
        return _("Does not conform: the probability of conformity is {percent}.", percent=percent)
    return _(
        "Undecided: the probability of conformity is {percent}. A smaller uncertainty may decide.",
        percent=percent,
    )


def _percent(conformity: Conformity) -> str:
    """Never rounded to a certainty, nor onto the rule's own limits."""
    if not 0.001 <= conformity.probability <= 0.999:
        return (
            f"> {write_percent(0.999)}"
            if conformity.probability > 0.5
            else f"< {write_percent(0.001)}"
        )
    limits = (write_percent(conformity.required), write_percent(1 - conformity.required))
    written = [write_percent(conformity.probability, figures) for figures in range(3, 9)]
    return next((percent for percent in written if percent not in limits), written[0])
