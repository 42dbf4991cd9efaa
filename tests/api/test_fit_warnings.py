"""Fits whose numbers would mislead if nothing were said."""

import mesurage
from pytest import approx

NOISY = [1, 2, 3, 4, 5], [2.1, 1.2, 4.5, 2.9, 4.0]


def codes(found):
    return [warning.code for warning in found.warnings]


def test_near_vertical_refits_are_called_unstable_and_not_printed():
    found = mesurage.fit(*NOISY, ux="1.5 rect", uy="30 % normal", draws=2000, lang="en")
    assert "monte-carlo-unstable" in codes(found["a"])
    assert "10¹" not in str(found) and "10²" not in str(found)


def test_an_unstable_u_does_not_make_every_reference_compatible():
    slope = mesurage.fit(*NOISY, ux=1.5, uy=1, draws=20_000, reference="a=30")["a"]
    low, high = slope.monte_carlo.interval_95
    assert high < 30 < slope.monte_carlo.u
    assert slope.comparison.score == approx((30 - (low + high) / 2) / ((high - low) / 4))
    assert not slope.comparison.compatible


def test_the_heavy_tails_of_three_points_are_not_called_unstable():
    found = mesurage.fit([1, 2, 3], [2.1, 3.9, 6.1], mc=True)
    assert codes(found["a"]) == []
