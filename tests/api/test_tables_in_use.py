"""series, fit, calc and import, on what a table carries."""

import io
import math

import numpy as np
import pandas as pd
import pytest
from mesurage import InputError, calc, fit, series, show
from mesurage.api.calc_table import calc_table
from mesurage.api.importing import import_file
from mesurage.api.stored import runs
from mesurage.exchange.table import Column, Table
from program import cli, codes, write

ROOT3 = math.sqrt(3)
ACCURACY = "0.1% + 0.05% range"
# 0.1 % of 0.9 + 0.05 % of 1, twice; 0.1 % of 1.5 + 0.05 % of 10, twice.
LIMITS = np.array([0.0014, 0.0014, 0.0065, 0.0065])
OHM = "U (V),I (mA),u(I) (mA)\n2.00,10.0,0.3\n1.00,0.0,0.3\n4.00,20.0,0.3\n"


@pytest.fixture(autouse=True)
def database(tmp_path, monkeypatch):
    monkeypatch.setenv("MESURAGE_DB", str(tmp_path / "tables.db"))


@pytest.fixture
def log(monkeypatch):
    """A meter's log, on two ranges, with a held reading."""
    seconds = np.arange(5.0)
    readings = Column(
        "U",
        "V",
        np.array([0.9, 0.9, 7.0, 1.5, 1.5]),
        step=0.1,
        times=1.7e9 + seconds,
        ranges=np.array([1.0, 1, 10, 10, 10]),
        statuses=np.array([0, 0, 3, 0, 0], np.uint8),
        function="dcv",
    )
    table = Table([Column("t", "s", seconds, axis=True), readings], np.arange(10, 15), dated=True)
    monkeypatch.setattr("mesurage.exchange.tables.read_table", lambda *_: table)
    return "log.csv"


def test_series_takes_each_range_and_only_good_readings(log):
    found = series(log, accuracy=ACCURACY)
    assert (found.value, found.left_out) == (pytest.approx(1.2), {"held": 1})
    assert found.u_b == pytest.approx(LIMITS.mean() / ROOT3)
    assert "axis-skipped" in codes(found.as_dict())
    assert series(log, column="t").value == 2


def test_a_value_set_aside_is_also_named_by_its_row(log):
    found = series(log, exclude=4, reason="door", lang="en")
    assert "Value 4 is on row 13 of the file." in [w.message for w in found.warnings]


@pytest.mark.parametrize("told", [{"accuracy": ACCURACY}, {"model": "34401a"}])
@pytest.mark.parametrize("unit", ["", "mV"])
def test_an_imported_run_has_the_result_of_series(log, told, unit):
    direct = series(log, **told)
    stored = show(import_file(log, unit=unit, **told).run)
    assert (stored[0].value, stored[0].u) == pytest.approx((direct.value, direct.u))
    assert stored[0].left_out == {"held": 1}
    assert runs()[0]["started"] == "2023-11-14T22:13:20.000000Z"


def test_a_fit_takes_each_range_and_names_rows(log):
    found = fit(log, uy=ACCURACY, independent=True, lang="en")
    slope = np.polyfit([0, 1, 3, 4], [0.9, 0.9, 1.5, 1.5], 1, w=1 / LIMITS)[0]
    assert found["a"].value == pytest.approx(slope)
    assert any("(1): 12." in w.message for w in found.warnings)
    run = import_file(log, accuracy=ACCURACY).run
    assert fit(run)["a"].u == pytest.approx(fit(log, uy=ACCURACY)["a"].u)


def test_a_column_of_uncertainties_is_used_everywhere():
    frame = pd.DataFrame({"x": [1, 2, 3], "L (m)": [2.1, 3.9, 6.0], "u(L)": [0.1, 0.1, 0.4]})
    assert series(frame.assign(note="fine"), column="L").u_b == pytest.approx(0.2)
    stored = import_file(frame, column="L")
    assert (stored["L"].u_b, stored["L"].unit) == (pytest.approx(0.2), "m")
    assert "times-missing" in codes(stored.as_dict())
    for named in (None, "u(L)"):
        found = fit(frame, equation="a*x", uy=named)
        assert found["a"].u == pytest.approx((100 + 400 + 9 / 0.16) ** -0.5)


def test_a_missing_uncertainty_stops_a_fit():
    with pytest.raises(InputError, match="rows: 2"):
        fit({"x": [1, 2, 3], "y": [2, 4, 6], "u(y)": [0.1, None, 0.1]}, lang="en")


def test_conditions_choose_the_row():
    # 34401A, 10 V, 90 days: 0.0020 % of the reading + 0.0005 % of the range.
    found = series("5.0 5.0", unit="V", model="34401a", function="dcv", calibration="90d")
    assert found.u_b == pytest.approx(150e-6 / ROOT3)


def test_a_pipe_is_read(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"U (V)\n1.5\n2.5\n")))
    assert cli("series --json").result("U")["value"] == 2


def test_rows_are_computed_named_and_read_back(tmp_path):
    table, output = write(tmp_path, OHM, "ohm.csv"), tmp_path / "out.csv"
    found = cli('calc "R = U/I" "U = U +- 0.08 V" --json --table', table, "-o", output).json
    assert [r["row"] for r in found["results"]] == [2, 3, 4]
    assert [r["u"] for r in found["results"]] == [pytest.approx(10), None, pytest.approx(5)]
    assert "rows-without-value" in codes(found)
    back = calc_table(output, "twice = 2*R")
    assert back.u["twice"][[0, 2]] == pytest.approx([20, 10])


def test_each_row_agrees_with_calc():
    rng = np.random.default_rng(1)
    a, t = rng.uniform(10, 80, 5), rng.uniform(10, 30, 5)
    items = ("y = z/c + L*sin(a)", "z = L*c*(t - t0)/d", "L = 2.0 ± 0.1 m", "c = 3 ± 0.2")
    items += ("t0 = 5 °C", "d = 4 K")
    options = {"correlate": ["L,c=0.5"], "unit": "y=cm"}
    found = calc_table({"a (°)": a, "t (°C)": t}, *items, "a ± 0.5", "t = t ± 0.2", **options)
    for i in range(5):
        one = calc(*items, a=(a[i], 0.5, "°"), t=(t[i], 0.2, "°C"), **options)["y"]
        assert (found.values["y"][i], found.u["y"][i]) == pytest.approx((one.value, one.u))


def test_a_long_table_is_abridged_and_a_curved_row_is_named():
    found = calc_table({"x": np.arange(100.0) * 10}, "y = x^2", "x ± 0.1", lang="en")
    assert "60 rows are not shown" in str(found)
    assert "unreliable: 1." in str(found)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ('"R = U + I"', "V"),
        ('"R = U/J"', "no column"),
        ('"R = U/I" "U = 3 +- 1 V"', "column already"),
        ('"R = U/I" --mc', "--mc"),
        ('"R = U/I" -o ohm.csv', "itself"),
    ],
)
def test_a_wrong_request_is_refused(tmp_path, monkeypatch, words, said):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, OHM, "ohm.csv")
    outcome = cli(f"calc {words} --table ohm.csv --lang en")
    assert outcome.code == 2
    assert said in outcome.err


def test_a_fast_axis_is_not_lost_to_the_microsecond():
    t = np.arange(20) * 1e-8
    run = import_file({"t (s)": t, "G (dB)": 3e7 * t}, accuracy="1%").run
    assert fit(run)["a"].value == pytest.approx(3e7)


def test_an_import_that_fails_leaves_no_run(monkeypatch):
    def fail(*_arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("mesurage.acquisition.importing.end_run", fail)
    with pytest.raises(KeyboardInterrupt):
        import_file({"x": [1, 2]})
    assert runs() == []


def test_each_curve_is_fitted_against_its_own_time():
    curves = {"time": [0, 1, 2], "A": [0, 1, 2], "t (s)": [0, 2, 4], "B": [0, 6, 12]}
    assert fit(curves, y="B")["a"].value == pytest.approx(3)


def test_readings_without_a_time_are_kept():
    found = import_file({"time": [0, None, 2], "A": [1, 2, 6]})
    assert found["A"].n == 3
    assert "times-missing" in codes(found.as_dict())


@pytest.mark.parametrize("told", ["--model 34461a", "--accuracy '0.5% + 2 digits'"])
def test_an_export_gives_the_type_b_of_its_run(tmp_path, told):
    own = told if "accuracy" in told else ""
    run = cli(f"measure sim:34461a --count 5 --seed 1 --json {own}").result()
    assert cli("export last -o", tmp_path / "run.csv").code == 0
    for command in ("series", "import"):
        back = cli(f"{command} --function dcv --json {told}", tmp_path / "run.csv").result()
        assert (back["value"], back["u_b"]) == pytest.approx((run["value"], run["u_b"]))


def test_coverage_expands_the_results_but_not_the_inputs():
    found = calc_table({"x": [2]}, "y = c*x", "c = 1 ± 0.1", coverage=95, lang="en")
    assert found.as_dict()["results"][0]["U"] == pytest.approx(1.96 * 0.2, rel=1e-4)
    assert "On every row: c = 1.00 ± 0.10." in str(found)
