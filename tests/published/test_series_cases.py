"""Published cases on series of readings. Each test names its origin."""

import json
import math
import re

import numpy as np
import pytest
from mesurage.analysis.anova import analyse_summaries
from mesurage.analysis.stability import allan_deviation, modified_allan_deviation, running_sums
from mesurage.analysis.student import coverage_factor
from mesurage.api.series import series
from pytest import approx

# JCGM 100:2008, table G.2: degrees of freedom, then 68.27, 90, 95, 95.45, 99 and 99.73 %.
# The print has 1.70 at 35 and 90 %, a slip for 1.69.
STUDENT = """
  1   1.84   6.31  12.71  13.97  63.66 235.80
  2   1.32   2.92   4.30   4.53   9.92  19.21
  3   1.20   2.35   3.18   3.31   5.84   9.22
  4   1.14   2.13   2.78   2.87   4.60   6.62
  5   1.11   2.02   2.57   2.65   4.03   5.51
  6   1.09   1.94   2.45   2.52   3.71   4.90
  7   1.08   1.89   2.36   2.43   3.50   4.53
  8   1.07   1.86   2.31   2.37   3.36   4.28
  9   1.06   1.83   2.26   2.32   3.25   4.09
 10   1.05   1.81   2.23   2.28   3.17   3.96
 11   1.05   1.80   2.20   2.25   3.11   3.85
 12   1.04   1.78   2.18   2.23   3.05   3.76
 13   1.04   1.77   2.16   2.21   3.01   3.69
 14   1.04   1.76   2.14   2.20   2.98   3.64
 15   1.03   1.75   2.13   2.18   2.95   3.59
 16   1.03   1.75   2.12   2.17   2.92   3.54
 17   1.03   1.74   2.11   2.16   2.90   3.51
 18   1.03   1.73   2.10   2.15   2.88   3.48
 19   1.03   1.73   2.09   2.14   2.86   3.45
 20   1.03   1.72   2.09   2.13   2.85   3.42
 25   1.02   1.71   2.06   2.11   2.79   3.33
 30   1.02   1.70   2.04   2.09   2.75   3.27
 35   1.01   1.69   2.03   2.07   2.72   3.23
 40   1.01   1.68   2.02   2.06   2.70   3.20
 45   1.01   1.68   2.01   2.06   2.69   3.18
 50   1.01   1.68   2.01   2.05   2.68   3.16
100  1.005  1.660  1.984  2.025  2.626  3.077
inf  1.000  1.645  1.960  2.000  2.576  3.000
"""


def codes(result):
    return [notice.code for notice in result.warnings]


def test_gum_4_4_3_twenty_temperatures_printed_in_ascending_order():
    result = series(
        "96.90 98.18 98.25 98.61 99.03 99.49 99.56 99.74 99.89 100.07 100.33 100.42 100.68 "
        "100.95 101.11 101.20 101.57 101.84 102.36 102.72"
    )
    assert (result.value, result.s, result.u) == approx((100.145, 1.489, 0.333), abs=5e-4)
    assert (result.u, result.dof) == approx((0.3329157472046673, 19), rel=1e-9)  # GTC 1.5.2
    assert "sorted-values" in codes(result)


def test_gum_g_2_student_factors():
    one, two, three = (math.erf(k / math.sqrt(2)) for k in (1, 2, 3))
    for dof, *printed in map(str.split, STUDENT.strip().splitlines()):
        for p, text in zip((one, 0.9, 0.95, two, 0.99, three), printed, strict=True):
            half_unit = 0.5 * 10 ** -len(text.partition(".")[2])
            assert coverage_factor(p, float(dof)) == approx(float(text), abs=half_unit), (dof, p)


def test_gum_h_5_zener_standard_over_ten_days():
    means = 10 + 1e-6 * np.array([172, 116, 13, 144, 106, 31, 60, 125, 163, 41])
    deviations = 1e-6 * np.array([60, 77, 111, 101, 67, 93, 80, 73, 88, 86])
    anova = analyse_summaries([5] * 10, means, deviations)
    found = anova.mean, anova.s_means, anova.repeatability, anova.s_means / math.sqrt(10)
    assert found == approx((10.000097, 57e-6, 85e-6, 18e-6), abs=5e-7)
    # The print's 2.25 comes from rounded deviations. These are SciPy's.
    expected = 2.26151926999457, 0.03739682514305539, 4.263861056771637e-05
    assert (anova.f, anova.p_value, anova.between) == approx(expected, rel=1e-8)


def test_nist_sp_1065_nine_points():
    sums = running_sums(np.array([892.0, 809, 823, 798, 671, 644, 883, 903, 677]))
    assert allan_deviation(sums, 1) == approx(91.22945, abs=5e-6)
    assert allan_deviation(sums, 2) == approx(85.95287, abs=5e-6)
    assert allan_deviation(sums, 2, stride=2) == approx(115.8082, abs=5e-5)
    assert modified_allan_deviation(sums, 2) == approx(74.78849, abs=5e-6)


def test_nist_sp_1065_thousand_points():
    values = np.array([1234567890 * pow(16807, i, 2**31 - 1) % (2**31 - 1) for i in range(1000)])
    values = values / (2**31 - 1)
    record = series(values).as_dict()
    curve = {point["readings"]: point["deviation"] for point in record["allan"]}
    assert record["s"] == approx(2.884664e-1, abs=5e-8)
    assert [curve[1], curve[10], curve[100]] == approx([0.2922319, 0.09159953, 0.03241343], 2e-7)
    modified = {point["readings"]: point["modified"] for point in record["allan"]}
    assert [modified[10], modified[100]] == approx([6.172376e-2, 2.170921e-2], abs=5e-9)
    apart = [allan_deviation(running_sums(values), m, stride=m) for m in (10, 100)]
    assert apart == approx([9.965736e-2, 3.897804e-2], abs=5e-9)


def test_nist_handbook_1_3_5_17_1_grubbs():
    result = series("199.31 199.53 200.19 200.82 201.92 201.95 202.18 245.57")
    outlier = result.evaluation.series.outlier
    assert (outlier.number, result.n) == (8, 8)
    assert outlier.grubbs[0] == approx(2.4687, abs=1e-4)
    assert outlier.grubbs[1] == approx(2.1266450871954685, rel=1e-9)  # two-sided, by SciPy


def nist(corpus, name):
    text = (corpus / "reference" / "strd" / f"{name}.dat").read_text(encoding="utf-8")
    header, data = re.split(r"^Data: +(?:Y|Instrument).*\n-*", text, flags=re.MULTILINE)[-2:]
    return header, np.loadtxt(data.splitlines())


@pytest.mark.parametrize(
    "name", ["Michelso", "NumAcc1", "NumAcc2", "NumAcc3", "NumAcc4", "PiDigits", "Lew", "Lottery"]
)
def test_nist_univariate(corpus, name):
    header, values = nist(corpus, name)
    certified = [float(re.search(rf"{key}: +(\S+)", header)[1]) for key in ("ybar", " s", r"\(1\)")]
    type_a = series(values).evaluation.series.type_a
    assert [type_a.mean, type_a.s, type_a.r1] == approx(certified, rel=1e-8)


@pytest.mark.parametrize("name", ["SiRstv", "AtmWtAg"])
def test_nist_anova(corpus, name):
    header, data = nist(corpus, name)
    f = float(re.search(r"^Between Instrument.* (\S+) *$", header, re.MULTILINE)[1])
    within = float(re.search(r"Standard Deviation +(\d\S+)", header)[1])
    groups = [data[data[:, 0] == group, 1] for group in np.unique(data[:, 0])]
    anova = series(groups, groups=True).as_dict()["anova"]
    assert (anova["f"], anova["repeatability"]) == approx((f, within), rel=1e-8)


@pytest.mark.parametrize("index", range(5))
def test_real_logs(corpus, index):
    folder = corpus / "reference" / "series"
    log = json.loads((folder / "expected.json").read_text(encoding="utf-8"))[index]
    values = np.loadtxt(folder / log["file"], delimiter=",", skiprows=log["header_lines"])[:, 1]
    result = series(values)
    record = result.as_dict()
    assert record["autocorrelation"]["cutoff"] == log["cutoff_lag"]
    found = [record[key] for key in ("n_eff", "u_a", "u_a_independent", "dof")]
    expected = [log[key] for key in ("n_eff", "u_corrected", "u_naive", "dof_window")]
    assert found == approx(expected, rel=1e-8)
    curve = {str(point["readings"]): point["deviation"] for point in record["allan"]}
    shared = [m for m in log["oadev"] if int(m) <= log["n"] / 5]
    assert [curve[m] for m in shared] == approx([log["oadev"][m] for m in shared], rel=1e-6)
    assert ("few-effective-readings" in codes(result)) == (log["n_eff"] < 10)
    assert "drift" in codes(result) or "drift" not in log["file"]
