import subprocess
import sys

import pytest
from program import cli, codes
from pytest import approx


def test_json_repeats_the_inputs():
    y = cli('calc "R = U/I" "U = 12,1 +- 0,5 V rect" "I = 0.25 A" --unit kohm --json').result()
    assert (y["unit"], y["value"], y["formula"]) == ("kΩ", approx(0.0484), "U/I")
    voltage, current = y["inputs"]
    assert (voltage["u"], voltage["sensitivity"]) == approx((0.5 / 3**0.5, 0.004))
    assert voltage["read_as"]
    assert (current["u"], current["sensitivity"]) == (0, None)


def test_the_last_formula_is_judged():
    found = cli('calc "a = 2*x" "b = -x" "x = 1 +- 0.1" --reference -1.3 --json').json
    assert "comparison" not in found["results"][0]
    assert found["results"][1]["comparison"]["score"] == approx(3)
    assert found["correlation"] == [[1, approx(-1)], [approx(-1), 1]]


@pytest.fixture
def db(tmp_path):
    for _run in range(2):  # one seed is one simulated meter
        assert cli("measure sim:34461a --name U -n 5 --seed 1 --db", tmp_path / "runs.db").code == 0
    return tmp_path / "runs.db"


def test_a_stored_run_is_one_variable_and_stays_simulated(db):
    found = cli('calc "b = 2*a" "d = b - 2*U" "a = run 2" "U = run last.U" --json --db', db).json
    b, d = found["results"]
    assert b["u"] == approx(2 * cli("show 2 --json --db", db).result()["u"])
    assert (d["value"], d["u"]) == (0, 0)
    assert found["simulated"]
    assert "simulated" in codes(d)
    missing = cli('calc "2*a" "a = run 1.R" --db', db)
    assert missing.code == 2
    assert "run 1.U" in missing.err


def test_a_meter_s_gain_is_common_to_its_runs(db):
    line = 'calc "a - b" "a = run 1" "b = run 2" --json'
    shared, apart = (cli(f"{line} {more} --db", db).result() for more in ("", "--independent"))
    assert apart["u_b"] == approx(sum(x**2 for x in _type_b(db)) ** 0.5)
    assert shared["u_b"] < 0.9 * apart["u_b"]


def _type_b(db):
    return [cli(f"show {run} --json --db", db).result()["u_b"] for run in (1, 2)]


def test_plain_calc_loads_nothing_heavy():
    script = (
        "import sys; from mesurage.cli.main import run;"
        "assert run(['calc', 'R = U/I', 'U = 1 +- 0.1 V', 'I = 2 mA']) == 0;"
        "assert not {'sqlalchemy', 'scipy', 'pint', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_figures():
    assert "3.6" in cli('calc "1.2 * 3.01" --figures --json').result()["text"]
    assert cli('calc "1.2 * 3.01" --figures --mc').code == 2
