"""First order against the draws (JCGM 101, clause 8), and the reason where they differ."""

import math
from dataclasses import replace

from ..interval import Floats
from ..student import coverage_factor
from ..uncertain import Uncertain
from .summary import Agreement, MonteCarlo, moments
from .tails import COVERAGE, tails_of

# Clause 8 alone rejects f = 1/T for T known to 2 %. First order fails where curvature moves an end
# of the interval by this share of its half-width, or changes u by this share.
SERIOUS_SHIFT = 0.075
SERIOUS_SPREAD = 0.1


def validate(found: MonteCarlo, estimate: Uncertain, paired: tuple[Floats, Floats]) -> MonteCarlo:
    """`paired`: the same draws through the formulas and through their tangents."""
    u = estimate.u
    half = u * coverage_factor(COVERAGE, estimate.dof)
    expected = (estimate.value - half, estimate.value + half)
    delta = 10.0 ** (int(f"{u:.1e}".partition("e")[2]) - 1) / 2 if u else 0.0
    tails = [tails_of(values) for values in paired]
    curved, straight = (one.symmetric_interval() for one in tails)
    gap, shift = _gap(found.interval_95, expected), _gap(curved, straight)
    serious = SERIOUS_SHIFT * (straight[1] - straight[0]) / 2
    agreement: Agreement
    if (found.u and not u) or shift > serious + tails[1].noise() or _wider(estimate, *paired):
        agreement = "fails"
    elif gap <= delta:
        agreement = "validated"
    elif gap <= delta + found.noise:
        agreement = "noise"
    else:
        agreement = "shape" if _gap(straight, expected) > shift else "slight"
    return replace(found, agreement=agreement, first_order_95=expected, delta=delta)


def _gap(first: tuple[float, float], second: tuple[float, float]) -> float:
    return max(abs(first[0] - second[0]), abs(first[1] - second[1]))


def _wider(estimate: Uncertain, curved: Floats, straight: Floats) -> bool:
    if any(source.dof <= 4 for source in estimate.terms):
        return False  # the standard deviation of such draws is itself too noisy
    expected = moments(straight)[1]
    allowed = SERIOUS_SPREAD + 3 / math.sqrt(len(straight))
    return abs(moments(curved)[1] - expected) > allowed * expected
