import math

import numpy as np
import pytest
from mesurage.api.calc import calc
from mesurage.api.series import series
from mesurage.vocabulary.errors import InputError
from pytest import approx

MASSES = "m0 = 25 ± 0.01 g; m1 = 75 ± 0.01 g"


def solve(text, **options):
    return calc(*text.split("; "), **{"lang": "en"} | options)


def codes(result):
    return [notice.code for notice in result.warnings]


@pytest.mark.parametrize(
    ("text", "unit", "value", "u"),
    [
        ("c = λ·f; λ = 8.3 ± 0.6 mm; f = 40 000 ± 58 Hz", "m/s", 332, 24.005),
        ("f = 1/T; T = 2.00 ± 0.05 ms", "Hz", 500, 12.5),
        ("X = R1·R2/R3; R1 = 1000 ± 1 Ω; R2 = 470 ± 2 Ω; R3 = 2200 ± 5 Ω", "Ω", 213.636, 1.0525),
        ("f = 1/(−1/p + 1/(D + p)); p = −30.0 ± 0.5 cm; D = 100.0 ± 0.2 cm", "cm", 21, 0.20081),
        ("n = A + B/λ²; A = 1.5 ± 1 %; B = 4200 nm² ± 1 %; λ = 589 ± 2 nm", "", 1.512107, 0.015001),
        (f"d = (m2 − m0)/(m1 − m0); {MASSES}; m2 = 64.5 ± 0.01 g", "", 0.79, 0.00025832),
        (
            f"α = ((m2 − m0)*(1 + k·t) − (m1 − m0))/((m1 − m0)·t); {MASSES}; m2 = 73 ± 0.01 g; "
            "k = 2.7e-5 ± 0.1e-5 /K; t = 40 ± 0.5 K",
            "/K",
            -9.7408e-4,
            1.433e-5,
        ),
        (
            "μ = I·U·t/(θf − θi) − m·c; I = 2 ± 0.01 A; U = 12 ± 0.05 V; t = 300 ± 0.5 s; "
            "θf = 27.8 ± 0.1 °C; θi = 20.0 ± 0.1 °C; m = 200 ± 0.5 g; c = 4185 ± 5 J/(kg·K)",
            "J/K",
            86.077,
            17.998,
        ),
        ("R = U/I; U = 12,1 ± 0,5 V rect; I = 242,2 ± 0,2 mA rect", "Ω", 49.9587, 1.19213),
        (
            "a = 2*D*lambda/L; lambda = 632.8 ± 1 nm rect; "
            "D = 1.5 ± 0.01 m rect; L = 46 ± 2 mm rect",
            "m",
            41.2696e-6,
            1.04874e-6,
        ),
    ],
)
def test_the_course_s_examples(text, unit, value, u):
    y = solve(text)
    assert (y.unit, y.value, y.u) == (unit, approx(value, rel=5e-6), approx(u, rel=4e-5))
    assert not y.warnings


@pytest.mark.parametrize(
    ("text", "wanted", "unit", "value", "u"),
    [
        ("P = m*g; m = 200 g; g = 9,81 m/s²", "", "N", 1.962, 0),
        ("m*h; h = 2 m; m = 3 kg", "", "kg·m", 6, 0),
        ("k*T; k = 2e-5 /K; T = 10 K", "", "", 2e-4, 0),
        ("x = 2 /K; K = 4", "", "", 0.5, 0),
        ("c*t; c = 3×10^8 m/s; t = 2 ns", "", "m", 0.6, 0),
        ("x; x = between 3 and 5 V", "", "V", 4, 3**-0.5),
        ("x; x = 12.34(5) V", "", "V", 12.34, 0.05),
        ("a - b; a = 50 kHz; b = 40 kHz", "", "kHz", 10, 0),
        ("2*pi*f; f = 1 Hz", "", "s⁻¹", math.tau, 0),
        ("I; I = -10 A ± 1 %", "", "A", -10, 0.1),
        ("sin(i); i = 30 ± 1 °", "", "", 0.5, math.cos(math.pi / 6) * math.pi / 180),
        ("asin(x); x = 0.5", "deg", "°", 30, 0),
        ("T; T = 68 ± 0.9 °F", "°C", "°C", 20, 0.5),
        ("T; T = 20 ± 0.5 °C", "K", "K", 293.15, 0.5),
        ("b - a; b = 30 ± 0.3 °C; a = 20 ± 0.4 °C", "°F", "°F", 18, 0.9),
        ("(a + b)/2; b = 30 ± 0.3 °C; a = 20 ± 0.4 °C", "", "°C", 25, 0.25),
        ("a/b; a = 1 ± 0.1 W; b = 4 W", "%", "%", 25, 2.5),
        ("20*log10(G); G = 10.00 ± 0.10", "dB", "dB", 20, 0.2 / math.log(10)),
        ("a+b+c+d; a = 1 k\u03a9; b = 1 k\u2126; c = 1 kohm; d = 1 mΩ", "Ω", "Ω", 3000.001, 0),
        ("a+b+c; a = 1 \u00b5A; b = 1 \u03bcA; c = 1 uA", "", "µA", 3, 0),
    ],
)
def test_units(text, wanted, unit, value, u):
    y = solve(text, unit=wanted)
    assert (y.unit, y.value, y.u) == (unit, approx(value, rel=1e-12), approx(u, rel=1e-12))


def test_formulas_use_each_other_in_any_order():
    found = solve("d = b - 2*a; a = 10.000 ± 0.010 mV; b = 2*a", unit="b=V")
    assert [(y.name, y.unit) for y in found] == [("d", "V"), ("b", "V")]
    assert (found["d"].value, found["d"].u, found["d"].warnings) == (0, 0, [])


def test_gains_in_db_add_up():
    total = solve("G = 20*log10(A); H = G + G; A = 10", unit={"G": "dB", "H": "dB"})["H"]
    assert (total.value, total.unit) == (40, "dB")


def test_an_exact_result_holds_no_float_noise():
    assert solve("b - a; b = 27.8 °C; a = 20.1 °C").value == 7.7


def test_earlier_results_keep_their_correlations():
    a = series([9.99, 10.01, 10.0], accuracy="0.1%")
    assert calc("b - 2*a", a=a, b=calc("2*a", a=a)).u == 0


def test_python_inputs():
    y = calc("lambda*k*x*n", {"lambda": (2, 0.2), "k": 3}, x=np.array([1.0, 3.0]), n=np.int64(1))
    assert (y.value, y.u) == approx((12, math.hypot(1.2, 6)))


@pytest.mark.parametrize(("r", "u"), [("1", 0.1), ("-1", 0.7), ("0,5", 0.13**0.5), ("0", 0.5)])
def test_correlation(r, u):
    assert solve("a - b; a = 1 ± 0.3; b = 1 ± 0.4", correlate=f"a,b={r}").u == approx(u)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("x^2; x = 0 ± 1", "first-order-fails"),
        ("x^3; x = 0 ± 1", "first-order-fails"),
        ("abs(x); x = 0 ± 1", "first-order-fails"),
        ("a*b; a = 0 ± 1; b = 0 ± 1", "first-order-fails"),
        ("sqrt(x); x = 0.5 ± 1", "first-order-fails"),
        ("2*x; x = 1; z = 2", "unused-input"),
        ("log(x); x = 2", "log-assumed"),
        ("90 - i; i = 30 °", "angle-in-radians"),
        ("sin(i*pi/180); i = 30 °", "angle-in-radians"),
        ("sin(i); i = 30", "angle-in-radians"),
        ("a - b; a = 20 °C; b = 290 K", "temperature-as-difference"),
        ("x/100; x = 5 %", "percent-converted"),
    ],
)
def test_warnings(text, code):
    assert codes(solve(text)) == [code]


def test_curvature_is_judged_through_the_whole_chain():
    assert codes(solve("z = x^2; w = 2*z; x = 0 ± 1")["w"]) == ["first-order-fails"]
    assert not codes(solve("s = sin(x); c = cos(x); one = s^2 + c^2; x = 1 ± 0.1")["one"])


def test_draws_imply_monte_carlo_and_warn_once():
    y = solve("x^2; x = 0 ± 1", draws=20_000, seed=1)
    assert y.monte_carlo.u == approx(2**0.5, rel=0.05)
    assert codes(y).count("first-order-fails") == 1


def test_an_assumed_law_changes_the_interval_but_not_u():
    y = solve("x; x = 0 ± 1", assume="rect")
    assert (y.u, y.interval_95[1]) == approx((1, 0.95 * 3**0.5))


ABC = "a + b + c; a = 1 ± 1; b = 1 ± 1; c = 1 ± 1"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("f = 1/T", {}, "uses T, which has no value"),
        ("x = 2", {}, "no formula"),
        ("x; x = 1; x = 2", {}, "given twice"),
        ("a = b; b = a", {}, "depend on itself"),
        ("x; 1 ± 2", {}, "needs a name"),
        ("a + b; a = 1 V; b = 1 A", {}, "adds or subtracts"),
        ("a - b; a = 10 dBm; b = 20 dB", {}, "logarithmic"),
        ("a*T; a = 2 J/K; T = 20 °C", {}, "Give it in K"),
        ("1/x; x = 0 ± 1", {}, "no finite value"),
        ("2*x; x = 1 ± -1", {}, "negative"),
        ("2*x*; x = 1", {}, "ends too soon"),
        ("9^9^9^9 * x; x = 1", {}, "no finite value"),
        ("x^5000; x = 1", {}, "at most 1000"),
        ("(" * 50 + "x" + ")" * 50, {}, "nests at most"),
        ("x; x = 1 V", {"unit": "z=V"}, "No result is named"),
        ("x; x = 1", {"assume": "flat"}, "--assume cannot be"),
        ("x", {"x": (1, 2, 3)}, "cannot be read"),
        ("x", {"x": math.nan}, "cannot be read"),
        ("k*x; x = 1", {"k": (3, 1)}, "coverage factor"),
        ("k*x; x = 1", {"k": 3}, "coverage factor"),
        ("x", {"x": None}, "cannot be read"),
        ("a*b", {"a": [1, 2], "b": [1, 2, 3], "simultaneous": True}, "same length"),
        (ABC, {"correlate": ["a,b=0.9", "a,c=0.9", "b,c=-0.9"]}, "impossible"),
        (ABC, {"correlate": ["a,b=0.9", "b,a=0.8"]}, "two correlations"),
        (ABC, {"correlate": "a,b=1.1"}, "not a correlation"),
        (ABC, {"correlate": "a,z=1"}, "not an input"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(InputError, match=message):
        solve(text, **options)


@pytest.mark.parametrize(
    "text", ["open('made', 'w')", "__import__('os').mkdir('made')", "x.real", "[x for x in x]"]
)
def test_a_formula_is_never_run(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError):
        calc(f"y = {text}", x=1)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("formula", "line"),
    [
        ("a - 2*b", "u(y) = √(u(a)² + (2 × u(b))²)"),
        ("a/b^2", "u(y) / y = √((u(a) / a)² + (2 × u(b) / b)²)"),
        ("a*exp(b)", "y = a*exp(b) = 3*exp(2) = "),
        ("a*exp(b)", "u(y) = √(Σ (cᵢ × uᵢ)²)"),
    ],
)
def test_working(formula, line):
    assert line in str(calc(formula, a=(3, 0.1), b=(2, 0.1), lang="en"))


def test_no_short_rule_for_correlated_inputs():
    working = str(solve(ABC, correlate="a,b=0.5"))
    assert "cov(i, j)" in working
    assert "rule for a sum" not in working


def test_a_pair_in_percent_is_not_ambiguous():
    assert calc("y = 2*a", a=(45, 2, "%"), unit="%").u == approx(4)
