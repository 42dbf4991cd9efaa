import math
import statistics

import numpy as np
import pytest
from mesurage.config.catalogue import load_model
from mesurage.config.specification import Conditions, specify
from mesurage.simulators.imperfections import Calibration, Noise
from mesurage.simulators.instrument import Clock, World
from mesurage.simulators.meter import Meter
from mesurage.simulators.scopes.scope import Scope
from mesurage.simulators.signals import Steady
from mesurage.vocabulary.reading import FUNCTION_UNITS, Scale
from scipy.stats import kstest

QUIET = dict.fromkeys(FUNCTION_UNITS, 0.0)


def world(name, values, seed=1, noise=QUIET, correlation=0.0):
    model, signal = load_model(name), Steady({(key, 1): value for key, value in values.items()})
    scatter = Noise(str(seed), noise, correlation)
    return World(model, "SIM", signal, Clock(1), Calibration(model, seed), scatter, None)


@pytest.mark.parametrize(
    ("name", "function", "true", "limit"),
    [
        ("34401a", "dcv", 5.0, 35e-6 * 5 + 5e-6 * 10),  # 0.0035 % + 0.0005 % of range
        ("34401a", "dcv", -5.0, 35e-6 * 5 + 5e-6 * 10),
        ("ut61e", "ohm", 523.5, 0.005 * 523.5 + 10 * 0.1),  # 0.5 % + 10 digits
    ],
)
def test_the_calibration_error_is_uniform_within_the_data_sheet(name, function, true, limit):
    shown = [Meter(world(name, {function: true}, seed)).measure(function) for seed in range(300)]
    errors = [each.value - true for each in shown]
    assert 0.95 * limit < max(map(abs, errors)) <= limit + shown[0].step / 2
    assert kstest(errors, "uniform", (-limit, 2 * limit)).pvalue > 0.01


@pytest.mark.parametrize("name", ["34401a", "34461a", "34465a", "ut61e"])
def test_every_range_stays_within_the_limit_that_the_analysis_will_use(name):
    model = load_model(name)
    for function, known in model.functions.items():
        for seed, span in enumerate(known.ranges):
            true = 0.7654321 * span
            shown = Meter(world(name, {function: true}, seed)).measure(function)
            scale = Scale(span, shown.step)
            accuracy = specify(model, function, scale, true, Conditions(frequency=1e3)).accuracy
            assert shown.span == span
            assert abs(shown.value - true) <= accuracy.limit(true, *scale[:2]) + shown.step / 2
            assert shown.value / shown.step == pytest.approx(round(shown.value / shown.step), 1e-12)


def test_a_reading_does_not_depend_on_what_else_was_measured_first():
    uses = [("dcv", 10.0), ("ohm", 1e3), ("dci", 1.0)]
    one, other = (Meter(world("34461a", {}, noise={})) for _ in range(2))
    assert [one.measure(*use) for use in uses] == [other.measure(*use) for use in uses[::-1]][::-1]


def test_each_function_and_range_has_its_own_error():
    calibration = Calibration(load_model("34461a"), 1)
    assert len({calibration.draw(*use) for use in [("dcv", 1), ("dcv", 10), ("dci", 1)]}) == 3


@pytest.mark.parametrize(
    ("noise", "correlation", "deviation"),
    [({}, 0, 2e-5), ({"dcv": 1e-3}, 0, 1e-3), ({"dcv": 1e-3}, 0.8, 1e-3)],
)
def test_noise_has_the_size_and_correlation_asked_for(noise, correlation, deviation):
    meter = Meter(world("34461a", {}, noise=noise, correlation=correlation))
    values = [meter.measure("dcv").value for _ in range(4000)]
    assert statistics.stdev(values) == pytest.approx(deviation, rel=0.07)
    assert statistics.correlation(values[1:], values[:-1]) == pytest.approx(correlation, abs=0.05)


@pytest.mark.parametrize(
    ("true", "asked", "span", "value"),
    [
        (1.19, None, 1, 1.19),
        (1.21, None, 10, 1.21),
        (1.21, 1.0, 1, math.inf),
        (-1.21, 1.0, 1, -math.inf),
        (1010, None, 1000, math.inf),  # the top range has no over-range
        (math.inf, None, 1000, math.inf),
    ],
)
def test_autorange_and_overload(true, asked, span, value):
    shown = Meter(world("34401a", {"dcv": true})).measure("dcv", asked)
    assert (shown.span, shown.value) == (span, pytest.approx(value, rel=1e-3))


def test_noise_at_the_top_of_a_range_moves_up_and_does_not_overload():
    meter = Meter(world("ut61e", {"dcv": 2.1999}, noise={"dcv": 0.01}))
    shown = [meter.measure("dcv") for _ in range(100)]
    assert {each.span for each in shown} == {2.2, 22}
    assert all(abs(each.value - 2.2) < 0.1 for each in shown)


@pytest.mark.parametrize(
    ("function", "true", "limit", "slack"),
    [
        # The slack is what eight bits add: two codes, or a small part of a sample.
        ("vpp", 5.0, 0.03 * 8, 0.08),
        ("vmean", 0.5, 0.03 * 8 + 0.1 + 0.002, 0.002),
        ("vrms", 1.5, 0.03 * 8 + 0.1 + 0.002, 0.002),
        ("period", 1e-3, 5e-6 + 30e-9, 5e-7),
        ("freq", 1e3, 5.03, 0.5),
        ("delay", 1e-4, 5e-6, 1e-6),
        ("phase", -30.0, 1.8, 0.4),
    ],
)
def test_a_scope_errs_within_its_data_sheet(function, true, limit, slack):
    scopes = [Scope(world("ds1054z", {function: true}, seed)) for seed in range(60)]
    errors = [scope.measure(function, 1, 2) - true for scope in scopes]
    assert 0.7 * limit < max(errors) <= limit + slack
    assert 0.7 * limit < -min(errors) <= limit + slack


def test_a_record_is_eight_bits_and_clips():
    scope = Scope(world("ds1054z", {"vpp": 20}))
    codes = scope.trace(1).codes
    assert (codes.dtype, len(codes), codes.min(), codes.max()) == (np.uint8, 1200, 0, 255)
    assert scope.measure("vpp", 1, 2) == pytest.approx(255 / 25, abs=0.24)


@pytest.mark.parametrize(
    "values",
    [{"vpp": 0}, {"freq": 50}, {"freq": 201e3}],
    ids=["flat", "less than a period", "would alias to 1 kHz"],
)
def test_a_scope_gives_no_time_that_it_cannot_see(values):
    scope = Scope(world("ds1054z", values))
    assert [scope.measure(item, 1, 2) for item in ("freq", "period", "phase")] == [None] * 3
