"""The examples of JCGM 101:2008, clause 9, and EA-4/02 M:2022, S9.

The models and inputs come from public transcriptions; the documents themselves were not opened.
Their printed results are single runs, so the figures here are the limits for infinitely many
draws, from closed forms and quadrature. A tolerance is 6 times the error of a run of 10⁶ draws.
"""

import pytest
from mesurage.api.calc import calc

NORMAL, RECT = "0 ± 1", "0 ± 1.7320508075688772 rect"
MASS = (
    "y = (mR + dmR)*(1 + (a - a0)*(1/W - 1/R)) - nominal",
    "mR = 100000 ± 0.05 mg",
    "dmR = 1.234 ± 0.02 mg",
    "a = 1.2 ± 0.1 kg/m3 rect",
    "a0 = 1.2 kg/m3",
    "W = 8000 ± 1000 kg/m3 rect",
    "R = 8000 ± 50 kg/m3 rect",
    "nominal = 100000 mg",
)
METER = ("y = V - S + dV - dS", "V = 100.1 V", "S = 100 ± 0.002 V k=2")
METER += ("dV = 0 ± 0.05 V rect", "dS = 0 ± 0.011 V rect")


def additive(law, last=None):
    return ("y = a + b + c + d", *(f"{name} = {law}" for name in "abc"), f"d = {last or law}")


def loss(x1):
    return ("y = a^2 + b^2", f"a = {x1} ± 0.005", "b = 0 ± 0.005")


# Mean, u, symmetric interval and shortest interval; their tolerances; how first order stands.
CASES = {
    "9.2.2": (
        additive(NORMAL),
        (0, 2, -3.919928, 3.919928, -3.919928, 3.919928),
        (0.011, 0.009, 0.034, 0.031, 0.12, 0.12),
        {"validated"},
    ),
    "9.2.3": (
        additive(RECT),
        (0, 2, -3.879407, 3.879407, -3.879407, 3.879407),
        (0.012, 0.0081, 0.026, 0.021, 0.13, 0.14),
        {"validated", "noise"},
    ),
    "9.2.4": (
        additive(RECT, "0 ± 17.32050807568877 rect"),
        (0, 10.14889, -17.01581, 17.01581, -17.01581, 17.01581),
        (0.075, 0.027, 0.058, 0.052, 0.29, 0.28),
        {"shape"},
    ),
    "9.3": (
        MASS,
        (1.234, 0.07547974, 1.084433, 1.383567, 1.084433, 1.383567),
        (0.00043, 0.00034, 0.00099, 0.0014, 0.0047, 0.0049),
        {"fails"},
    ),
    "9.4 x=0": (
        loss(0),
        (5e-05, 5e-05, 1.26589e-06, 0.000184444, 0, 0.0001497866),
        (2.5e-07, 4.2e-07, 5e-08, 1.7e-06, 5e-09, 1.1e-06),
        {"fails"},
    ),
    "9.4 x=0.01": (
        loss(0.01),
        (0.00015, 0.0001118034, 8.546845e-06, 0.0004271233, 0, 0.0003660053),
        (6.5e-07, 6.3e-07, 2.7e-07, 3.2e-06, 1.1e-08, 2.4e-06),
        {"fails"},
    ),
    "9.4 x=0.05": (
        loss(0.05),
        (0.00255, 0.0005024938, 0.001638477, 0.003603358, 0.00159357, 0.00354857),
        (2.8e-06, 1.9e-06, 6.5e-06, 9.2e-06, 3.2e-05, 3.1e-05),
        {"fails"},
    ),
    "9.4 x=0 correlated": (
        loss(0),
        (5e-05, 6.726812e-05, 5.609777e-07, 0.0002412172, 0, 0.0001850565),
        (3.6e-07, 6.5e-07, 1.7e-08, 3e-06, 6.7e-09, 1.9e-06),
        {"fails"},
    ),
    "9.4 x=0.01 correlated": (
        loss(0.01),
        (0.00015, 0.0001205197, 2.908147e-05, 0.0004783107, 1.265156e-05, 0.0003974788),
        (7.3e-07, 1e-06, 4e-07, 3.9e-06, 2.1e-06, 4e-06),
        {"fails"},
    ),
    "9.4 x=0.05 correlated": (
        loss(0.05),
        (0.00255, 0.0005045047, 0.001696858, 0.003659796, 0.001624419, 0.003554682),
        (2.9e-06, 2.1e-06, 4.9e-06, 9.8e-06, 2.9e-05, 2.9e-05),
        {"fails"},
    ),
    "EA-4/02 S9": (
        METER,
        (0.1, 0.02957476, 0.04944031, 0.1505597, 0.04944031, 0.1505597),
        (0.00018, 8.8e-05, 0.00018, 0.00019, 0.0011, 0.0011),
        {"shape"},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_published_case(case):
    items, limits, tolerances, agreements = CASES[case]
    correlate = ["a,b=0.9"] if "correlated" in case else []
    result = calc(*items, correlate=correlate, draws=10**6, lang="en")
    found = result.monte_carlo
    assert [found.mean, found.u, *found.interval_95, *found.shortest_95] == [
        pytest.approx(limit, abs=within) for limit, within in zip(limits, tolerances, strict=True)
    ]
    assert found.agreement in agreements
    assert [w.code for w in result.warnings] == ["first-order-fails"] * (agreements == {"fails"})
