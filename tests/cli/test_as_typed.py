"""Ordinary spellings, and slips that would give a wrong number that looks right."""

import math

import mesurage
import pytest
from mesurage.analysis.monte_carlo.sampler import Sampler
from mesurage.vocabulary.errors import InputError
from program import cli, codes, write

MASSES = '"m0 = 25 ± 0.01 g" "m1 = 75 ± 0.01 g" "m2 = 73 ± 0.01 g" "t = 40 ± 0.5 K"'
OHM = "I (mA),U (V)\n2.01,0.95\n4.02,1.88\n5.98,2.82\n8.03,3.76\n10.00,4.71\n12.02,5.64\n"


@pytest.fixture
def ohm(tmp_path):
    return write(tmp_path, OHM, "ohm.csv")


@pytest.mark.parametrize("k", ["(2.7 ± 0.1)e-5 /K", "2,7.10^-5 ± 0,1.10⁻⁵ K-1"])
def test_the_expansion_coefficient_as_a_course_prints_it(k):
    formula = "α = ((m2 − m0)(1 + k·t) − (m1 − m0))/((m1 − m0)·t)"
    found = cli(f'calc "{formula}" {MASSES} "k = {k}" --json').result()
    assert (found["value"], found["u"]) == pytest.approx((-9.7408e-4, 1.433e-5), rel=5e-4)
    assert not codes(found)


@pytest.mark.parametrize(
    ("formula", "value"),
    [("2π*x", 6 * math.pi), ("x/(2pi)", 1.5 / math.pi), ("4π²*x", 12 * math.pi**2)],
)
def test_a_multiple_of_pi_needs_no_sign(formula, value):
    assert mesurage.calc(formula, x="3 ± 0.1").value == pytest.approx(value)


@pytest.mark.parametrize("formula", ["x/2π", "x^2π", "x^-2π", "1/(x)(x)"])
def test_an_ambiguous_product_is_refused(formula):
    assert "needs its *" in cli(f'calc "{formula}" "x = 3 ± 0.1"').err


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('"2*x" "x = 2.7 ± 0.1e-5"', ["power-on-uncertainty"]),
        ('"2*x" "x = 2,7 ± 0,1 × 10^5 Pa"', ["power-on-uncertainty"]),
        ('"2*x" "x = 3 ± 1" --reference "2.7 ± 0.1e-5"', ["power-on-uncertainty"]),
        ('"2*x" "x = 1.00000 ± 2e-5"', []),
        ('"2*x" "x = 40,000 ± 58 Hz" --lang en', ["comma-as-decimal"]),
        ('"2*x" "x = 40,000 ± 58 Hz" --lang fr', []),
        ('"2*x" "x = 1,000 ± 0,002 m" --lang en', []),
        ('"3.10^8*x" "x = 1 ± 0.1"', ["point-as-decimal"]),
        ('"f = w" "w = 314 ± 1 rad/s" --unit Hz', ["turn-missing"]),
        ('"w = f" "f = 50 ± 1 Hz" --unit rad/s', ["turn-missing"]),
        ('"f = w/(2π)" "w = 314 ± 1 rad/s" --unit Hz', []),
    ],
)
def test_a_likely_slip_is_pointed_out(line, expected):
    assert codes(cli(f"calc {line} --json").result()) == expected


def test_numbers_from_a_script_hold_no_slip():
    assert not mesurage.calc("2*x", x=(10.0, 1e-6)).warnings


def test_a_reference_is_judged_by_the_draws_where_first_order_fails():
    line = 'calc "x^2" "x = 0 ± 1" --mc --reference 3 --lang en'
    found = cli(line, "--json").result()["comparison"]
    # χ² with one degree of freedom has a mean of 1 and a variance of 2.
    assert found["score"] == pytest.approx(2 / math.sqrt(2), rel=0.03)
    assert found["from_draws"]
    assert "the mean and u of the draws are used" in cli(line).out


def test_a_value_far_beyond_its_range_is_refused():
    outcome = cli('series 50 --unit mV --accuracy "class 1.5" --range 0.1 --lang en')
    assert "50 mV cannot be read on a range of 0.1 mV" in outcome.err


@pytest.mark.parametrize(
    ("options", "limit"),
    [
        ('--uy "class 1.5" --range 10 --resolution "100 mV"', math.hypot(0.15, 0.05)),
        ('--uy "0.5% + 0.1% of range" --range "20 V"', 0.00475 + 0.02),
        ('--uy "2 digits" --ux "1% + 1 digit" --resolution U=0.001', 0.002),
    ],
)
def test_a_fit_takes_the_range_and_resolution(ohm, options, limit):
    found = cli(f"fit --json {options}", ohm).json["fit"]
    assert found["y"]["u"][0] == pytest.approx(limit / math.sqrt(3))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ('--uy "class 1.5"', "Give it with --range"),
        ("--uy 0.1 --range 10", "go with an accuracy"),
        ("--uy 1% --ux 1% --range 10", "Say which column"),
        ("--uy 1% --range 10 --range 20", "one range"),
        ('--uy 1% --range "200 mV"', "cannot be read on a range"),
    ],
)
def test_a_misplaced_range_is_refused(ohm, options, said):
    assert said in cli(f"fit --lang en {options}", ohm).err


def test_a_line_as_at_school_with_known_uncertainties(ohm):
    slope = cli('fit --uy 0.01 --equation "y = ax + b" --json', ohm).result("a")
    assert slope["dof"] == 4
    assert slope["interval_95"][1] - slope["value"] == pytest.approx(2.7764 * slope["u"], rel=1e-4)
    assert [line["share"] for line in slope["budget"]] == [pytest.approx(1)]


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("1,1\n2,2\n3,3", "", ["no-scatter"]),
        ("1,1\n2,2\n3,3", "--uy 0.5% --equation a*x", []),
        ("1,1\n2,2", "--uy 0.1", ["model-untested"]),
        ("1,1\n2,3\n3,3", "--uy 0.01", ["excess-scatter", "model-not-valid"]),
    ],
)
def test_each_doubt_about_a_fit_has_its_code(tmp_path, rows, options, expected):
    file = write(tmp_path, f"x,y\n{rows}\n", "points.csv")
    assert codes(cli(f"fit --json {options}", file).json) == expected


def test_the_parameters_of_a_fit_are_drawn_with_one_variance():
    line = mesurage.fit([1, 2, 3, 4, 5], [2.1, 3.9, 6.1, 8.0, 9.7])
    sources = [source for name in "ab" for source in line[name].evaluation.estimate.terms]
    drawn = Sampler(sources, 1).draw(200_000)
    # JCGM 102: half the squared radius follows F(2, 3), whose 95 % point is 9.552.
    assert ((drawn**2).sum(axis=0) / 2 > 9.552).mean() == pytest.approx(0.05, abs=0.002)


def test_a_power_of_ten_needs_no_coefficient():
    found = mesurage.calc("n = c*V", c="10^-3 ± 10⁻⁵ mol/L", V="10^2 mL", unit="mmol")
    assert (found.value, found.u) == pytest.approx((0.1, 0.001))


@pytest.mark.parametrize(
    ("uy", "u"), [("0,03 V uniforme", 0.03 / 3**0.5), ("20 mV (k=2)", 0.01), ("2 % normale", 0.019)]
)
def test_a_fit_knows_the_same_words_as_calc(ohm, uy, u):
    assert cli(f'fit --json --uy "{uy}"', ohm).json["fit"]["y"]["u"][0] == pytest.approx(u)


def test_a_script_may_pass_none_and_is_told_of_a_wrong_type():
    assert mesurage.calc("2*x", x="1 ± 0.1", unit=None, correlate=None).u == pytest.approx(0.2)
    with pytest.raises(InputError):
        mesurage.fit([1, 2, 3], [1, 2, 4], equation=abs)
    with pytest.raises(InputError):
        mesurage.series([1, 2], accuracy=0.1)


@pytest.mark.parametrize(
    ("typed", "unit", "value"), [("Nm", "J", 1), ("kNm", "J", 1e3), ("dpt", "1/m", 1)]
)
def test_a_unit_has_its_usual_meaning(typed, unit, value):
    assert mesurage.calc("x", x=f"1 ± 0.1 {typed}", unit=unit).value == pytest.approx(value)


@pytest.mark.parametrize("typed", ["gr", "mb", "mh", "pa", "amps", "rd", "Pas", "Js", "As"])
def test_a_misspelt_unit_is_not_taken_for_a_rare_one(typed):
    assert "is unknown" in cli(f'calc x "x = 1 ± 0.1 {typed}" --lang en').err
