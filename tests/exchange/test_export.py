import csv
import io
import json
import math
import sys
import zipfile
from datetime import datetime

import mesurage
import numpy as np
import pytest
from mesurage.acquisition.store.database import Database
from mesurage.acquisition.store.readings import Follower
from mesurage.acquisition.store.runs import find_run
from mesurage.api.readings import readings
from mesurage.exchange.programs.mesurage import recognise
from mesurage.exchange.table import ReadOptions
from program import cli, write
from python_calamine import CalamineWorkbook

BENCH = """
[instruments.a]
address = "sim:34461a"
[instruments.b]
address = "sim:34461a"
[quantities.U]
instrument = "a"
function = "dcv"
range = "10 V"
accuracy = "0.1% + 2 mV"
[quantities.I]
instrument = "b"
function = "dci"
[schedule]
count = 6
"""
READ_BACK = {"csv": "a.csv", "csv-fr": "a.csv", "json": "a.json", "xlsx": "a.xlsx"}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setattr("mesurage.exchange.writing.pages.PAGE", 4)
    mesurage.run(write(tmp_path, BENCH), simulate=True, speed=50, seed=1)
    assert cli("exclude last U 2 --reason bumped").code == 0


def exported(folder, format, **options):
    path = folder / READ_BACK.get(format, "a.txt")
    mesurage.export("last", path, format=format, **options)
    return path


def sheets(path):
    book = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_csv_and_json_hold_the_stored_readings(run):
    with Database(None) as database:
        stored = list(Follower(find_run(database, "last")).fresh())
    expected = [
        one.record() | ({"status": "excluded"} if (one.quantity, one.number) == ("U", 2) else {})
        for one in stored
    ]
    assert cli("export --format json").json["readings"] == expected
    rows = list(csv.DictReader(io.StringIO(cli("export").out)))
    assert rows == [{key: str(cell) for key, cell in row.items()} for row in expected]


def test_french_csv(run, tmp_path):
    data = exported(tmp_path, "csv-fr").read_bytes()
    assert data.startswith(b"\xef\xbb\xbftime;quantity;value;unit;range;resolution;status\r\n")
    assert b"." not in data and data.count(b"\r\n") == 13
    assert datetime.strptime(data.split(b"\n")[1][:26].decode() + "Z", "%Y-%m-%d %H:%M:%S,%f%z")


def test_regressi_pairs_rounds_and_hides_what_was_excluded(run, tmp_path):
    text = exported(tmp_path, "regressi").read_text(encoding="ascii")
    mark, names, units, *rows = (line.split("\t") for line in text.splitlines())
    assert mark == ["SIMULATED: no real instrument was read"]
    assert (names, units) == (["t", "U", "I", "sigma_U", "sigma_I"], ["s", "V", "A", "V", "A"])
    assert [float(row[2]) for row in rows] == readings()["I"].value.tolist()
    assert rows[1][1] == rows[1][3] == ""
    assert float(rows[5][3]) == pytest.approx((float(rows[5][1]) / 1000 + 0.002) / math.sqrt(3))


def test_regressi_has_a_row_for_each_group(tmp_path):
    bench = BENCH.replace("count = 6", 'count = 6\ngroup = 3\nevery = "20 s"')
    groups = mesurage.run(write(tmp_path, bench), simulate=True, speed=50).as_dict()["groups"]
    rows = [line.split("\t") for line in cli("export --format regressi").out.splitlines()[3:]]
    assert len(rows) == len(groups) > 1
    for row, group in zip(rows, groups, strict=True):
        for result in group["results"]:
            cells = map(float, row[1 + "UI".index(result["name"]) :: 2])
            assert list(cells) == pytest.approx([result["value"], result["u"]])


def test_regressi_refuses_what_it_would_cut(run, monkeypatch):
    monkeypatch.setattr("mesurage.exchange.writing.regressi.MOST_QUANTITIES", 1)
    assert cli("export --format regressi")[:2] == (2, "")


def test_a_workbook_has_numbers_and_dates_and_continues(run, tmp_path, monkeypatch):
    monkeypatch.setattr("mesurage.exchange.writing.workbook.SHEET_ROWS", 8)
    path = exported(tmp_path, "xlsx")
    book, result = sheets(path), mesurage.show()["U"]
    assert list(book) == ["Readings", "Readings 2", "Results", "Budget", "Instruments"]
    rows = book["Readings"][1:] + book["Readings 2"][1:]
    assert len(rows) == 12 and all(type(row[0]) is datetime for row in rows)
    assert book["Results"][1][2:4] == pytest.approx([result.value, result.u])
    assert sum(row[5] for row in book["Budget"] if row[0] == "U") == pytest.approx(1)
    assert np.isfinite(recognise(path.read_bytes(), ReadOptions()).column("I").values).sum() == 6


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_what_is_exported_reads_back(run, tmp_path, lang):
    stored = readings()["U"]
    for format in READ_BACK:
        table = recognise(exported(tmp_path, format, lang=lang).read_bytes(), ReadOptions())
        column = table.column("U")
        assert [one.name for one in table.numeric if not one.axis] in (["U", "I"], ["I", "U"])
        assert column.values.tolist() == stored.value.tolist()
        assert (column.statuses == 0).tolist() == stored.usable.tolist()
        assert column.ranges.tolist() == [10] * 6
        assert column.times == pytest.approx(stored.time.astype(float) / 1e6, abs=1e-3, rel=0)
        assert table.model == ""  # the catalogue must not replace the accuracy that was given
        marked = "simulated" in [notice.code for notice in table.notices]
        assert marked == (format in ("json", "xlsx"))


@pytest.mark.parametrize("name", ["=1+1", "'=1+1", 'a;b,"c', "<r>x</r>"])
def test_a_name_stays_text(tmp_path, name):
    mesurage.measure("sim:34461a", name=name, n=1)
    for format in READ_BACK:
        table = recognise(exported(tmp_path, format).read_bytes(), ReadOptions())
        assert table.numeric[1].name == name
    assert (table.model, table.numeric[1].function) == ("34461a", "dcv")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as book:
        assert not any(b"<f>" in book.read(part) for part in book.namelist())
    assert ",=" not in cli("export").out and "\t=" not in cli("export --format regressi").out


def test_a_failed_export_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(_sources, file, _dialect):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    mesurage.measure("sim:34461a", n=1)
    old = write(tmp_path, "yesterday", "out.csv")
    monkeypatch.setattr("mesurage.exchange.export.write_csv", fail)
    assert cli("export -o", old).code == 1
    assert old.read_text(encoding="utf-8") == "yesterday"
    assert not list(tmp_path.glob("*.tmp"))


def test_the_extension_chooses(run, tmp_path):
    assert cli("export -o", tmp_path / "a.JSON").code == 0
    assert json.loads((tmp_path / "a.JSON").read_bytes())["simulated"]
    assert cli("export -o", tmp_path / "a.ods").code == cli("export --format xlsx").code == 2


def test_arrays_and_frame(run, monkeypatch):
    found = readings()
    assert found["U"].excluded.tolist() == [False, True, False, False, False, False]
    assert found["U"].value[found["U"].usable].mean() == pytest.approx(mesurage.show()["U"].value)
    with monkeypatch.context() as patch, pytest.raises(mesurage.MesurageError, match="pip install"):
        patch.setitem(sys.modules, "pandas", None)
        found.to_frame()
    pytest.importorskip("pandas")
    frame = found.to_frame()
    assert len(frame) == 12 and frame["excluded"].sum() == 1 and str(frame["time"].dt.tz) == "UTC"


def test_series_gives_the_result_of_the_run_again(tmp_path):
    mesurage.measure("sim:34461a", range="10 V", n=8, seed=1)
    stored = cli("exclude last U 3 --reason bumped --json").result()
    for format in READ_BACK:
        named = "--model 34461a --function dcv" if "csv" in format else ""
        again = cli(f"series --json {named}", exported(tmp_path, format)).result()
        for key in ("value", "u_a", "u_b", "n"):
            assert again[key] == pytest.approx(stored[key], rel=1e-9)
