import csv
import math
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from program import cli, codes, write

BENCH = """
[instruments.v]
address = "sim:34461a"
[instruments.a]
address = "sim:34401a"
[quantities.U]
instrument = "v"
function = "dcv"
range = "10 V"
accuracy = "0.5% + 2 mV"
simulation = { value = "4.7 V", noise = "1 mV" }
[quantities.I]
instrument = "a"
function = "dci"
range = "100 mA"
accuracy = "0.2% + 1 uA"
simulation = { value = "10 mA", noise = "1 uA" }
[schedule]
count = 6
"""


@pytest.fixture
def db(tmp_path):
    path = tmp_path / "runs.db"
    assert cli("run --seed 1 --db", path, write(tmp_path, BENCH)).code == 0
    return path


def volts(db):
    rows = csv.DictReader(cli("export last --db", db).out.splitlines())
    return np.array([float(row["value"]) for row in rows if row["quantity"] == "U"])


def test_both_meters_errors_stay_whole_in_the_slope_of_a_run(db):
    found = cli("fit last --json --equation 'U = R*I' --db", db).json
    (slope,) = found["results"]
    assert (found["run"], found["simulated"], slope["unit"]) == (1, True, "Ω")
    assert found["fit"]["y"]["u"] == pytest.approx((0.005 * volts(db) + 0.002) / math.sqrt(3))
    limits = math.hypot(0.005 + 0.002 / 4.7, 0.002 + 1e-6 / 0.01)  # six times the same point
    assert slope["u"] / slope["value"] == pytest.approx(limits / math.sqrt(3), rel=1e-4)
    alone = cli("fit last --json --equation 'U = R*I' --independent --db", db).result()
    assert alone["u"] < slope["u"] / 2


def test_an_excluded_reading_is_left_out_aloud(db):
    assert cli("exclude last U 2 --reason slip --db", db).code == 0
    found = cli("fit 1 --json --x time --y U --db", db).json
    assert found["fit"]["points"] == [1, 3, 4, 5, 6]
    assert found["results"][0]["unit"] == "V/s"
    assert "points-left-out" in codes(found)


def test_each_part_is_one_point(db):
    with closing(sqlite3.connect(db)) as connection, connection:
        connection.execute("UPDATE readings SET part = (number + 1) / 2")
    pairs = volts(db).reshape(3, 2)
    found = cli("fit last --json --x time --y U --db", db).json["fit"]["y"]
    u_b = (0.005 * pairs.mean(axis=1) + 0.002) / math.sqrt(3)
    assert found["values"] == pytest.approx(pairs.mean(axis=1))
    variances = pairs.var(axis=1, ddof=1) / 2
    assert found["u"] == pytest.approx(np.sqrt(u_b**2 + variances.mean()))
    alone = cli("fit last --json --x time --y U --independent --db", db).json["fit"]["y"]
    assert alone["u"] == pytest.approx(np.sqrt(u_b**2 + variances))


@pytest.mark.parametrize(
    ("function", "value", "keys"),
    [
        ("dcv", "4.7 V", 'correction = { offset = "0.2 ± 0.05 V", gain = "1.1 ± 0.01" }'),
        ("dcv", "4.7 V", 'sources = ["contacts: 30 mV rect", "heat: 1 % rect"]'),
        ("dcv", "4.7 V", 'correction = { certificate = "+0.12 ± 0.05 V k=2" }'),
        ("ohm", "900 kΩ", 'correction = { loading = "10 MΩ ± 5 % rect" }'),
    ],
)
def test_a_fitted_level_is_the_corrected_series(tmp_path, function, value, keys):
    bench = f"""
        instruments.v.address = "sim:34461a"
        schedule.count = 6
        [quantities.U]
        function = "{function}"
        accuracy = "0.1% + 20 digits"
        simulation = {{ value = "{value}", noise = 0 }}
        {keys}
    """
    db = tmp_path / "runs.db"
    series = cli("run --json --seed 1 --db", db, write(tmp_path, bench)).result("U")
    found = cli("fit last --json --x time --y U --equation 'a + 0*x' --db", db)
    assert "effects-not-applied" not in codes(found.json)
    assert found.json["fit"]["y"]["u"] == pytest.approx([series["u"]] * 6)
    assert found.result()["value"] == pytest.approx(series["value"])
    assert found.result()["u"] == pytest.approx(series["u"])
