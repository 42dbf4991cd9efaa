"""Correlations that the user declares between inputs."""

from collections.abc import Mapping
from dataclasses import replace
from uuid import uuid4

import numpy as np

from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from .evaluation import Evaluation
from .series import shared_causes
from .uncertain import Uncertain

Pairs = Mapping[tuple[str, str], float]


def correlate_inputs(inputs: Mapping[str, Evaluation], pairs: Pairs) -> dict[str, Evaluation]:
    """The inputs, which must be independent so far, with these coefficients between them."""
    linked = dict(inputs)
    for names in _families(pairs):
        matrix = np.eye(len(names))
        for (first, second), r in pairs.items():
            if first in names and second in names:
                i, j = names.index(first), names.index(second)
                matrix[i, j] = matrix[j, i] = r
        if np.linalg.eigvalsh(matrix)[0] < -1e-12:
            raise InputError(
                _(
                    "The correlations between {names} are impossible together. Check their "
                    "signs, and give every pair: one that is left out counts as 0.",
                    names=", ".join(names),
                )
            )
        for name, causes in zip(names, shared_causes(matrix, uuid4().hex), strict=True):
            linked[name] = replace(inputs[name], estimate=_tied(inputs[name].estimate, causes))
    return linked


def _families(pairs: Pairs) -> list[list[str]]:
    """Kept apart, so that each has its own degrees of freedom."""
    families: list[set[str]] = []
    for pair in (set(pair) for pair, r in pairs.items() if r):
        joined = pair.union(*(family for family in families if family & pair))
        families = [family for family in families if not family & pair] + [joined]
    return [sorted(family) for family in families]


def _tied(estimate: Uncertain, causes: Mapping[str, float]) -> Uncertain:
    """The total error follows `causes`, while its sources stay independent of each other."""
    direction = np.array(list(estimate.terms.values())) / estimate.u
    across = np.eye(len(direction)) - np.outer(direction, direction)
    key, terms = uuid4().hex, {}
    for (source, amount), along, row in zip(estimate.terms.items(), direction, across, strict=True):
        shared = {cause: float(along * r) for cause, r in causes.items()}
        shared |= {f"{key}/{i}": float(r) for i, r in enumerate(row) if abs(r) > 1e-15}
        terms[replace(source, shared=shared)] = amount
    return Uncertain(estimate.value, terms)
