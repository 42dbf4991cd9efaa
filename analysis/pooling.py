"""Independent results for one measurand, put together as in a comparison between laboratories."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace
from uuid import uuid4

from .evaluation import Evaluation
from .fitting.residuals import chi2_probability
from .fitting.types import Fit
from .judging import compare
from .uncertain import Source, Uncertain, combine
from .verdicts import Comparison

FALSE_ALARM = 0.05  # of the χ² test, where every uncertainty is right


@dataclass(frozen=True)
class Pool:
    results: tuple[Evaluation, ...]
    weighted: Evaluation  # the mean, still correlated with each result that went into it
    chi2: float
    s: float  # between the results

    @property
    def dof(self) -> int:
        return len(self.results) - 1

    @property
    def probability(self) -> float:
        return chi2_probability(self.chi2, self.dof)

    @property
    def consistent(self) -> bool:
        return self.probability >= FALSE_ALARM

    @property
    def enlargement(self) -> float:
        """Birge's ratio, where the results scatter more than their uncertainties allow."""
        return 1.0 if self.consistent else math.sqrt(self.chi2 / self.dof)

    @property
    def mean(self) -> Evaluation:
        """The weighted mean, with the uncertainty to state."""
        value = self.weighted.estimate.value
        wider = combine(value, [(self.enlargement, self.weighted.estimate)])
        return replace(self.weighted, estimate=wider)

    @property
    def plain_mean(self) -> Evaluation:
        """The mean and s/√N, which need no result's own uncertainty."""
        values = [result.estimate.value for result in self.results]
        scatter = {Source(uuid4().hex, "scatter", "A", dof=self.dof): self.s / len(values) ** 0.5}
        return replace(self.weighted, estimate=Uncertain(statistics.fmean(values), scatter))

    def against_mean(self, *, strict: bool) -> list[Comparison]:
        """A result is part of the mean, so the variance of its deviation is u² − u(mean)²."""
        return [compare(result, self.weighted, strict=strict) for result in self.results]


def pool(results: Sequence[Evaluation]) -> Pool:
    """Of two results or more, in one unit, each with an uncertainty."""
    first, estimates = results[0], [result.estimate for result in results]
    least = min(x.u for x in estimates)
    weights = [(least / x.u) ** 2 for x in estimates]
    shares = [(weight / sum(weights), x) for weight, x in zip(weights, estimates, strict=True)]
    value = math.fsum(share * x.value for share, x in shares)
    return Pool(
        tuple(results),
        Evaluation(first.name, first.unit, combine(value, shares), prefixed=first.prefixed),
        chi2=math.fsum(((x.value - value) / x.u) ** 2 for x in estimates),
        s=statistics.stdev(x.value for x in estimates),
    )


def against_truth(result: Evaluation, truth: float, *, strict: bool) -> Comparison:
    return compare(result, Evaluation(result.name, result.unit, Uncertain(truth)), strict=strict)


def from_residuals(estimate: Uncertain, fit: Fit) -> float | None:
    """The precision of a fitted result: the uncertainty that the points' scatter alone gives it."""
    if not fit.dof:
        return None
    # A fit marks its own sources with a common cause of weight 0; the others move every point.
    own = {s: a for s, a in estimate.terms.items() if s.shared and not any(s.shared.values())}
    return Uncertain(0, own).u * (1.0 if fit.scaled else math.sqrt(fit.chi2 / fit.dof))
