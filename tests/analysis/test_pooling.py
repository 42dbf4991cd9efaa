"""Several results for one measurand. Expected values are worked by hand."""

import math

import mesurage
import numpy as np
import pytest
from mesurage.analysis.evaluation import Evaluation
from mesurage.analysis.pooling import against_truth, from_residuals, pool
from mesurage.analysis.uncertain import Source, Uncertain
from mesurage.vocabulary.units import parse_unit


def results(*pairs):
    return [
        Evaluation("R", parse_unit("Ω"), Uncertain(value, {Source(str(i), "meter"): u}))
        for i, (value, u) in enumerate(pairs)
    ]


def test_the_mean_weighs_each_result_by_its_inverse_variance():
    found = pool(results((10, 1), (12, 2), (13, 2)))
    assert found.mean.estimate.value == pytest.approx(65 / 6)
    assert found.mean.estimate.u == pytest.approx(math.sqrt(2 / 3))
    assert found.chi2 == pytest.approx(53 / 24)
    assert found.probability == pytest.approx(math.exp(-53 / 48))  # two degrees of freedom
    assert found.consistent
    plain = found.plain_mean.estimate
    assert (plain.value, plain.u, plain.dof) == pytest.approx((35 / 3, math.sqrt(7 / 9), 2))


def test_a_result_is_judged_knowing_that_it_is_part_of_the_mean():
    first, second, _third = pool(results((10, 1), (12, 2), (13, 2))).against_mean(strict=False)
    assert (first.bias, first.u) == pytest.approx((-5 / 6, math.sqrt(1 - 2 / 3)))
    assert (second.bias, second.u) == pytest.approx((7 / 6, math.sqrt(4 - 2 / 3)))


def test_two_results_both_get_their_usual_normalised_error():
    both = pool(results((100, 3), (110, 4)))
    assert [one.score for one in both.against_mean(strict=False)] == pytest.approx([2, 2])
    assert [one.compatible for one in both.against_mean(strict=False)] == [True, True]
    assert [one.compatible for one in both.against_mean(strict=True)] == [False, False]


def test_results_that_disagree_widen_the_mean_but_do_not_excuse_each_other():
    found = pool(results((0, 1), (10, 1)))
    assert not found.consistent
    assert found.mean.estimate.u == pytest.approx(5)  # s/√N, where the weights are equal
    assert found.against_mean(strict=False)[0].score == pytest.approx(10 / math.sqrt(2))


def test_the_true_value_is_exact():
    (one,) = results((332, 24))
    assert against_truth(one, 340, strict=False).score == pytest.approx(1 / 3)


def test_honest_uncertainties_give_normalised_errors_of_one():
    sizes, random = np.array([0.2, 1, 1, 3]), np.random.default_rng(1)
    classes = [pool(results(*zip(random.normal(5, sizes), sizes, strict=True))) for _ in range(600)]
    scores = np.array([[one.score for one in each.against_mean(strict=False)] for each in classes])
    assert np.sqrt((scores**2).mean(axis=0)) == pytest.approx(1, abs=0.1)
    assert np.mean([not each.consistent for each in classes]) == pytest.approx(0.05, abs=0.025)


@pytest.mark.parametrize("uy", [None, "0.5", "1 %"])
def test_the_precision_of_a_slope_comes_from_the_residuals_whatever_is_stated(uy):
    x, y = [1, 2, 3, 4, 5], [2.1, 3.9, 6.2, 7.8, 10.1]
    fitted = mesurage.fit({"x": x, "y": y}, x="x", y="y", uy=uy)
    expected = math.sqrt(np.polyfit(x, y, 1, cov=True)[1][0, 0])
    found = from_residuals(fitted["a"].evaluation.estimate, fitted.fit.solution)
    assert found == pytest.approx(expected)
