"""Correlation, drift and stray readings, on seeded series whose truth is known."""

import numpy as np
import pytest
from mesurage.analysis.autocorrelation import correct
from mesurage.analysis.interval import coverage_interval
from mesurage.analysis.series import evaluate_series, link_rounds
from mesurage.analysis.student import upper_tail
from mesurage.analysis.type_a import evaluate_type_a
from mesurage.analysis.uncertain import combine
from mesurage.vocabulary.units import parse_unit
from pytest import approx


def ar1(phi, n, runs, seed=1):
    noise = np.random.default_rng(seed).normal(size=(n, runs))
    noise[0] /= np.sqrt(1 - phi**2)
    for i in range(1, n):
        noise[i] += phi * noise[i - 1]
    return np.ascontiguousarray(noise.T)


def evaluate(values, name="U", **options):
    return evaluate_series(name, parse_unit("V"), np.array(values, float), [], key=name, **options)


def codes(values, **options):
    return {notice.code for notice in evaluate(values, **options).notices}


@pytest.mark.parametrize(
    ("phi", "n", "low", "high"),
    [(0, 50, 94, 96.5), (0.5, 50, 93, 96.5), (0.9, 200, 93, 96.5), (0.9, 50, 87, 96.5)],
)
def test_the_95_percent_interval_covers_the_true_mean(phi, n, low, high):
    found = map(evaluate_type_a, ar1(phi, n, 4000))
    covered = [upper_tail(abs(one.mean) / one.u, one.dof) > 0.025 for one in found]
    assert low <= 100 * np.mean(covered) <= high


@pytest.mark.parametrize("n", [20, 100, 1024, 1025, 9000])
def test_lags_by_blocks_are_those_of_the_definition(n):
    walk = np.random.default_rng(n).normal(0.2, size=n).cumsum()
    walk -= walk.mean()
    r = np.correlate(walk, walk, "full")[n:] / (walk @ walk)
    cutoff = int(np.argmax(r <= 0))
    assert (correct(walk).cutoff, correct(walk).total) == approx((cutoff, r[:cutoff].sum()))


def test_under_twenty_readings_it_only_warns():
    wave = np.sin(np.arange(19) / 2)
    assert "autocorrelation" in codes(wave)
    assert evaluate(wave).estimate.u == approx(wave.std(ddof=1) / 19**0.5)


def test_a_stored_ramp_is_a_drift_and_not_a_sorted_list():
    ramp = np.arange(50.0)
    assert codes(ramp) == {"drift", "autocorrelation", "few-effective-readings"}
    assert evaluate(ramp).series.drift == approx(49)
    assert evaluate(ramp, independent=True).estimate.u == approx(ramp.std(ddof=1) / 50**0.5)


@pytest.mark.parametrize(("noise", "n"), [(0.2, 10), (0.4, 10), (0.3, 1000), (0.4, 1000), (9, 30)])
def test_sound_rounded_readings_are_seldom_flagged(noise, n):
    found = [codes(5000 + row) for row in np.rint(noise * ar1(0, n, 300 if noise < 1 else 2000))]
    assert np.mean(["outlier" in one for one in found]) <= 0.06
    assert np.mean(["drift" in one for one in found]) <= 0.01


def test_a_wrong_digit_among_identical_readings_is_flagged():
    assert "outlier" not in codes([5.01] * 9 + [5.02])
    assert evaluate([5.01] * 4 + [5.71] + [5.01] * 5).series.outlier.number == 5


def test_a_settling_log_is_searched_for_spikes_only():
    log = 100 * np.exp(-np.arange(500) / 10) + 0.01 * ar1(0, 500, 1)[0]
    assert "outlier" not in codes(log)
    assert "outlier" not in codes(np.repeat([0, 50], [495, 5]) + ar1(0, 500, 1)[0])
    log[300] += 20
    assert evaluate(log, numbers=lambda index: index + 11).series.outlier.number == 311


def test_a_common_wander_cancels_between_series_read_in_the_same_rounds():
    wander, (first, second) = ar1(0.99, 4000, 1)[0], 5 * ar1(0, 4000, 2, seed=2)
    alone = [evaluate(wander + first, "a"), evaluate(wander + second, "b")]
    a, b = (one.estimate for one in link_rounds(alone, [np.arange(4000.0)] * 2, "rounds"))
    assert a.u == approx(alone[0].estimate.u)
    truth = 5 * (2 / 4000) ** 0.5
    assert a.u > 8 * truth
    assert truth / 2 < combine(0.0, [(1.0, a), (-1.0, b)]).u < 2 * truth


def test_a_suspected_correlation_widens_the_interval_and_leaves_u():
    random = np.random.default_rng(3)
    held = widened = 0
    for _run in range(1000):
        noise = random.normal(size=90)
        for i in range(1, 90):
            noise[i] += 0.3 * noise[i - 1]
        values = noise[-24:]
        found = evaluate_series("x", parse_unit(""), values, [], key="x")
        low, high = coverage_interval(found.estimate)
        held += low < 0 < high
        if found.series.type_a.caution > 1:
            widened += 1
            assert found.estimate.u == pytest.approx(values.std(ddof=1) / 24**0.5)
            assert found.estimate.dof == 23
    assert widened > 200
    assert 930 <= held <= 970
