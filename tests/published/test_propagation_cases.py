"""Worked examples of JCGM 100:2008 (the GUM) and EA-4/02 M:2022.

Printed figures come from public transcriptions, not from the originals. Long figures are GTC 1.5's.
The documents truncate the degrees of freedom before finding k; Mesurage, like GTC, does not.
"""

from itertools import combinations

from mesurage.analysis.curvature import second_order_u
from mesurage.analysis.student import coverage_factor
from mesurage.api.calc import calc
from pytest import approx


def test_gum_4_3_7_digital_voltmeter():
    y = calc("Vm + dV", Vm="0.928571 V ± 12 µV", dV="0 ± 14.999994 µV rect", unit="V")
    assert (y.value, y.u) == approx((0.928571, 15e-6), abs=5e-7)
    assert y.u == approx(1.4798646559736875e-05, rel=1e-9)
    assert y.budget[1].u == approx(8.7e-6, abs=5e-8)


def test_gum_5_2_2_ten_resistors_from_one_standard():
    resistors = {f"R{i}": "1000 ± 0.1 Ω" for i in range(1, 11)}
    total, pairs = " + ".join(resistors), dict.fromkeys(combinations(resistors, 2), 1)
    assert calc(total, resistors, correlate=pairs).u == approx(1, rel=1e-9)
    assert calc(total, resistors).u == approx(0.32, abs=0.005)


def test_gum_7_2_6_rounding():
    def written(x, convention):
        return calc("x", x=x, convention=convention, lang="en").text

    assert written((10.05762, 0.027), "gum") == "y = 10.058 ± 0.027"
    assert written((100, 28.05), "gum") == "y = 100 ± 28"
    assert "11" in written((100, 10.47), "cpge")


def test_gum_h1_end_gauge():
    y = calc(
        "ls + d0 + d1 + d2 - ls*(d_alpha*(theta_m + theta_c) + alpha_s*d_theta)",
        ls="50000623 ± 25 nm dof=18",
        d0="215 ± 5.8 nm dof=24",
        d1="0 ± 3.9 nm dof=5",
        d2="0 ± 6.7 nm dof=8",
        alpha_s="11.5e-6 ± 2e-6 1/K rect",
        theta_m="-0.1 ± 0.2 K",
        theta_c="0 ± 0.5 K arcsine",
        d_alpha="0 ± 1e-6 1/K rect dof=50",
        d_theta="0 ± 0.05 K rect dof=2",
        coverage=99,
    )
    assert (y.value, y.u) == approx((50000838, 32), abs=0.5)
    assert (y.u, y.dof) == approx((31.663879111008633, 16.751855737627242), rel=1e-9)
    parts = {line.source: line.u for line in y.budget}
    assert (parts["d_alpha"], parts["d_theta"]) == approx((2.9, 16.6), abs=0.05)
    assert (y.k, y.U) == approx((2.9035476304491388, 91.9375811635971), rel=1e-9)
    truncated = coverage_factor(0.99, int(y.dof))
    assert (truncated, truncated * y.u) == (approx(2.92, abs=0.005), approx(93, abs=0.6))
    assert second_order_u(y.evaluation) == approx(33.80654542952323, rel=1e-6)  # printed: 34
    assert [notice.code for notice in y.warnings] == ["first-order-fails"]


def test_gum_h2_simultaneous_readings():
    formulas = "R = V/I*cos(phi)", "X = V/I*sin(phi)", "Z = V/I"
    readings = {
        "V": [5.007, 4.994, 5.005, 4.990, 4.999],
        "I": [0.019663, 0.019639, 0.019640, 0.019685, 0.019678],
        "phi": [1.0456, 1.0438, 1.0468, 1.0428, 1.0433],
    }
    found = calc(*formulas, readings, simultaneous=True)
    assert [y.value for y in found] == approx([127.732, 219.847, 254.260], abs=5e-4)
    assert [y.u for y in found] == approx([0.0710714073970, 0.2955816773586, 0.2363361300824], 1e-9)
    assert [y.dof for y in found] == [4, 4, 4]
    r = found.as_dict()["correlation"]
    assert (r[0][1], r[0][2], r[1][2]) == approx((-0.588, -0.485, 0.993), abs=5e-4)
    assert calc(*formulas, readings)["R"].u == approx(0.1945444544885809, rel=1e-9)


def test_ea_s2_weight():
    y = calc(
        "mS + dmD + dm + dmC + dB",
        mS="10000005 ± 45 mg k=2",
        dmD="0 ± 15 mg rect",
        dm=(20, 25 / 3**0.5, "mg"),
        dmC="0 ± 10 mg rect",
        dB="0 ± 10 mg rect",
        k=2,
    )
    assert (y.value, y.U) == approx((10000025, 58), abs=0.6)
    assert y.u == approx(29.261749776799064, rel=1e-9)


def test_ea_s12_water_meter():
    y = calc("eX + deX", eX=(0.001, 0.00068), deX=[0.0007, 0.0005, -0.0012], coverage=95.45)
    assert (y.value, y.u, y.dof) == approx((0.001, 0.0009086987032748166, 10.32997195522263), 1e-9)
    assert y.k == approx(2.2734779015905926, rel=1e-5)
    assert coverage_factor(0.9545, int(y.dof)) == approx(2.28, abs=0.005)
    assert approx(0.002, abs=0.0005) == y.U
