"""A user's own model, and someone else's protocol: the examples of the manual."""

import re
from pathlib import Path

import pytest
from program import cli, write
from scripted import ScriptedServer

PAGE = (Path(__file__).parents[2] / "docs" / "own-instruments.md").read_text(encoding="utf-8")
BOARD = re.search(r"# board\.toml\n(.*?)```", PAGE, re.DOTALL)[1]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "instruments").mkdir()
    return tmp_path / "instruments"


def test_a_model_in_the_users_folder(folder):
    write(folder, BOARD, "Board.toml")
    result = cli("measure sim:board -n 2 --json").result()
    assert result["u_b"] == pytest.approx((0.01 * result["value"] + 2 * 0.005) / 3**0.5)
    assert "board" in [one["model"] for one in cli("instruments --json").json["instruments"]]


def test_a_borrowed_protocol_brings_no_accuracy(folder):
    write(folder, 'like = "34461a"', "clone.toml")
    assert cli("measure sim:clone -n 1 --json").result()["ranges"][0]["status"] == "missing"


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ('protocol = "line"', 'protocol = "lines"', "Did you mean line?"),
        ("pct_reading", "percent", "board.toml, accuracy[1].rows[1].percent"),
        ("dcv = {", "volts = {", "board.toml, functions.volts"),
        ("format = 1", "format = 2", "newer Mesurage"),
    ],
)
def test_a_mistake_is_named_and_harms_no_other_model(folder, old, new, named):
    write(folder, BOARD.replace(old, new), "board.toml")
    assert named in cli("measure sim:board").err
    assert cli("measure sim:34461a -n 1").code == 0


def test_a_protocol_through_an_entry_point(tmp_path, folder, monkeypatch):
    write(tmp_path, re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], "acme.py")
    (info := tmp_path / "acme-1.dist-info").mkdir()
    write(info, "Name: acme\nVersion: 1\n", "METADATA")
    write(info, "[mesurage.drivers]\nacme = acme:Acme\n", "entry_points.txt")
    monkeypatch.syspath_prepend(tmp_path)
    write(folder, 'protocol = "acme"\nfunctions.dcv = {}', "dm40.toml")
    with ScriptedServer({"R": ["+1.250V", "+OL   V", "+1.2", "+1.252V"]}) as meter:
        result = cli(f"measure {meter.serial_address} --model dm40 -n 3 --json").result()
    assert (result["value"], result["n"], result["excluded"]) == (pytest.approx(1.251), 2, 1)
