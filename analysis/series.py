"""A series of readings becomes an estimate: types A and B, combined."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..vocabulary.units import Unit
from .anova import analyse_groups, type_a_of_groups
from .evaluation import Evaluation
from .interval import Floats
from .outliers import find_outlier
from .series_facts import Order, SeriesFacts
from .series_notices import series_notices
from .stability import allan_curve, find_drift
from .type_a import evaluate_type_a
from .type_b import Limit, instrument_terms
from .uncertain import Source, Uncertain


def evaluate_series(
    name: str,
    unit: Unit,
    values: Floats,
    limits: Sequence[Limit],
    *,
    key: str,
    left_out: Mapping[str, int] | None = None,
    reasons: Mapping[int, str] | None = None,
    independent: bool = False,
    numbers: Callable[[int], int] | None = None,
    order: Order = "acquired",
    groups: Sequence[int] = (),
) -> Evaluation:
    """`key` is the identity of the series, the same each time that it is loaded.

    `numbers` gives a reading's number from its index in `values`, and `reasons` says why other
    readings were excluded. `groups` cuts the values into several series of these sizes.
    """
    timed = order in ("acquired", "typed") and not groups
    type_a = evaluate_type_a(values, independent=independent or not timed)
    anova = analyse_groups(np.split(values, np.cumsum(groups)[:-1])) if groups else None
    drift = find_drift(values, type_a) if timed else None
    outlier = None
    if order != "classes" and not groups:
        resolution = max((limit.resolution or 0.0 for limit in limits), default=0.0)
        wandering = timed and (type_a.correlated or drift is not None)
        outlier = find_outlier(values, type_a, resolution, wandering=wandering)
    if outlier and numbers:
        outlier = replace(outlier, number=numbers(outlier.number - 1))
    if anova:
        type_a = type_a_of_groups(anova, type_a)
    facts = SeriesFacts(
        values,
        type_a,
        tuple(limits),
        dict(left_out or {}),
        reasons=dict(reasons or {}),
        order=order,
        independent=independent,
        drift=drift,
        outlier=outlier,
        allan=allan_curve(values) if timed and type_a.s else (),
        anova=anova,
    )
    terms = instrument_terms(key, limits)
    if type_a.n > 1:
        scatter = Source(f"{key}/A", "repeatability", "A", dof=type_a.dof, caution=type_a.caution)
        terms[scatter] = type_a.u
    notices = [notice for limit in limits for notice in limit.specification.notices]
    notices += series_notices(name, unit, facts)
    estimate = Uncertain(type_a.mean, terms)
    return Evaluation(name, unit, estimate, series=facts, notices=tuple(dict.fromkeys(notices)))


def link_rounds(
    evaluations: Sequence[Evaluation], rounds: Sequence[Floats], key: str
) -> list[Evaluation]:
    """Give series that were read in the same rounds their type A covariance (GUM H.2)."""
    # A round that a series missed counts as no deviation, which keeps the matrix valid.
    every_round = np.unique(np.concatenate(rounds))
    deviations = np.zeros((len(evaluations), len(every_round)))
    for row, evaluation, its_rounds in zip(deviations, evaluations, rounds, strict=True):
        if (series := evaluation.series) and series.type_a.u:
            row[np.searchsorted(every_round, its_rounds)] = series.values - series.type_a.mean
    corrections = [one.series.type_a.correction for one in evaluations if one.series]
    matrix = _correlations(deviations, max((c.cutoff for c in corrections if c), default=0))
    linked = []
    for evaluation, shared in zip(evaluations, shared_causes(matrix, key), strict=True):
        terms = {
            replace(source, shared=shared) if source.label == "repeatability" else source: amount
            for source, amount in evaluation.estimate.terms.items()
        }
        linked.append(replace(evaluation, estimate=Uncertain(evaluation.estimate.value, terms)))
    return linked


def _correlations(deviations: Floats, cutoff: int) -> Floats:
    """Those of the means. Correlated readings count by stretches, as they do in u_A."""
    if cutoff:
        # Moving sums are Bartlett's window, whose matrix is always a valid one.
        deviations = np.pad(deviations, ((0, 0), (0, cutoff)))
        for row in deviations:
            running = np.cumsum(row)
            row[:] = running
            row[cutoff + 1 :] -= running[: -cutoff - 1]
    products = deviations @ deviations.T
    norms = np.sqrt(products.diagonal())
    norms[norms == 0] = 1
    return np.asarray(products / np.outer(norms, norms))


def shared_causes(correlations: Floats, key: str) -> list[dict[str, float]]:
    """For each source, the common causes that give these correlations; singular ones too."""
    eigenvalues, vectors = np.linalg.eigh(correlations)
    root = vectors * np.sqrt(np.where(eigenvalues > 1e-14, eigenvalues, 0))
    return [{f"{key}/{i}": float(r) for i, r in enumerate(row)} for row in root]
