import math

import pytest
from mesurage.analysis.interval import coverage_interval
from mesurage.analysis.student import coverage_factor, upper_tail
from mesurage.analysis.uncertain import Source, Uncertain
from pytest import approx
from scipy import integrate, stats

DOFS = [1, 1.5, 2, 4, 9, 16.7, 100, 1999, 2001, 1e5, 1.4e8, math.inf]


@pytest.mark.parametrize("dof", DOFS)
def test_student_agrees_with_scipy(dof):
    for probability in (0.5, 0.6827, 0.95, 0.99, 0.999999):
        expected = stats.t.isf((1 - probability) / 2, dof)
        assert coverage_factor(probability, dof) == approx(expected, rel=1e-8)
    for t in (-2, 0, 0.01, 1, 5):
        assert upper_tail(t, dof) == approx(stats.t.sf(t, dof), rel=1e-5)


def half_width(*parts):
    terms = {Source(str(i), "", law=law, dof=dof): u for i, (u, law, dof) in enumerate(parts)}
    low, high = coverage_interval(Uncertain(0.0, terms))
    assert low == -high
    return high


LAWS = {
    "normal": stats.norm(),
    "rect": stats.uniform(-math.sqrt(3), 2 * math.sqrt(3)),
    "tri": stats.triang(0.5, -math.sqrt(6), 2 * math.sqrt(6)),
    "arcsine": stats.arcsine(-math.sqrt(2), 2 * math.sqrt(2)),
}


@pytest.mark.parametrize("law", LAWS)
def test_interval_of_one_law_alone_or_dominant(law):
    expected, main = LAWS[law].ppf(0.975), (1, law, math.inf)
    assert half_width(main) == approx(expected)
    assert half_width(main, (1e-6, "normal", math.inf)) == approx(expected, rel=2e-3)


def test_four_rectangles_of_jcgm_101():
    unit = (1, "rect", math.inf)
    assert half_width(unit, unit, unit, unit) == approx(3.88, abs=0.005)  # clause 9.2.3
    assert half_width(unit, unit, unit, (10, "rect", math.inf)) == approx(17.0, abs=0.05)  # 9.2.4


@pytest.mark.parametrize("dof", [1, 2, 4, 30])
def test_student_plus_rectangle_covers_95_percent(dof):
    half, edge = half_width((1, "normal", dof), (1, "rect", math.inf)), math.sqrt(3)
    beyond = integrate.quad(lambda x: stats.t.sf(half - x, dof), -edge, edge)[0] / edge
    assert beyond == approx(0.05, abs=2e-4)


def test_exact_value_has_no_interval():
    assert half_width() == 0
