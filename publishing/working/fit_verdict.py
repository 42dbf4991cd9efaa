"""Whether the residuals support the model."""

from collections.abc import Iterator

import numpy as np

from ...vocabulary.language import _
from ...vocabulary.writing import write_number, write_percent
from ..fit_facts import MANY_POINTS, FitFacts
from .blocks import Prose, Section

_UNLIKELY = 0.01


def explain_verdict(facts: FitFacts) -> Section:
    lines = [fit_verdict(facts), *_residuals(facts), *_chi2(facts)]
    if (r2 := facts.r2) is not None:
        # Enough figures to tell it from 1.
        figures = int(np.clip(2 - np.log10(max(1 - r2, 1e-10)), 3, 12))
        lines.append(
            _(
                "r² = {r2}. It does not judge a model: a wrong one can come very close to 1.",
                r2=write_number(r2, figures),
            )
        )
    return Section(_("Is the model valid?"), tuple(map(Prose, lines)))


def fit_verdict(facts: FitFacts) -> str:
    if not facts.dof:
        return _("The model cannot be judged: it has as many parameters as there are points.")
    if facts.solution.trend:
        return _("The model is not valid: its residuals show a trend.")
    if facts.valid is None:
        return _(
            "The model cannot be validated: the points have no uncertainty to compare "
            "the residuals with. They show no trend."
        )
    if facts.fails_by_chance:
        return _(
            "The model fails the rule that every normalised residual is under 2, but chance "
            "explains that among so many points: χ² is likely, and there is no trend."
        )
    if not facts.valid:
        return _("The model is not valid: a normalised residual reaches 2.")
    if facts.solution.slight_trend:
        return _(
            "The model is valid: every normalised residual is under 2, and their trend is no more "
            "than the instruments' own errors can cause."
        )
    return _("The model is valid: every normalised residual is under 2, and they show no trend.")


def _beyond(facts: FitFacts) -> int:
    return int(np.count_nonzero(np.abs(facts.normalised_residuals) >= 2))


def _residuals(facts: FitFacts) -> Iterator[str]:
    sizes = np.nan_to_num(np.abs(facts.normalised_residuals))
    if facts.dof and facts.has_uncertainties:
        yield _(
            "Largest normalised residual: {size}, at point {number}.",
            size=write_number(round(float(sizes.max()), 2), 3),
            number=facts.numbers[sizes.argmax()],
        )
        if len(sizes) >= MANY_POINTS or _beyond(facts):
            yield _(
                "Points beyond 2: {count} of {n}. Chance alone would give about {expected}.",
                count=_beyond(facts),
                n=len(sizes),
                expected=write_number(facts.solution.expected_beyond_2, 2),
            )
    if strays := facts.strays:
        yield _(
            "Far from the curve, and kept in the fit: point {numbers}. Check for a slip.",
            numbers=", ".join(map(str, strays[:10])) + "…" * (len(strays) > 10),
        )


def _chi2(facts: FitFacts) -> Iterator[str]:
    if (probability := facts.solution.chi2_probability) is None:
        return
    yield _(
        "χ² = {chi2}, and χ²/ν = {reduced}. Probability of a larger χ² if the model is right: "
        "{probability}.",
        chi2=write_number(facts.chi2, 4),
        reduced=write_number(facts.chi2 / facts.dof, 3),
        probability=write_percent(probability, 2)
        if probability >= 1e-4
        else f"< {write_percent(1e-4)}",
    )
    if facts.solution.x.shared or facts.solution.y.shared:
        yield _(
            "χ² counts only each point's own uncertainty. The table's u(e) also holds the shared "
            "errors, so its normalised residuals give a smaller sum."
        )
    if probability > 1 - _UNLIKELY:
        yield _(
            "The points scatter much less than their uncertainties. These may be overestimated, "
            "or be mostly an error that all the points share."
        )
