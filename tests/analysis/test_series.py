import math

import numpy as np
import pytest
from GTC import type_a, type_b, ureal
from hypothesis import given
from hypothesis import strategies as st
from mesurage.analysis.formula.parser import parse_formula
from mesurage.analysis.interval import coverage_interval
from mesurage.analysis.propagation import propagate
from mesurage.analysis.series import evaluate_series, link_rounds
from mesurage.analysis.student import coverage_factor
from mesurage.analysis.type_b import Limit
from mesurage.analysis.uncertain import combine, correlation
from mesurage.vocabulary.accuracy import Specification, parse_accuracy
from mesurage.vocabulary.units import parse_unit
from mesurage.vocabulary.writing import choose_style, write_result
from pytest import approx

TEN = [523.6, 523.5, 523.4, 523.5, 523.6, 523.4, 523.5, 523.5, 523.6, 523.4]


def limit(values, accuracy, step=None, full_scale=None, gain=""):
    stated = Specification(parse_accuracy(accuracy), "user")
    mean, size = float(np.mean(values)), float(np.mean(np.abs(values)))
    return Limit(len(values), mean, size, full_scale, step, stated, gain)


def series(values, *limits, name="R", unit="Ω"):
    return evaluate_series(name, parse_unit(unit), np.array(values, float), limits, key=name)


def test_type_a_of_the_ten_readings():
    result = series(TEN)
    found, estimate = result.series.type_a, result.estimate
    assert (found.mean, found.s, found.u) == approx((523.5, 0.081650, 0.025820), abs=5e-7)
    assert estimate.dof == 9
    assert coverage_interval(estimate)[1] - 523.5 == approx(0.058409, abs=5e-7)
    text = write_result("R", estimate.value, estimate.u, "Ω", choose_style("fr"))
    assert text == "R = 523,500 Ω avec u(R) = 0,026 Ω"


def test_ten_readings_with_their_accuracy():
    result = series(TEN, limit(TEN, "0,5%L + 2 dgt", 0.1))
    estimate = result.estimate
    assert result.series.limits[0].half_width == approx(2.8175)
    assert (estimate.u_of("B"), estimate.u) == approx((1.62668, 1.62689), abs=5e-6)
    assert estimate.dof == approx(1.4186e8, rel=1e-4)
    assert coverage_interval(estimate) == approx((520.82, 526.18), abs=0.005)
    assert [(line.source, line.type, round(line.share, 5)) for line in result.budget()] == [
        ("accuracy", "B", 0.99975),
        ("repeatability", "A", 0.00025),
    ]
    assert not result.notices


def test_one_reading_has_type_b_only():
    result = series([12.34], limit([12.34], "0,5%L + 0,5 dgt", 0.01))
    assert result.estimate.u == approx(0.038509, abs=5e-7)
    assert result.estimate.dof == math.inf
    assert [notice.code for notice in result.notices] == ["single-reading"]
    assert [notice.code for notice in series(TEN[:4]).notices] == ["few-readings"]


def test_analogue_meter_adds_its_graduation():
    result = series([50], limit([50], "classe 1,5", 1, 100))
    assert result.estimate.u == approx(0.91287, abs=5e-6)


@pytest.mark.parametrize("n", [10, 10_000])
def test_identical_readings_keep_their_type_b_whatever_n(n):
    result = series([5.1] * n, limit([5.1] * n, "2 dgt", 0.01))
    assert (result.estimate.value, result.series.type_a.s) == (5.1, 0)
    assert result.estimate.u == approx(0.02 / math.sqrt(3))


def test_each_reading_brings_its_own_range():
    low, high = [2.1999] * 3, [2.201]
    result = series(low + high, limit(low, "2 dgt", 1e-4), limit(high, "2 dgt", 1e-3))
    assert result.estimate.u_of("B") == approx((3 * 2e-4 + 2e-3) / 4 / math.sqrt(3))


def test_student_factor_of_five_readings():
    estimate = series(np.array([-2, -1, 0, 1, 2]) / math.sqrt(2.5)).estimate
    k = coverage_factor(0.95, estimate.dof)
    text = write_result("V", 10, estimate.u, "mV", choose_style("en", "expanded"), k=k)
    assert text == "V = (10.0 ± 1.2) mV (k = 2.78, 95 %)"


def test_gain_error_of_one_range_cancels_in_a_ratio():
    known = {
        name: series([value], limit([value], "0.5%", gain="meter"), name=name, unit="V")
        for name, value in (("a", 2.0), ("b", 8.0))
    }
    assert known["a"].estimate.u == approx(0.01 / math.sqrt(3))
    assert propagate("g", parse_formula("b/a"), known).estimate.u == approx(0, abs=1e-15)


def test_series_loaded_twice_is_one_variable():
    first, second = (series(TEN, limit(TEN, "0.5%")).estimate for _ in range(2))
    assert combine(0, [(1, first), (-1, second)]).u == 0


def test_ohms_law_agrees_with_gtc():
    volts, amps = [5.007, 4.994, 5.005, 4.990, 4.999], [0.01966, 0.01963, 0.01968, 0.01961]
    known = {
        "U": series(volts, limit(volts, "0.1% + 2", 1e-3), name="U", unit="V"),
        "I": series(amps, limit(amps, "0.1% + 1", 1e-5), name="I", unit="A"),
    }
    ours = propagate("R", parse_formula("U / I"), known)
    u = type_a.estimate(volts) + ureal(0, type_b.uniform(0.001 * np.mean(volts) + 2e-3))
    i = type_a.estimate(amps) + ureal(0, type_b.uniform(0.001 * np.mean(amps) + 1e-5))
    theirs, estimate = u / i, ours.estimate
    assert ours.unit.symbol == "Ω"
    assert (estimate.value, estimate.u, estimate.dof) == approx((theirs.x, theirs.u, theirs.df))
    assert sum(line.share for line in ours.budget()) == approx(1)


def test_simultaneous_readings_of_gum_h2():
    columns = {
        "V": ("V", [5.007, 4.994, 5.005, 4.990, 4.999]),
        "I": ("mA", [19.663, 19.639, 19.640, 19.685, 19.678]),
        "phi": ("rad", [1.0456, 1.0438, 1.0468, 1.0428, 1.0433]),
    }
    apart = [series(values, name=name, unit=unit) for name, (unit, values) in columns.items()]
    known = dict(zip(columns, link_rounds(apart, [np.arange(5.0)] * 3, "rounds"), strict=True))
    r, x = (propagate("R", parse_formula(f"V/I*{f}(phi)"), known).estimate for f in ("cos", "sin"))
    assert (r.value, r.u, x.value, x.u) == approx((127.732, 0.071, 219.847, 0.295), abs=1e-3)
    assert correlation(r, x) == approx(-0.588, abs=1e-3)
    assert r.dof == 4


@given(st.lists(st.integers(-1000, 1000), min_size=2, max_size=30), st.sampled_from([0, 1e9]))
def test_type_a_agrees_with_gtc_on_any_pedestal(counts, pedestal):
    estimate = series([pedestal + count for count in counts]).estimate
    assert estimate.value == approx(pedestal + type_a.mean(counts), rel=1e-15, abs=1e-10)
    assert estimate.u == approx(type_a.standard_uncertainty(counts), rel=1e-12)
