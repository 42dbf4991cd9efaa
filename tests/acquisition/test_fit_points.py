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


def test_both_gains_stay_in_the_slope_of_a_run(db):
    found = cli("fit last --json --equation 'U = R*I' --db", db).json
    (slope,) = found["results"]
    assert (found["run"], found["simulated"], slope["unit"]) == (1, True, "Ω")
    assert found["fit"]["y"]["u"] == pytest.approx((0.005 * volts(db) + 0.002) / math.sqrt(3))
    gains = math.hypot(0.005, 0.002) / math.sqrt(3)
    assert gains < slope["u"] / slope["value"] < 1.03 * gains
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
    assert found["u"] == pytest.approx(np.hypot(u_b, pairs.std(axis=1, ddof=1) / math.sqrt(2)))
