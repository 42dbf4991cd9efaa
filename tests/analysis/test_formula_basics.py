import math

import pytest
from mesurage.analysis.formula.numeric import evaluate
from mesurage.analysis.formula.parser import parse_formula
from mesurage.analysis.judging import compare
from mesurage.analysis.propagation import propagate
from mesurage.analysis.typed import parse_quantity
from mesurage.vocabulary.errors import InputError
from pytest import approx


def derive(formula, unit="", **inputs):
    known = {name: parse_quantity(text, name) for name, text in inputs.items()}
    return propagate("y", parse_formula(formula), known, unit)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2*3", 7),
        ("8/4/2", 1),
        ("-2^2", -4),
        ("2^3**2", 512),
        ("2⁻¹ × 1,5", 0.75),
        ("√9 − hypot(3; 4)", -2),
        ("cos(pi)", -1),
        ("lambda*e", 6),
    ],
)
def test_precedence_and_spellings(text, value):
    assert evaluate(parse_formula(text).root, {"lambda": 2.0, "e": 3.0}) == approx(value)


@pytest.mark.parametrize(
    "text", ["", "2 x", "(1", "1)", "a.b", "open(1)", "a[0]", "9^9999", "(" * 99 + "1", "1+" * 999]
)
def test_anything_but_arithmetic_is_refused(text):
    with pytest.raises(InputError):
        parse_formula(text)


def test_ohms_law_from_half_widths():
    result = derive("U/I", U="12,1 ± 0,5 V rect", I="242,2 ± 0,2 mA rect")
    assert (result.estimate.value, result.estimate.u) == approx((49.9587, 1.19213), rel=5e-6)
    assert result.unit.symbol == "Ω"


def test_units_must_agree():
    with pytest.raises(InputError, match="adds or subtracts V and A"):
        derive("U + I", U="1 V", I="1 A")


@pytest.mark.parametrize(("value", "u"), [(1, 0.01), (10, 0.1), (100, 1), (-10, 0.1)])
def test_percent_is_of_the_magnitude(value, u):
    assert parse_quantity(f"{value} A ± 1 %").estimate.u == approx(u)


def test_decibels_are_right_or_refused():
    gain = derive("20*log10(G)", "dB", G="10.00 ± 0.10").estimate
    assert (gain.value, gain.u) == approx((20, 0.2 / math.log(10)))
    with pytest.raises(InputError, match="logarithmic"):
        derive("P - L", P="10 dBm", L="20 dB")


def test_speed_of_sound_against_its_reference():
    speed = derive("λ*f", λ="8.3 ± 0.6 mm", f="40 000 ± 58 Hz")
    assert (speed.estimate.value, speed.estimate.u) == approx((332, 24.005), abs=5e-4)
    verdict = compare(speed, parse_quantity("1224 km/h"), strict=True)
    assert (verdict.score, verdict.compatible) == (approx(0.333, abs=5e-4), True)


@pytest.mark.parametrize("strict", [True, False])
def test_score_of_exactly_two_follows_the_convention(strict):
    verdict = compare(parse_quantity("1.2 ± 0.1"), parse_quantity("1"), strict=strict)
    assert verdict.compatible is not strict
