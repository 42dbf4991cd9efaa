import csv

import mesurage
import numpy as np
import pytest
from mesurage.api.capture import capture
from mesurage.drivers.driver import LinkFault
from mesurage.drivers.scopes.scope import Scope
from mesurage.vocabulary.errors import InputError, InstrumentError, MesurageError
from program import cli
from simulated import simulate


def rows(path):
    return list(csv.reader(path.read_text("ascii").splitlines()))


@pytest.mark.parametrize(
    ("model", "points", "limit"), [("ds1054z", 1200, 0.24), ("dho800", 1000, 0.08)]
)
def test_a_known_sine_comes_back_from_the_store(model, points, limit):
    with simulate(model, {"vpp": 4, "vmean": 3, "freq": 1000}) as simulator:
        taken = capture(simulator.address, range="8 V", offset="3 V", timebase="1 ms", timeout=1)
    (record,) = capture(run=taken.run).records
    times, volts = record.times, record.volts[1]
    assert len(times) == points
    assert np.ptp(volts) == pytest.approx(4, abs=limit)
    assert volts.mean() == pytest.approx(3, abs=limit + 0.14)
    assert np.fft.rfftfreq(points, times[1] - times[0])[
        np.abs(np.fft.rfft(volts - volts.mean())).argmax()
    ] == pytest.approx(1000)
    assert mesurage.show(taken.run)["Upp1"].value == pytest.approx(np.ptp(volts), abs=0.15)
    # The trigger's level, 0 V, is below this wave.
    assert "trigger-forced" in [notice.code for notice in taken.results.warnings]


def test_the_command_exports_and_plots_and_does_so_again(tmp_path):
    first, again, plot = (tmp_path / name for name in ("a.csv", "b.csv", "a.svg"))
    taken = capture("sim:ds1054z", channels=[1, 2], n=2, seed=1)
    taken.export(first)
    assert cli(f"capture --run last -o {again.as_posix()} --plot {plot.as_posix()}").code == 0
    assert first.read_bytes() == again.read_bytes()
    head, *table = rows(first)
    assert (head, len(table)) == (["time (s)", "CH1 (V)", "CH2 (V)", "record"], 2400)
    assert [float(row[2]) for row in table[1200:]] == pytest.approx(taken.records[1].volts[2])
    assert "SIMULATED" in plot.read_text("utf-8")
    with pytest.raises(InputError, match="as CSV"):
        taken.export(tmp_path / "a.xlsx")


def test_a_sample_off_the_screen_is_no_number(tmp_path):
    taken = capture("sim:ds1054z", range=1, seed=1)
    taken.export(tmp_path / "a.csv")
    cells = [row[1] for row in rows(tmp_path / "a.csv")[1:]]
    assert "" in cells
    assert max(abs(float(cell)) for cell in cells if cell) < 0.5
    assert taken.as_dict()["waveforms"][0]["clipped"]
    assert "clipped" in " ".join(notice.message for notice in taken.results.warnings)


@pytest.mark.parametrize(
    ("trouble", "state"), [(LinkFault("timeout", ""), "failed"), (KeyboardInterrupt(), "stopped")]
)
def test_earlier_records_outlive_a_fault(monkeypatch, trouble, state):
    record = Scope.record

    def once(scope, setups):
        monkeypatch.setattr(Scope, "record", lambda *_: (_ for _ in ()).throw(trouble))
        return record(scope, setups)

    monkeypatch.setattr(Scope, "record", once)
    try:
        capture("sim:ds1054z", n=3)
    except InstrumentError as error:
        assert "--run 1" in str(error)
    assert (len(capture(run=1).records), mesurage.runs()[0]["state"]) == (1, state)


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"run": 1, "n": 2},
        {"address": "sim:ds1054z", "run": 1},
        {"address": "sim:34461a"},
        {"address": "sim:ds1054z", "channels": [5]},
        {"address": "sim:ds1054z", "channels": []},
        {"address": "sim:ds1054z", "n": 0},
        {"address": "sim:ds1054z", "n": 1001},
    ],
)
def test_what_cannot_be_captured_is_refused(given):
    with pytest.raises(InputError):
        capture(**given)


def test_a_run_of_readings_has_no_waveform():
    mesurage.measure("sim:ds1054z", n=2)
    with pytest.raises(MesurageError, match="no waveform"):
        capture(run="last")
