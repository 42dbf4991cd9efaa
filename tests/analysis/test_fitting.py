import numpy as np
import pytest
from fits import fitted
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.analysis.fitting.monte_carlo import monte_carlo_fit
from mesurage.analysis.fitting.residuals import chi2_probability
from mesurage.analysis.fitting.types import Points
from mesurage.analysis.formula.numeric import evaluate
from mesurage.analysis.formula.parser import parse_formula
from mesurage.analysis.uncertain import Source, Uncertain
from mesurage.vocabulary.errors import InputError
from pytest import approx

X = np.arange(1.0, 11.0)
NOISE = np.array([0.3, -0.8, 1.1, 0.2, -1.2, 0.6, -0.1, -0.9, 1.0, -0.2])
Y = 2 * X + 1 + 0.1 * NOISE
GAIN = Source("gain", "gain", law="rect")
SEEDS = st.integers(0, 10**6)


def values(fit):
    return [parameter.value for parameter in fit.parameters.values()]


def us(fit):
    return [parameter.u for parameter in fit.parameters.values()]


@settings(max_examples=20)
@given(SEEDS, st.integers(1, 4), st.booleans())
def test_polynomials_agree_with_numpy(seed, degree, known):
    x, y, u = np.random.default_rng(seed).uniform(0.1, 3, (3, 12))
    equation = " + ".join(f"{name}*x^{degree - i}" for i, name in enumerate("abcde"[: degree + 1]))
    fit = fitted(equation, x, y, uy=u if known else None)
    best, matrix = np.polyfit(
        x, y, degree, w=1 / u if known else None, cov="unscaled" if known else True
    )
    assert values(fit) == approx(best, rel=1e-6)
    assert us(fit) == approx(np.sqrt(np.diag(matrix)), rel=1e-6)


@settings(max_examples=8)
@given(SEEDS)
def test_both_axes_agree_with_odrpack(seed):
    odrpack = pytest.importorskip("odrpack")
    rng = np.random.default_rng(seed)
    ux, uy = rng.uniform(0.02, 0.1, (2, 10))
    x, y = rng.normal(X, ux), rng.normal(5 * np.exp(-X / 4), uy)
    peer = odrpack.odr_fit(
        lambda x, p: p[0] * np.exp(-x / p[1]),
        x,
        y,
        np.array([5.0, 4.0]),
        weight_x=ux**-2,
        weight_y=uy**-2,
        sstol=1e-14,
        diff_scheme="central",
    )
    fit = fitted("A*exp(-x/tau)", x, y, ux, uy)
    assert values(fit) == approx(peer.beta, rel=1e-5)
    assert us(fit) == approx(np.sqrt(np.diag(peer.cov_beta)), rel=1e-3)
    assert fit.chi2 == approx(peer.sum_square, rel=1e-6)


def test_uncertainty_on_x_alone_is_the_regression_of_x_on_y():
    slope, intercept = np.polyfit(Y, X, 1)
    assert values(fitted("a*x + b", X, Y, ux=0.1)) == approx([1 / slope, -intercept / slope])


def test_a_shared_gain_does_not_average_out():
    fit = fitted("a*x", X, Points(2 * X, shared={GAIN: 2 * X * 0.005 / 3**0.5}))
    assert fit.parameters["a"].terms == approx({GAIN: 2 * 0.00288675}, rel=1e-5)
    assert fit.scaled and fit.valid
    low, high = monte_carlo_fit(fit, draws=20_000)["a"].interval_95
    assert (low, high) == approx((2 - 0.0095, 2 + 0.0095), abs=1e-4)


def test_a_gain_common_to_both_axes_cancels():
    fit = fitted("a*x", Points(X, shared={GAIN: X / 100}), Points(2 * X, shared={GAIN: X / 50}))
    assert us(fit) == [0]


T = np.linspace(0, 1, 60)
F = np.geomspace(10, 1e6, 30)


@pytest.mark.parametrize(
    ("equation", "x", "truth"),
    [
        ("A*exp(-x/tau) + c", T * 5e-6, [3, 1e-6, 0.5]),
        ("E*(1 - e^(-x/tau))", T * 4e4, [5, 9e3]),
        ("a*exp(k*x)", T * 0.7, [1e-3, 9]),
        ("a*exp(-(x - 1000)/tau)", 1000 + T, [2, 0.3]),
        ("a*exp(b/x)", 280 + 80 * T, [0.02, 3900]),
        ("a*x^n", T * 100, [0.2, 1.5]),
        ("sqrt(a*x)", T, [4]),
        ("A*sin(2*pi*f*x + phi) + c", T * 1e-2, [2, 730, -2, 1]),
        ("A*cos(2*pi*x/T + phi)", np.linspace(0, 1, 5000), [2, 0.0031, 1]),
        ("A*exp(-x/tau)*cos(w*x + phi) + c", T * 1e-3, [4, 4e-4, 4e4, 0.7, 1]),
        ("A*sin(w*x + phi*pi/180)", T, [3, 20, -98]),
        ("a*cos(w*x) + b*sin(w*x)", T, [1, 30, -2]),
        ("G/sqrt(1 + (x/fc)^2)", F, [2, 1600]),
        ("G - 10*log10(1 + (x/fc)^2)", F, [6, 1600]),
        ("20*log10(G/sqrt(1 + (fc/x)^2))", F, [3, 1600]),
        ("-atan(x/fc)*180/pi", F, [1600]),
        ("G/sqrt(1 + Q^2*(x/f0 - f0/x)^2)", 500 + 2000 * T, [0.9, 5, 1300]),
        ("a*exp(-x/t1) + b*exp(-x/0.05)", T, [1, 0.5, 2]),
    ],
)
def test_no_starting_value_is_needed(equation, x, truth):
    formula = parse_formula(equation)
    names = [name for name in formula.names if name not in ("x", "pi", "e")]
    y = evaluate(formula.root, {"x": x, **dict(zip(names, truth, strict=True))})
    y = y + np.random.default_rng(1).normal(0, 0.002 * np.ptp(y), len(x))
    assert values(fitted(equation, x, y)) == approx(truth, rel=0.03)


def test_residuals_judge_the_model():
    good = fitted("a*x + b", X, Y, 0.1, 0.1)
    assert (good.valid, good.trend, good.strays) == (True, False, ())
    assert good.residual_u == approx(0.1 * 5**0.5, rel=0.01)
    bent = fitted("a*x + b", X, Y + 0.05 * X**2, uy=1)
    assert bent.trend and bent.valid is False and bent.r2 > 0.99
    assert fitted("a*x + b", X, Y).valid is None
    for u in (0.3, None):
        assert fitted("a*x + b", X, Y + 3 * (X == 5), uy=u).strays == (4,)


def test_trends_are_seldom_seen_in_noise():
    rows = np.random.default_rng(2).normal(X, 0.1, (100, 10))
    assert sum(fitted("a*x + b", X, y, uy=0.1).trend for y in rows) <= 4


@pytest.mark.parametrize("dof", [1, 2, 3, 8, 51, 10**5])
def test_chi2_probability_agrees_with_scipy(dof):
    from scipy.special import chdtrc

    for chi2 in (0.3 * dof, dof, dof + 4 * dof**0.5):
        assert chi2_probability(chi2, dof) == approx(chdtrc(dof, chi2), rel=1e-6)


def test_a_million_points_far_from_the_origin():
    x = 1.7e9 + np.arange(1e6)
    fit = fitted("a*x + b", x, np.random.default_rng(0).normal(1e-6 * (x - x[0]), 0.1))
    assert us(fit)[0] == approx(0.1 * 12**0.5 / 1e9, rel=0.01)
    assert values(fit)[0] == approx(1e-6, rel=2e-3)


def test_reading_x_back():
    parabola = fitted("a*(x - 5)^2 + b", X, (X - 5) ** 2, uy=0.1)
    assert parabola.invert(Uncertain(20.25)).value == approx(9.5)
    with pytest.raises(InputError, match="one single x"):
        parabola.invert(Uncertain(4.0))
    with pytest.raises(InputError, match="never reaches"):
        parabola.invert(Uncertain(-1.0))
    assert fitted("a/x", X, 1 / X, uy=0.1).invert(Uncertain(4.0)).value == approx(0.25)
    assert fitted("a*x + 1", X, 2 * X + 1).invert(Uncertain(1.0)).value == approx(0)


@pytest.mark.parametrize(
    ("equation", "x", "y", "options", "message"),
    [
        ("a*x + b", [1, 2], [1, 2], {}, "at least 3"),
        ("a*x + b", [], [], {}, "at least 3"),
        ("a*x + b", [1, 1, 1], [1, 2, 3], {}, "same x"),
        ("a*x + b", [1, 2, 3], [1, np.nan, 3], {}, "Point 2"),
        ("a*x + b", [1, 2, 3], [1, 2, 3], {"uy": [1, 0, 1]}, "Point 2 has an uncertainty of zero"),
        ("a*x + b + c", X, Y, {}, "cannot determine c"),
        ("E*exp(-x/(R*C))", X, 1 / Y, {}, "cannot determine C"),
        ("a*ln(x - 2)", X, Y, {}, "computed at point 1"),
        ("a*t + b", X, Y, {}, "does not use x"),
        ("a*x + b", X, 0 * X + 3, {"ux": 0.1}, "uncertainty of y too"),
        ("2*x", X, Y, {}, "has 0"),
        ("a*x", X, Y, {"start": {"b": 1}}, "not a parameter"),
        ("a*(1 - exp(-x/tau))", X, 2 * X, {}, "--start"),
    ],
)
def test_refusals(equation, x, y, options, message):
    with pytest.raises(InputError, match=message):
        fitted(equation, x, y, **options)


@pytest.mark.parametrize(
    ("equation", "x", "y"),
    [
        ("a*x + b", Points(X), Points(Y)),
        ("a*x + b", Points(X), Points(Y, X / 50, law="rect")),
        ("b + a*(x - 3)", Points(X, X / 50), Points(Y, X / 30)),
        ("a*x + b", Points(X, X / 50), Points(Y, 0.1 + 0 * X)),
        ("a*x + b", Points(X, shared={GAIN: X / 100}), Points(Y, 0.1 + 0 * X)),
        ("a*x + b", Points(X, X / 100), Points(Y, covariance=(np.eye(10) + 1) / 100)),
        ("a*x^n + b", Points(X, X / 200), Points(Y, 0.1 + 0 * X)),
    ],
)
def test_monte_carlo_agrees_with_first_order(equation, x, y):
    fit = fitted(equation, x, y)
    for name, found in monte_carlo_fit(fit, draws=4000, seed=1).items():
        assert found.u == approx(fit.parameters[name].u, rel=0.05)
        assert found.mean == approx(fit.parameters[name].value, abs=0.1 * found.u)


def test_monte_carlo_interval_of_a_scaled_fit_follows_student():
    fit = fitted("a*x + b", X[:6], Y[:6])
    low, high = monte_carlo_fit(fit)["a"].interval_95
    assert (high - low) / 2 == approx(2.776 * us(fit)[0], rel=0.02)


def test_monte_carlo_work_is_bounded():
    x = np.arange(1000.0)
    with pytest.raises(InputError, match="draws at most"):
        monte_carlo_fit(fitted("a*x", x, x, uy=1), draws=10**7)
