"""What every command makes of a swept run."""

import math

import mesurage
import pytest

from tests.support.program import cli, codes, write

BODE = """
[instruments.generator]
address = "sim:33500b"
[instruments.scope]
address = "sim:ds1054z"
[quantities]
Ue = { function = "vpp" }
Us = { function = "vpp", channel = 2 }
phi = { function = "phase" }
ratio = { formula = "Us / Ue" }
G = { formula = "20*log10(ratio)", unit = "dB" }
k = { value = "1 ± 10 %" }
scaled = { formula = "k * ratio" }
[sweep]
source = "generator"
set = "frequency"
from = "10 Hz"
to = "100 kHz"
points = 5
spacing = "log"
count = 2
fixed = { amplitude = "5 V" }
[simulation]
circuit = "low-pass"
resistance = "1 kΩ"
capacitance = "100 nF"
[fit]
y = "G"
equation = "lowpass"
"""
CUTOFF = 1 / (2 * math.pi * 1e3 * 100e-9)


@pytest.fixture(scope="module")
def bode(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bode")
    line = "run --json --seed 3 --speed 100 --db"
    return folder / "db", cli(line, folder / "db", write(folder, BODE)).json


def test_a_report_gives_each_accuracy_row_once(bode, tmp_path):
    mesurage.report("last", tmp_path / "r.md", db=bode[0], lang="en")
    text = (tmp_path / "r.md").read_text("utf-8")
    table = text.partition("### Accuracy rows")[2].partition("###")[0]
    rows = [tuple(line.split(" | ")[:2]) for line in table.splitlines() if line.startswith("|")]
    names = [name for name, _range in rows]
    assert len(set(rows)) == len(rows) and names == sorted(names, key=names.index)
    assert names.count("| phi") >= 5
    assert ".." not in table and "χ² counts only each point" in text and ", x = f" in text


def test_the_scope_follows_four_decades(bode):
    _db, record = bode
    assert "readings-left-out" not in codes(record)
    for point, hertz in zip(record["points"], (10, 100, 1e3, 1e4, 1e5), strict=True):
        found = {one["name"]: one for one in point["results"]}
        gain = 1 / math.hypot(1, hertz / CUTOFF)
        assert found["f"]["value"] == hertz
        assert found["ratio"]["value"] == pytest.approx(gain, rel=0.15)
        assert found["ratio"]["u"] < 0.1 * gain
        assert found["phi"]["value"] == pytest.approx(math.degrees(math.acos(gain)), abs=5)


def test_the_results_are_those_of_the_fit_and_no_mean(bode):
    db, record = bode
    level, cutoff = record["results"]
    assert (level["name"], level["unit"], cutoff["name"]) == ("G0", "dB", "fc")
    assert abs(cutoff["value"] - CUTOFF) < 2.5 * cutoff["u"] < 0.2 * CUTOFF
    for command in ("show", "fit"):
        again = cli(f"{command} last --json --db", db).result("fc")
        assert (again["value"], again["u"]) == pytest.approx((cutoff["value"], cutoff["u"]))
    assert cli("show last --group 3 --json --db", db).result("Ue")["n"] == 2
    doubled = cli('calc "2*fc" "fc=run 1.fc" --json --db', db).result()
    assert doubled["u"] == pytest.approx(2 * cutoff["u"])
    assert "no result named" in cli('calc "2*U" "U=run 1.Ue" --db', db).err


def test_an_error_that_all_points_share_does_not_average_out(bode):
    plain, scaled = (
        mesurage.fit("last", name, equation="lowpass", db=bode[0])["G0"]
        for name in ("ratio", "scaled")
    )
    assert scaled.u == pytest.approx(math.hypot(plain.u, 0.1 * plain.value), rel=0.01)
    assert plain.u > 0.03 * (2 / 3) ** 0.5 * plain.value  # the two channels' 3 % of gain


def test_reports_and_exports_hold_the_points(bode, tmp_path):
    db, _record = bode
    assert not cli("report last --db", db, "-o", tmp_path / "r.md").code
    report = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert "Points of the sweep" in report
    assert "Rigol DS1000Z" in report
    lines = cli("export last --format regressi --db", db).out.splitlines()
    assert [float(line.split("\t")[1]) for line in lines[-6:][1:]] == [10, 100, 1e3, 1e4, 1e5]
    assert len(lines) == 3 + 5


def test_a_sweep_with_no_fit_gives_its_table(tmp_path):
    text = BODE.partition("[fit]")[0].replace("points = 5", "points = 2")
    results = mesurage.run(write(tmp_path, text), speed=100, n=1, db=tmp_path / "db", lang="en")
    assert (len(results), len(results.points)) == (0, 2)
    assert "G (dB)" in str(results)
    assert results.figure().axes[0].get_xlabel() == "f (kHz)"


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('y = "G"', 'y = "Uss"', "fit.y"),
        ('"lowpass"', '"a*z"', "fit.equation"),
        ('"lowpass"', '"lowpass"\nreference = { fc = "1 V" }', "fit.reference"),
        ('"lowpass"', '"lowpass"\nstart = { f0 = 1 }', "fit.start"),
        ('"5 V" }', '"5 V", offset = 1 }\nlimits = { voltage = 3 }', "3.5 V, beyond its limit"),
        ("count = 2", 'limits = { frequency = "50 kHz" }', "100 kHz, beyond its limit"),
        ('"100 kHz"', '"1 GHz"', "cannot set frequency"),
        ('"10 Hz"', "0", "above zero"),
        ('fixed = { amplitude = "5 V" }', "", "sweep.fixed.amplitude"),
        ("points = 5", "points = 1001", "from 2 to 1000"),
        ("points = 5", "values = [1, 2]", "either values"),
        ('"frequency"', '"frequncy"', "Did you mean frequency"),
        ("sim:33500b", "sim:34461a", "not a source"),
        ("count = 2", 'name = "Ue"', "a name of its own"),
        ("[fit]", "[schedule]\nevery = 1\n[fit]", "schedule.every"),
    ],
)
def test_a_mistake_is_named_before_anything_is_touched(tmp_path, old, new, said):
    outcome = cli("run --db", tmp_path / "db", write(tmp_path, BODE.replace(old, new)))
    assert outcome.code
    assert said in outcome.err
    assert not (tmp_path / "db").exists()
