"""Fits whose answers others have published."""

import re

import numpy as np
import pytest
from fits import fitted
from mesurage.analysis.fitting.types import Points
from mesurage.analysis.uncertain import Source, Uncertain, correlation, covariance
from pytest import approx


def line(fit):
    a, b = fit.parameters["a"], fit.parameters["b"]
    return a.value, b.value, a.u, b.u, covariance(a, b), fit.chi2


def test_gum_h3_thermometer():
    """JCGM 100:2008, H.3; the further digits are GTC's."""
    x = [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.01, 26.511]
    y = [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.16]
    fit = fitted("a + b*(x - 20)", x, y)
    expected = -0.17120379013135, 0.00218269773988729, 0.00287759783515996, 0.000667938773227832
    assert line(fit)[:4] == approx(expected, rel=1e-9)
    assert correlation(*fit.parameters.values()) == approx(-0.930429603093, rel=1e-9)
    at_30 = fit.predict(Uncertain(30.0))
    assert (at_30.value, at_30.u, at_30.dof) == approx((-0.149376812732, 0.00413859575285, 9))
    assert fit.band([30.0]) == approx([0.00413859575285])
    assert fit.scaled


def test_pearson_york():
    """Neri et al., J. Phys. E 22 (1989) 215; uncertainties as in York et al. (2004)."""
    x = [0.0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4]
    y = [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5]
    wx = np.array([1000.0, 1000.0, 500.0, 800.0, 200.0, 80.0, 60.0, 20.0, 1.8, 1.0])
    wy = np.array([1.0, 1.8, 4.0, 8.0, 20.0, 20.0, 70.0, 70.0, 100.0, 500.0])
    found = line(fitted("a + b*x", x, y, wx**-0.5, wy**-0.5))
    assert found[:2] == approx((5.47991022, -0.480533407), rel=1e-9)
    assert found[2:] == approx((0.294970735, 0.057985009, -0.0164725447, 11.8663532), rel=1e-7)


@pytest.mark.parametrize(
    ("y", "uy", "expected", "inverse"),
    [
        (
            [3.3, 5.6, 7.1, 9.3, 10.7, 12.1],
            [0.5] * 6,
            (1.867, 1.757, 0.465, 0.120, -0.050, 1.665),
            (4.913, 0.322),
        ),
        (
            [3.2, 4.3, 7.6, 8.6, 11.7, 12.8],
            [0.5] * 3 + [1.0] * 3,
            (0.885, 2.057, 0.530, 0.178, -0.082, 4.131),
            (4.674, 0.533),
        ),
    ],
)
def test_iso_28037_weighted_lines(y, uy, expected, inverse):
    """ISO/TS 28037:2010, clause 6."""
    fit = fitted("a + b*x", range(1, 7), y, uy=uy)
    assert line(fit) == approx(expected, abs=5e-4)
    x = fit.invert(Uncertain(10.5, {Source("y", "y"): uy[-1]}))
    assert (x.value, x.u) == approx(inverse, abs=5e-4)
    assert not fit.scaled


def test_iso_28037_full_covariances():
    """ISO/TS 28037:2010, clause 10, table 25; the further digits were computed with mpmath."""
    of_x = [
        [0.5, 0, 0.25, 0, 0.25, 0, 0.25],
        [0, 1.25, 1, 0, 0, 1, 1],
        [0.25, 1, 1.5, 0, 0.25, 1, 1.25],
        [0, 0, 0, 1.25, 1, 1, 1],
        [0.25, 0, 0.25, 1, 1.5, 1, 1.25],
        [0, 1, 1, 1, 1, 2.25, 2],
        [0.25, 1, 1.25, 1, 1.25, 2, 2.5],
    ]
    x = Points(np.array([50.4, 99.0, 149.9, 200.4, 248.5, 299.7, 349.1]), covariance=np.array(of_x))
    y = Points(
        np.array([52.3, 97.8, 149.7, 200.1, 250.4, 300.9, 349.2]), covariance=4 * np.eye(7) + 1
    )
    expected = 0.342400827, 1.001230763, 2.05692205, 0.00901163098, -0.0128831982, 1.77184745
    assert line(fitted("a + b*x", x, y)) == approx(expected, rel=1e-6)


def polynomial(degree):
    return " + ".join(f"B{power}*x^{power}" for power in range(degree + 1))


LINEAR = {
    "Norris": polynomial(1),
    "Pontius": polynomial(2),
    "NoInt1": "B1*x",
    "Wampler1": polynomial(5),
    "Filip": polynomial(10),
}
CUBICS = "(b1 + b2*x + b3*x^2 + b4*x^3) / (1 + b5*x + b6*x^2 + b7*x^3)"
NON_LINEAR = {
    "Misra1a": "b1*(1 - exp(-b2*x))",
    "BoxBOD": "b1*(1 - exp(-b2*x))",
    "Chwirut2": "exp(-b1*x)/(b2 + b3*x)",
    "Eckerle4": "(b1/b2) * exp(-0.5*((x - b3)/b2)^2)",
    "MGH09": "b1*(x^2 + x*b2) / (x^2 + x*b3 + b4)",
    "Hahn1": CUBICS,
    "Thurber": CUBICS,
}


def nist(corpus, name):
    """The points, and for each parameter its starts (if any), value and standard deviation."""
    lines = (corpus / "reference" / "strd" / f"{name}.dat").read_text("ascii").splitlines()
    rows = (re.fullmatch(r"\s*([bB]\d+)\s+=?([-+.\dE\s]+)", text) for text in lines[:60])
    y, x = np.loadtxt(lines[60:]).T
    return x, y, {row[1]: [float(word) for word in row[2].split()] for row in rows if row}


def assert_certified(fit, certified, tolerance):
    assert fit.parameters.keys() == certified.keys()
    for name, (*_starts, value, u) in certified.items():
        assert fit.parameters[name].value == approx(value, rel=tolerance, abs=0)
        assert fit.parameters[name].u == approx(u, rel=tolerance, abs=0)


@pytest.mark.parametrize("name", LINEAR)
def test_nist_linear(corpus, name):
    x, y, certified = nist(corpus, name)
    # Without long doubles, rounding x¹⁰ already costs Filip its eighth digit.
    short = name == "Filip" and np.finfo(np.longdouble).eps > 1e-17
    assert_certified(fitted(LINEAR[name], x, y), certified, 1e-6 if short else 1e-8)


@pytest.mark.parametrize("which", [0, 1, None])
@pytest.mark.parametrize("name", NON_LINEAR)
def test_nist_non_linear(corpus, name, which):
    x, y, certified = nist(corpus, name)
    start = {} if which is None else {key: row[which] for key, row in certified.items()}
    assert_certified(fitted(NON_LINEAR[name], x, y, start=start), certified, 1e-6)
