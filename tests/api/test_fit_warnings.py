"""Fits whose numbers would mislead if nothing were said."""

import math
import re

import mesurage
import pytest
from program import write
from pytest import approx

NOISY = [1, 2, 3, 4, 5], [2.1, 1.2, 4.5, 2.9, 4.0]


def codes(found):
    return [warning.code for warning in found.warnings]


def test_near_vertical_refits_are_called_unstable_and_not_printed():
    found = mesurage.fit(*NOISY, ux="1.5 rect", uy="30 % normal", draws=2000, lang="en")
    assert "monte-carlo-unstable" in codes(found["a"])
    assert "10¹" not in str(found) and "10²" not in str(found)


def test_an_unstable_u_does_not_make_every_reference_compatible():
    slope = mesurage.fit(*NOISY, ux=1.5, uy=1, draws=20_000, reference="a=30")["a"]
    low, high = slope.monte_carlo.interval_95
    assert high < 30 < slope.monte_carlo.u
    assert slope.comparison.score == approx((30 - (low + high) / 2) / ((high - low) / 4))
    assert not slope.comparison.compatible


def test_the_heavy_tails_of_three_points_are_not_called_unstable():
    found = mesurage.fit([1, 2, 3], [2.1, 3.9, 6.1], mc=True)
    assert codes(found["a"]) == []


ANGLES = [10, 20, 30, 40, 50]
SINES = {"i (°)": ANGLES, "n": [math.sin(math.radians(i)) for i in ANGLES]}


def test_a_180_inside_another_number_leaves_degrees_converted():
    found = mesurage.fit(SINES, x="sin(i)/0.180", y="n", uy=0.01, equation="a*x")
    assert found["a"].value == approx(0.18)


@pytest.mark.parametrize(
    ("x", "equation", "expected"),
    [
        ("cos(90 - i)", "a*x", ["angle-in-radians"]),
        ("sin(180 - i)", "a*x", ["angle-in-radians"]),
        ("i", "a*cos(90 - x)", ["angle-in-radians"]),
        ("sin(i*pi/180)", "a*x", []),
        ("i", "a*sin(x*pi/180)", []),
        ("log(i)", "a*x", ["log-assumed"]),
        ("i", "a*log(x)", ["log-assumed"]),
    ],
)
def test_slips_in_an_axis_or_the_equation(x, equation, expected):
    found = mesurage.fit(SINES, x=x, y="n", uy=10, equation=equation)
    assert [code for code in codes(found) if code != "model-not-valid"] == expected


def test_an_export_says_that_it_has_lost_the_accuracy(tmp_path):
    lines = ["time,quantity,value,unit,range,resolution,status"]
    for n, volts in enumerate((1.01, 1.99, 3.02, 3.98), start=1):
        lines.append(f"2026-01-01T00:00:0{n}Z,I,{n},A,10,0.01,ok")
        lines.append(f"2026-01-01T00:00:0{n}Z,U,{volts},V,10,0.01,ok")
    path = write(tmp_path, "\n".join(lines), "export.csv")
    (warning,) = mesurage.fit(path, lang="en").warnings
    assert warning.code == "accuracy-missing"
    assert "for I, U" in warning.message and "mesurage fit RUN" in warning.message
    assert "for I, so" in mesurage.fit(path, uy="1 %", lang="en").warnings[0].message
    assert codes(mesurage.fit(path, ux="1 %", uy="1 %")) == []


def test_a_point_is_named_by_its_row_in_tables_and_errors(tmp_path):
    path = write(tmp_path, "x,y,u(y)\n1,2.1,0.1\n2,3.9,0\n3,6.1,0.1\n", "points.csv")
    assert re.search(r"Row +x +y.*\n +2 +1 +2.1", str(mesurage.fit(path, uy=0.1, lang="en")))
    with pytest.raises(mesurage.InputError, match="Point 3 has an uncertainty of zero"):
        mesurage.fit(path, lang="en")


def test_a_gain_that_one_parameter_takes_up_is_not_in_the_others_budget():
    x = [100, 300, 1000, 3000, 10_000]
    y = [1 / math.hypot(1, f / 1500) for f in x]
    found = mesurage.fit(x, y, ux="1 %", uy=0.01, equation="lowpass", lang="en")
    assert "gain error of x" in [line.source for line in found["fc"].budget]
    assert "gain error of x" not in [line.source for line in found["G0"].budget]


def test_one_uncertain_column_on_both_axes():
    table = {"I": [1, 2, 3], "U": [2.0, 4.1, 6.0]}
    assert "axes-correlated" in codes(mesurage.fit(table, x="I", y="U/I", ux=0.1, uy="I=0.1"))
    assert "axes-correlated" not in codes(mesurage.fit(table, x="I", y="U/I", uy="U=0.1"))
