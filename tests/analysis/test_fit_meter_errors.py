import math

import numpy as np
from mesurage import fit
from mesurage.analysis.fitting.scatter import pooled_variances
from pytest import approx

X = np.arange(1.0, 11)


def test_a_zero_error_stays_whole_in_the_level_of_a_fit():
    found = fit(X - X.mean(), np.full(10, 5.0), y_unit="V", uy="0.1% + 2 mV", mc=True, seed=1)
    assert found["b"].u == approx(0.007 / math.sqrt(3))
    assert found["b"].evaluation.monte_carlo.u == approx(found["b"].u, rel=0.02)
    assert found.fit.solution.y.total_u == approx(0.007 / math.sqrt(3))


def test_the_course_lets_it_average_out():
    found = fit(X - X.mean(), np.full(10, 5.0), y_unit="V", uy="0.1% + 2 mV", independent=True)
    assert found["b"].u == approx(0.007 / math.sqrt(30))


def test_only_a_trend_beyond_the_accuracy_condemns_a_model():
    slight, wide = (
        fit(X, X + bow * (X - 5.5) ** 2, y_unit="V", uy="0% + 20 mV", lang="en")
        for bow in (0.0005, 0.0018)
    )
    assert slight.fit.valid and "instruments' own errors" in str(slight)
    assert abs(wide.fit.normalised_residuals).max() < 2
    assert wide.fit.solution.trend and not wide.fit.valid


def test_scatter_is_pooled_but_a_wild_point_keeps_its_own():
    counts = np.full(6, 3)
    assert pooled_variances(np.array([0, 2.0, 1, 1, 3, 5]), counts) == approx([2] * 6)
    assert pooled_variances(np.array([1, 1, 1, 1, 1, 595.0]), counts) == approx([100] * 5 + [595])
