"""The probability that the measurand is within a tolerance (JCGM 106, clause 7)."""

import math

import numpy as np

from .evaluation import Evaluation
from .interval import error_distribution
from .student import upper_tail
from .uncertain import Uncertain
from .verdicts import Conformity, Tolerance, Verdict

REQUIRED = 0.95


def assess(evaluation: Evaluation, tolerance: Tolerance) -> Conformity:
    """From the draws where they showed that first order fails, else from the sources' laws."""
    drawn = evaluation.monte_carlo
    if drawn and drawn.agreement == "fails":
        probability = drawn.share_below(tolerance.upper) - drawn.share_below(tolerance.lower)
    else:
        drawn, probability = None, _probability(evaluation.estimate, tolerance)
    level = round(probability, 9)
    verdict: Verdict = "undecided"
    if level >= REQUIRED:
        verdict = "conforms"
    elif level <= round(1 - REQUIRED, 9):
        verdict = "does-not-conform"
    return Conformity(tolerance, probability, REQUIRED, verdict, from_draws=drawn is not None)


def _probability(estimate: Uncertain, tolerance: Tolerance) -> float:
    low, high = tolerance.lower - estimate.value, tolerance.upper - estimate.value
    parts = estimate.components()
    if not parts:
        return float(low < 0 < high if tolerance.strict else low <= 0 <= high)
    normal = all(part.law == "normal" and math.isinf(part.dof) for part in parts)
    if normal or (len(parts) == 1 and math.isfinite(parts[0].dof)):
        if high < 0:  # by symmetry, so that a small probability keeps its digits
            low, high = -high, -low
        low, high, dof = low / estimate.u, high / estimate.u, parts[0].dof
        return upper_tail(low, dof) - upper_tail(high, dof)
    below = np.interp([low, high], *error_distribution(parts), left=0.0, right=1.0)
    return min(1.0, round(float(below[1] - below[0]), 12))
