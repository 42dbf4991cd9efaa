import math

import numpy as np
import pytest
from mesurage.api.fit import fit
from program import cli, codes, write

X = np.arange(1.0, 11.0)
Y = np.array([2.62, 4.41, 6.55, 8.46, 10.58, 12.39, 14.52, 16.61, 18.43, 20.54])


def table(folder, headings, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return write(folder, "\n".join([headings, *rows]), "points.csv")


@pytest.fixture
def ohm(tmp_path):
    return table(tmp_path, "I (A),U (V),s (mV)", X, Y, 50 + 5 * X)


def test_the_default_is_a_line_whose_residuals_give_the_uncertainty(ohm):
    (a, b), covariance = np.polyfit(X, Y, 1, cov=True)
    found = cli("fit --json", ohm).json
    assert [(r["name"], r["unit"]) for r in found["results"]] == [("a", "Ω"), ("b", "V")]
    assert [r["value"] for r in found["results"]] == pytest.approx([a, b])
    assert [r["u"] for r in found["results"]] == pytest.approx(np.sqrt(np.diag(covariance)))
    assert found["fit"]["residuals"] == pytest.approx(Y - a * X - b)
    assert (found["fit"]["dof"], found["fit"]["valid"], found["fit"]["scaled"]) == (8, None, True)


@pytest.mark.parametrize(
    ("uy", "u"),
    [
        ("s", 0.05 + 0.005 * X),
        ("0,1", 0.1 + 0 * X),
        ("100 mV", 0.1 + 0 * X),
        ("0.2 V k=2", 0.1 + 0 * X),
        ("0.2 rect", 0.2 / math.sqrt(3) + 0 * X),
        ("2 % normal", 0.02 * Y),
        ("0,5%L + 2 dgt", (0.005 * Y + 0.02) / math.sqrt(3)),
    ],
)
def test_each_spelling_of_an_uncertainty_weighs_the_points(ohm, uy, u):
    (a, _b), covariance = np.polyfit(X, Y, 1, w=1 / u, cov="unscaled")
    slope = cli("fit --json --independent --uy", uy, ohm).result("a")
    assert (slope["value"], slope["u"]) == pytest.approx((a, math.sqrt(covariance[0, 0])))


@pytest.mark.parametrize("uy", ["0,5%L", "0.5 %"])
def test_a_gain_error_does_not_average_out(tmp_path, uy):
    path = table(tmp_path, "x,y", X, 2 * X)
    slope = cli("fit --json --equation a*x --uy", uy, path).result()
    assert slope["u"] / slope["value"] == pytest.approx(0.00289, abs=5e-6)


def test_each_point_alone_keeps_its_accuracy(ohm):
    found = cli("fit --json --uy '0.5% + 2 digits'", ohm).json["fit"]
    assert found["y"]["u"] == pytest.approx((0.005 * Y + 0.02) / math.sqrt(3))


def test_the_equation_chooses_the_columns(tmp_path):
    path = table(tmp_path, "U (V),I (mA)", Y, X)
    found = cli("fit --json --equation 'U = R*I'", path).result("R")
    assert (found["value"], found["unit"]) == (pytest.approx(X @ Y / (X @ X)), "kΩ")


def test_a_formula_of_columns_carries_its_uncertainty(tmp_path):
    kelvins = 280 + 10 * X
    path = table(tmp_path, "T (K),R (Ω)", kelvins, 0.02 * np.exp(3900 / kelvins))
    found = cli("fit --json --x 1/T --y ln(R) --ux 0.5 --uy '1 % normal'", path).json
    assert found["fit"]["x"]["u"] == pytest.approx(0.5 / kelvins**2)
    assert found["fit"]["y"]["u"] == pytest.approx([0.01] * 10)
    assert (found["results"][0]["value"], found["results"][0]["unit"]) == (pytest.approx(3900), "K")


def test_degrees_are_converted_for_a_cosine():
    angles = 9 * X
    light = 3 * np.cos(np.radians(angles - 5)) ** 2
    found = fit(angles, light, x_unit="°", y_unit="V", uy=0.01, equation="a*cos(x - c)^2")
    assert (found["a"].value, found["a"].unit) == (pytest.approx(3), "V")
    assert math.tan(found["c"].value) == pytest.approx(math.tan(math.radians(5)))


@pytest.mark.parametrize(
    ("word", "y", "name", "value"),
    [
        ("exponentielle", 5 * np.exp(-X / 3) + 1, "τ", 3),
        ("puissance", 2 * X**1.5, "n", 1.5),
        ("passe-bas", 2 / np.hypot(1, X / 4), "fc", 4),
        ("highpass", 2 / np.hypot(1, 4 / X), "fc", 4),
        ("sine", 2 * np.sin(2 * np.pi * 0.13 * X + 0.4), "f", 0.13),
        ("poly2", 1 + 0.5 * X**2, "a2", 0.5),
    ],
)
def test_a_word_names_a_shape(word, y, name, value):
    assert fit(X, y, uy=[0.01] * 10, equation=word)[name].value == pytest.approx(value)


def test_values_are_read_off_both_ways(ohm):
    (a, b), covariance = np.polyfit(X, Y, 1, w=np.full(10, 10), cov="unscaled")
    found = cli("fit --json --uy 0.1 --at '20000 mA' --inverse '9 +- 0.1'", ohm).json
    ahead, back = found["results"][2:]
    assert ahead["value"] == pytest.approx(20 * a + b)
    assert ahead["u"] ** 2 == pytest.approx([20, 1] @ covariance @ [20, 1])
    x = (9 - b) / a
    assert (back["value"], back["unit"]) == (pytest.approx(x), "A")
    assert (a * back["u"]) ** 2 == pytest.approx(0.01 + [x, 1] @ covariance @ [x, 1])
    assert (codes(ahead), codes(back)) == (["extrapolation"], [])


def test_a_parameter_is_compared_and_redrawn(ohm):
    found = cli("fit --json --uy 0.1 --mc --draws 5000 --reference 'a=0.002 kohm'", ohm).result("a")
    assert found["comparison"]["score"] == pytest.approx(abs(found["value"] - 2) / found["u"])
    assert found["monte_carlo"]["u"] == pytest.approx(found["u"], rel=0.05)


def test_a_row_is_never_dropped_silently():
    found = fit([1, 2, 3, 4], [2.1, None, 6.0, 8.1])
    assert found.as_dict()["fit"]["points"] == [1, 3, 4]
    assert found.warnings[0].code == "points-left-out"


def test_a_wrong_model_is_said_to_be_wrong():
    found = fit(X, X + 0.02 * X**2, uy=0.02, lang="en")
    assert found.fit.r2 > 0.99
    assert found.fit.valid is False
    assert "The model is not valid" in str(found)


def test_many_points_are_abridged_and_thinned():
    x = np.linspace(0, 1, 5000)
    found = fit(x, x + np.random.default_rng(1).normal(0, 0.1, len(x)), uy=0.1, lang="en")
    assert len(str(found).splitlines()) < 70
    assert "chance explains" in str(found)
    assert len(found.figure().axes[0].lines[0].get_xdata()) <= 1000


def test_the_three_plots_are_labelled(ohm, tmp_path):
    axes = fit(ohm, uy=0.1, lang="fr").figure().axes
    assert [one.get_ylabel() for one in axes] == ["U (V)", "Résidu (mV)", "Résidu normalisé"]
    assert cli("fit --plot", tmp_path / "fit.png", ohm).code == 0
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--x V", "no column"),
        ("--uy error", "no column"),
        ("--uy -1", "negative"),
        ("--uy '1 A'", "cannot be converted"),
        ("--uy 'class 1.5'", "range"),
        ("--y U/I --uy 0.1", "which column"),
        ("--y 'ln(U/U - 1)'", "point 2"),
        ("--y U+I", "adds or subtracts"),
        ("--equation exponental", "exponential"),
        ("--equation a*z", "variable"),
        ("--equation 'U = a*I' --y I", "Keep one"),
        ("--start c=1", "no parameter"),
        ("--start 1", "a=1"),
        ("--at '3 V'", "cannot be converted"),
    ],
)
def test_a_mistake_gets_one_message(ohm, options, said):
    outcome = cli(f"fit --lang en {options}", ohm)
    assert outcome.code == 2
    assert said in outcome.err
