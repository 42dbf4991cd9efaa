"""Classes, several series, files and exclusions, as a person gives them."""

import subprocess
import sys

import pytest
from mesurage.api.series import series
from program import cli, codes, write
from pytest import approx
from scipy.stats import f_oneway

TEN = "523.6 523.5 523.4 523.5 523.6 523.4 523.5 523.5 523.6 523.4"


def test_the_ten_readings():
    record = cli(f"series {TEN} --coverage 95 --json").result()
    found = [record[key] for key in ("value", "s", "u_a", "s_population", "U")]
    assert found == approx([523.5, 0.081650, 0.025820, 0.077460, 0.058409], abs=5e-7)
    assert record["k"] == approx(2.2622, abs=5e-5)
    described = [record[key] for key in ("minimum", "median", "mode", "maximum")]
    assert described == [523.4, 523.5, 523.5, 523.6]
    assert codes(record) == ["type-a-only"]
    assert series("1 2 2 1 4").as_dict()["mode"] is None


def test_ten_values_need_no_scipy():
    code = f"import sys, mesurage; str(mesurage.series('{TEN}')); sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_classes():
    record = cli('series 9.8 9.9 10.0 10.1 10.2 --counts "3 12 20 11 4" --json').result()
    found = [record[key] for key in ("n", "value", "s_population", "u_a")]
    assert found == approx([50, 10.002, 0.100975, 0.014425], abs=5e-7)
    assert codes(record) == ["type-a-only"]


def test_several_series():
    line = 'series "10.1 10.2 10.3" "10.4 10.5 10.3" "10.0 10.1 10.2" --groups --json'
    record = cli(line).result()
    assert (record["value"], record["u"], record["dof"]) == approx((10.2333, 0.088192, 2), 5e-6)
    assert record["anova"]["repeatability"] == approx(0.1)
    assert record["anova"]["reproducibility"] == approx(0.03**0.5)


def test_unequal_series_agree_with_scipy_after_an_exclusion():
    given = [[1.0, 1.2, 9.0], [1.4, 1.5, 1.3, 1.9], [1.1]]
    anova = series(given, groups=True, exclude=3, reason="typo").as_dict()["anova"]
    assert (anova["f"], anova["p_value"]) == approx(tuple(f_oneway([1.0, 1.2], *given[1:])))


def test_equal_means_do_not_make_a_perfect_result():
    assert series([[1, 2, 3], [3, 2, 1]], groups=True).u == approx((0.8 / 6) ** 0.5)


def test_a_stray_value_is_named_by_its_place_and_kept_until_excluded():
    line = "series 10.1 OL 10.2 10.1 19.2 10.0 10.2"
    assert "Reading 5 (19.2)" in cli(line).out
    assert cli(line, "--json").result()["n"] == 6
    record = cli(line, "--exclude", 5, "--reason", "typo", "--json").result()
    assert (record["value"], record["excluded"]) == (approx(10.12), 2)
    assert record["exclusions"] == [{"reading": 5, "reason": "typo"}]


def test_each_column_of_a_file(tmp_path):
    path = write(tmp_path, "U (V);I (mA)\n1,0;20\n1,2;\n1,1;22\n", "log.csv")
    found = [(r.name, r.unit, r.value, r.n, r.excluded) for r in series(path)]
    assert found == [("U", "V", approx(1.1), 3, 0), ("I", "mA", 21, 2, 0)]
    assert series(str(path), column="I", unit="A").value == approx(0.021)
    assert series(path, column="I", exclude=3, reason="typo").value == 20
    assert "--column" in cli("series --exclude 1 --reason x", path).err


def test_a_source_speaks_for_the_instrument():
    record = cli('series 5.0 5.0 5.0 5.0 5.0 --source "0.3 rect" --json').result()
    assert (record["u"], codes(record)) == (approx(0.3 / 3**0.5), [])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("1 2 3 --exclude 2", "Say why"),
        ("1 2 3 --exclude 0 --reason x", "from 1 to 3"),
        ("1 --exclude 1 --reason x", "every reading"),
        ("1 2 3 --reason x", "--exclude"),
        ('1 2 3 --counts "1 2"', "one count for each"),
        ('1 2 --counts "1 2.5"', "whole numbers"),
        ('1 2 --counts "1 1e12"', "add up"),
        ('"1 2 3" --groups', "two or more"),
        ('"1 V" "2 A" --groups', "different units"),
        ("1 2 --column U", "file"),
        ("absent.csv", "absent.csv"),
    ],
)
def test_mistakes(line, words):
    outcome = cli(f"series {line}")
    assert outcome.code == 2
    assert words in outcome.err


def test_a_stored_reading_is_excluded_with_its_reason_then_restored():
    before = cli("measure sim:34401a --function dcv --name U -n 4 --json").result()
    exported = cli("export last").out
    values = [float(row.split(",")[2]) for row in exported.splitlines()[1:5]]
    after = cli('exclude last U 2 3 --reason "probe slipped" --json').result()
    assert (after["n"], after["value"]) == (2, approx((values[0] + values[3]) / 2, rel=1e-12))
    assert "Excluded, no. 2, 3: probe slipped" in cli("show last").out
    for line, words in {
        "U 1": "Say why",
        "U 5 --reason x": "from 1 to 4",
        "V 1 --reason x": "no quantity",
        "U 1 4 --reason x": "every reading",
        "U 2 1 --restore": "not excluded",
    }.items():
        assert words in cli(f"exclude last {line}").err
    assert cli("exclude last U 2 3 --restore --json").result() == before
    assert cli("export last").out == exported
