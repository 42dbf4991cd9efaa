"""A series of readings becomes an estimate: types A and B, combined."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit
from .evaluation import Evaluation, SeriesFacts
from .interval import Floats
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
) -> Evaluation:
    """`key` is the identity of the series, the same each time that it is loaded."""
    type_a = evaluate_type_a(values)
    terms = instrument_terms(key, limits)
    if type_a.n > 1:
        terms[Source(f"{key}/A", "repeatability", "A", dof=type_a.dof)] = type_a.u
    notices = [notice for limit in limits for notice in limit.specification.notices]
    if type_a.n == 1:
        message = _("A single reading shows no scatter: the uncertainty is type B alone.")
        notices.append(Notice("single-reading", message))
    elif type_a.n < 5:
        message = _("With only {n} readings, s is poorly known. Take five or more.", n=type_a.n)
        notices.append(Notice("few-readings", message))
    return Evaluation(
        name,
        unit,
        Uncertain(type_a.mean, terms),
        series=SeriesFacts(values, type_a, tuple(limits), dict(left_out or {})),
        notices=tuple(dict.fromkeys(notices)),
    )


def link_rounds(
    evaluations: Sequence[Evaluation], rounds: Sequence[Floats], key: str
) -> list[Evaluation]:
    """Give series that were read in the same rounds their type A covariance (GUM H.2)."""
    # A round that a series missed counts as no deviation, which keeps the matrix valid.
    every_round = np.unique(np.concatenate(rounds))
    deviations = np.zeros((len(evaluations), len(every_round)))
    for row, evaluation, its_rounds in zip(deviations, evaluations, rounds, strict=True):
        if (series := evaluation.series) and series.type_a.u:
            centred = series.values - series.type_a.mean
            row[np.searchsorted(every_round, its_rounds)] = centred / np.linalg.norm(centred)
    matrix = deviations @ deviations.T
    linked = []
    for evaluation, shared in zip(evaluations, shared_causes(matrix, key), strict=True):
        terms = {
            replace(source, shared=shared) if source.label == "repeatability" else source: amount
            for source, amount in evaluation.estimate.terms.items()
        }
        linked.append(replace(evaluation, estimate=Uncertain(evaluation.estimate.value, terms)))
    return linked


def shared_causes(correlations: Floats, key: str) -> list[dict[str, float]]:
    """For each source, the common causes that give these correlations; singular ones too."""
    eigenvalues, vectors = np.linalg.eigh(correlations)
    root = vectors * np.sqrt(np.where(eigenvalues > 1e-14, eigenvalues, 0))
    return [{f"{key}/{i}": float(r) for i, r in enumerate(row)} for row in root]
