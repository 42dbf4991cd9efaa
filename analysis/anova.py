"""Several series of one quantity: one-way analysis of variance (GUM H.5, ISO 5725-2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from .interval import Floats
from .student import incomplete_beta
from .type_a import TypeA, evaluate_type_a


@dataclass(frozen=True)
class Anova:
    counts: tuple[int, ...]
    means: tuple[float, ...]
    deviations: tuple[float, ...]
    mean: float  # of the means
    s_means: float
    repeatability: float | None  # within a series; None if each has one reading
    between: float  # what changes from one series to the next
    reproducibility: float  # both together
    f: float | None  # None if nothing varies within a series
    p_value: float | None

    @property
    def means_coincide(self) -> bool:
        """Then s(means) would claim a perfect result from readings that scatter."""
        return self.s_means < 1e-6 * (self.repeatability or 0.0)


def analyse_groups(groups: Sequence[Floats]) -> Anova:
    if len(groups) < 2 or not all(map(len, groups)):
        raise InputError(_("Give at least two series, each with at least one usable value."))
    # About one reading, or the means would lose the digits in which they differ.
    origin = float(groups[0][0])
    each = [evaluate_type_a(group - origin, independent=True) for group in groups]
    found = analyse_summaries(
        [one.n for one in each], [one.mean for one in each], [one.s or 0.0 for one in each]
    )
    return replace(found, mean=origin + found.mean, means=tuple(origin + m for m in found.means))


def analyse_summaries(
    counts: Sequence[int], means: Sequence[float], deviations: Sequence[float]
) -> Anova:
    sizes, centres = np.array(counts, dtype=np.float64), np.array(means)
    k, n = len(counts), sum(counts)
    of_means = evaluate_type_a(centres, independent=True)
    among = float(sizes @ (centres - sizes @ centres / n) ** 2) / (k - 1)
    within = float((sizes - 1) @ np.square(deviations)) / (n - k) if n > k else 0.0
    size = (n - float(sizes @ sizes) / n) / (k - 1)  # their common size, if they have one
    between = max(0.0, (among - within) / size)
    return Anova(
        tuple(counts),
        tuple(means),
        tuple(deviations),
        mean=of_means.mean,
        s_means=of_means.s or 0.0,
        repeatability=math.sqrt(within) if n > k else None,
        between=math.sqrt(between),
        reproducibility=math.sqrt(within + between),
        f=among / within if within else None,
        p_value=_fisher_tail(among / within, k - 1, n - k) if within else None,
    )


def type_a_of_groups(anova: Anova, pooled: TypeA) -> TypeA:
    """Each series counts as one observation, so that what they do not share is counted."""
    if anova.means_coincide:
        return replace(pooled, r1=0.0)
    k = len(anova.counts)
    return TypeA(pooled.n, anova.mean, pooled.s, anova.s_means / math.sqrt(k), k - 1)


def _fisher_tail(f: float, top: int, bottom: int) -> float:
    """P(F > f), for these degrees of freedom."""
    total = bottom + top * f
    return incomplete_beta(bottom / total, top * f / total, bottom / 2, top / 2)
