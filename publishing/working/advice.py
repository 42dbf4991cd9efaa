"""What would reduce the largest source of a result's uncertainty. Only what is true of it."""

from collections.abc import Iterator

import numpy as np

from ...analysis.evaluation import Evaluation
from ...analysis.series_facts import SeriesFacts
from ...analysis.type_b import Limit
from ...vocabulary.language import N_, _

_NOT_INDEPENDENT = ("drift", "few-effective-readings")
_REMEDIES = {
    "accuracy": N_("A more accurate instrument would reduce it."),
    "resolution": N_("Give the instrument's accuracy before trying to improve anything."),
    "graduation": N_("A finer scale would reduce it."),
    "step": N_("A display with more digits would reduce it."),
    "certificate": N_("A finer calibration would reduce it."),
    "offset": N_("Measuring the offset better would reduce it."),
    "gain": N_("Measuring the gain better would reduce it."),
    "loading": N_("A voltmeter of higher resistance would reduce it."),
}


def advise(evaluation: Evaluation) -> Iterator[str]:
    first = evaluation.budget()[0]
    if evaluation.derivation:
        inputs = {item.evaluation.name: item.evaluation for item in evaluation.derivation.inputs}
        further = " ".join(advise(inputs[first.source]))
        if further:
            yield _(
                "For {name}: {advice}", name=first.source, advice=further[0].lower() + further[1:]
            )
        else:
            yield _("Measure {name} better first.", name=first.source)
    elif series := evaluation.series:
        if first.source == "repeatability":
            yield _on_scatter(evaluation, series)
        elif first.source == "accuracy":
            yield _on_accuracy(series)
            if series.type_a.n > 1 and first.share > 0.9:
                yield _("Repeating this reading would change almost nothing.")
        elif first.source in _REMEDIES:
            yield _(_REMEDIES[first.source])
    elif first.source in _REMEDIES:
        yield _(_REMEDIES[first.source])


def _on_scatter(evaluation: Evaluation, series: SeriesFacts) -> str:
    if series.anova:
        return _("More series would reduce it; more readings in each would do less.")
    if any(notice.code in _NOT_INDEPENDENT for notice in evaluation.notices):
        return _("The readings wander: steady the set-up before taking more of them.")
    return _(
        "More readings would reduce it: {count} independent ones would halve u_A.",
        count=4 * series.type_a.n,
    )


def _on_accuracy(series: SeriesFacts) -> str:
    peak = float(np.abs(series.values).max())
    if len(series.limits) == 1 and _range_is_too_high(series.limits[0], peak):
        return _(
            "The readings use little of the range: a lower range would reduce it, if the "
            "instrument has one that holds the signal."
        )
    return _(_REMEDIES["accuracy"])


def _range_is_too_high(limit: Limit, peak: float) -> bool:
    accuracy = limit.specification.accuracy
    if not limit.range:
        return False
    of_the_range = accuracy.of_range * limit.range + accuracy.digits * (limit.resolution or 0.0)
    # A digital meter's ranges go by tens; a scope's and a pointer's, which have no term in the
    # reading, go by 1-2-5 or 1-3-10.
    spacing = 10 if accuracy.of_reading or accuracy.digits else 3.4
    return of_the_range > 0.25 * limit.half_width and peak < limit.range / spacing
