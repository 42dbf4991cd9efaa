import csv
import io
import math

import mesurage
import pytest
from program import cli, write

OHM = """
title = "Ohm's law"
[instruments.voltmeter]
address = "TCPIP::192.0.2.10::5025::SOCKET"
model = "34461a"
[instruments.ammeter]
address = "COM3"
model = "ut61e"
[quantities.U]
instrument = "voltmeter"
function = "dcv"
range = "10 V"
[quantities.I]
instrument = "ammeter"
function = "dci"
accuracy = "0,5%L + 10 dgt"
[quantities.R]
formula = "U / I"
unit = "Ω"
reference = "470 Ω ± 1 % rect"
[schedule]
count = 6
"""


def simulated(tmp_path, text=OHM, **options):
    return mesurage.run(write(tmp_path, text), simulate=True, speed=50, **options)


def test_a_derived_quantity_and_its_reference(tmp_path):
    results = simulated(tmp_path, seed=1)
    voltage, current, resistance = results
    assert resistance.value == pytest.approx(voltage.value / current.value)
    relative = math.hypot(voltage.u / voltage.value, current.u / current.value)
    assert resistance.u == pytest.approx(resistance.value * relative, rel=1e-3)
    score = abs(resistance.value - 470) / math.hypot(resistance.u, 4.7 / 3**0.5)
    assert resistance.comparison.score == pytest.approx(score)
    assert mesurage.show().as_dict() == results.as_dict()


def test_a_seed_repeats_a_run(tmp_path):
    first, again, other = (simulated(tmp_path, seed=seed)["R"] for seed in (7, 7, 8))
    assert (first.value, first.u) == (again.value, again.u)
    assert first.value != other.value


def test_instruments_are_read_in_rounds(tmp_path):
    simulated(tmp_path)
    names = [row["quantity"] for row in csv.DictReader(io.StringIO(cli("export").out))]
    assert [set(names[i : i + 2]) for i in range(0, 12, 2)] == [{"U", "I"}] * 6


def test_a_result_does_not_follow_a_change_of_the_catalogue(tmp_path, monkeypatch):
    before = simulated(tmp_path).as_dict()
    monkeypatch.setattr("mesurage.config.catalogue.model_files", dict)
    (tmp_path / "bench.toml").unlink()
    assert mesurage.show(1).as_dict() == before


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("U / I", "U / J", "quantities.R.formula"),
        ("U / I", "U + I", "quantities.R.formula"),
        ("U / I", "R * 2", "circle"),
        ('unit = "Ω"', 'unit = "V"', "quantities.R.formula"),
        ("470 Ω ± 1 % rect", "470 V", "quantities.R.reference"),
    ],
)
def test_a_mistake_is_found_before_any_instrument_is_touched(
    tmp_path, monkeypatch, old, new, named
):
    monkeypatch.setattr("mesurage.acquisition.station.connect", pytest.fail)
    with pytest.raises(mesurage.InputError, match=named):
        mesurage.run(write(tmp_path, OHM.replace(old, new)))


def test_one_quantity_without_a_reading_leaves_the_others(tmp_path):
    results = simulated(tmp_path, OHM.replace('"10 V"', '"10 V"\nsimulation.value = 50'))
    assert [result.name for result in results] == ["I"]
    assert [notice.code for notice in results.warnings] == ["no-result", "no-result"]
