import math
from dataclasses import replace

import numpy as np
import pytest
from mesurage import InputError
from mesurage.analysis.monte_carlo.propagation import with_monte_carlo
from mesurage.analysis.monte_carlo.sampler import Sampler
from mesurage.analysis.uncertain import Source, Uncertain, combine
from mesurage.api.calc import calc
from program import cli
from scipy import stats

LAWS = {
    "normal": stats.norm(),
    "rect": stats.uniform(-(3**0.5), 2 * 3**0.5),
    "tri": stats.triang(0.5, -(6**0.5), 2 * 6**0.5),
    "arcsine": stats.arcsine(-(2**0.5), 2 * 2**0.5),
    "student": stats.t(9),
}


def source(key, law, **shared):
    if law == "student":
        return Source(key, key, dof=9, shared=shared)
    return Source(key, key, law=law, shared=shared)


def draw(*items, **options):
    return calc(*items, mc=True, lang="en", **options)


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize("law", LAWS)
def test_a_source_follows_its_law(law):
    drawn = Sampler([source("a", law)], 1).draw(50_000)[0]
    assert stats.kstest(drawn, LAWS[law].cdf).pvalue > 1e-3


@pytest.mark.parametrize("other", LAWS)
@pytest.mark.parametrize("law", ["rect", "arcsine", "student"])
def test_correlated_sources_keep_their_laws_and_correlation(law, other):
    drawn = Sampler([source("a", law, g=1), source("b", other, g=-0.6)], 1).draw(200_000)
    assert np.corrcoef(drawn)[0, 1] == pytest.approx(-0.6, abs=0.006)
    for row, name in zip(drawn[:, :20_000], (law, other), strict=True):
        assert stats.kstest(row, LAWS[name].cdf).pvalue > 1e-4


@pytest.mark.parametrize("law", LAWS)
def test_full_correlation_is_exact(law):
    sources = [source("a", law, g=1), source("b", law, g=-1), source("c", "rect", g=0.3)]
    drawn = Sampler(sources, 1).draw(1000)
    assert drawn[0] == pytest.approx(-drawn[1], abs=1e-10)


def test_a_correlation_that_the_laws_forbid_is_reported():
    result = draw("y = a + b", a="1 ± 1", b="1 ± 1 rect", correlate=["a,b=1"])
    assert codes(result) == ["correlation-not-reached"]
    assert "0.023" in result.warnings[0].message  # 1 − √(3/π)


@pytest.mark.parametrize(
    ("items", "unit", "mean", "u"),
    [
        (
            ("a = 2*D*λ/L", "λ = 632.8 ± 1 nm rect", "D = 1.5 ± 0.01 m rect", "L = 46 ± 2 mm rect"),
            "µm",
            41.296,
            1.050,
        ),
        (("R = U/I", "U = 12.1 ± 0.5 V rect", "I = 242.2 ± 0.2 mA rect"), "Ω", 49.959, 1.192),
        (("T = (a + b)/2", "a = 20 ± 0.3 °C", "b = 86 ± 0.72 °F"), "°C", 25, 0.25),
        (("d = b - a", "a = 20 ± 0.3 °C", "b = 30 ± 0.4 °C"), "°F", 18, 0.9),
    ],
)
def test_units_and_offsets(items, unit, mean, u):
    result = draw(*items, unit=unit)
    assert result.monte_carlo.mean == pytest.approx(mean, abs=0.012 * u)
    assert result.monte_carlo.u == pytest.approx(u, rel=0.008)
    assert codes(result) == []


def test_the_seed_alone_decides():
    first, again, other = (
        draw(
            "y = a*b", a="1 ± 0.1 rect", b="2 ± 0.1 tri", correlate=["a,b=0.5"], seed=seed
        ).monte_carlo
        for seed in (None, None, 0)
    )
    assert first == again
    assert first.mean != other.mean
    assert first.draws == sum(first.counts) == 100_000


@pytest.mark.parametrize("formula", ["z = y - 3*x", "z = y/3 - x", "z = sin(y)^2 + cos(y)^2"])
def test_a_source_is_drawn_once_and_rounding_is_no_spread(formula):
    result = draw("y = 3*x", formula, "x = 1.1 ± 0.2")["z"]
    assert result.monte_carlo.u < 1e-15
    assert codes(result) == []


def test_a_correction_after_the_formula_is_drawn_too():
    plain = calc("y = 2*x", x="1 ± 0.15 mV", lang="en").evaluation
    extra = Uncertain(0, {Source("extra", "extra"): 0.4})
    corrected = replace(plain, estimate=combine(2.5, [(1, plain.estimate), (1, extra)]))
    found = with_monte_carlo([corrected])[0].monte_carlo
    assert (found.mean, found.u) == pytest.approx((2.5, 0.5), abs=0.005)


@pytest.mark.parametrize("dof", [1, 2, 3, 9])
def test_student_inputs(dof):
    result = draw("y = 2*x", x=f"0 ± 0.5 dof={dof}")
    assert result.monte_carlo.interval_95 == pytest.approx(stats.t(dof).interval(0.95), rel=0.05)
    assert "first-order-fails" not in codes(result)
    assert ("student-without-variance" in codes(result)) == (dof <= 2)
    assert result.monte_carlo.u == pytest.approx(stats.t(dof).std() if dof > 2 else 1, rel=0.1)


@pytest.mark.parametrize("seed", range(10))
def test_few_draws_raise_no_false_alarm(seed):
    assert codes(draw("f = 1/T", T="2 ± 0.05 ms", draws=100 * 2**seed, seed=seed)) == []


def test_draws_outside_the_domain_are_counted():
    result = draw("y = sqrt(x)", x="1 ± 1")
    assert result.monte_carlo.outside / 1e5 == pytest.approx(stats.norm.cdf(-1), abs=0.004)
    assert "draws-outside-domain" in codes(result)


def test_a_divisor_near_zero_is_reported():
    assert codes(draw("y = 1/x", x="1 ± 0.5")) == ["first-order-fails", "monte-carlo-unstable"]


def test_conformity_follows_the_draws_where_first_order_fails():
    judged = calc("y = x^2", x="0 ± 1", tolerance="< 2", lang="en").evaluation
    found = with_monte_carlo([judged])[0].conformity
    assert found.probability == pytest.approx(stats.chi2(1).cdf(2), abs=0.004)


@pytest.mark.parametrize(
    "options", [{"draws": n} for n in (0, 99, 10**12, 1000.5, math.nan)] + [{"seed": -1}]
)
def test_limits(options):
    with pytest.raises(InputError, match="whole number"):
        draw("y = 2*x", x="1 ± 1", **options)


@pytest.mark.parametrize("formula", ["x^2", "x - x", "2*pi", "sqrt(x + 1)", "exp(200*x)"])
def test_odd_results_are_still_published(formula):
    line = f'calc "y = {formula}" "x = 0 +- 1" --draws 1000'
    assert "1000 tirages" in cli(f"{line} --lang fr").out
    assert cli(f"{line} --json").result()["monte_carlo"]["draws"] == 1000
