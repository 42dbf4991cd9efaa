"""The [simulation] table, the circuit of a sweep that has none, and the three seeds."""

import tomllib

import pytest
from mesurage.acquisition.hookup import Hookup
from mesurage.acquisition.opening import Options
from mesurage.acquisition.simulation import truth_of
from mesurage.api.acquiring import acquire
from mesurage.config.bench_file import read_bench
from mesurage.config.experiments import experiment
from mesurage.config.overrides import Overrides
from mesurage.config.section import Section
from mesurage.vocabulary.writing import choose_style
from program import cli, write

METER = """
instruments.meter.address = "sim:34461a"
quantities.U.function = "dcv"
quantities.I.function = "dci"
quantities.P = { formula = "U * I", unit = "mW" }
schedule.count = 2
"""
SWEPT = """
instruments.source.address = "{source}"
instruments.meter.address = "sim:34461a"
[quantities]
{quantities}
[sweep]
source = "source"
count = 1
{sweep}
[fit]
{fit}
"""
U_AND_I = 'U.function = "dcv"\nI.function = "dci"'
OHM = 'x = "I"\ny = "U"\nequation = "R*x"'


def test_the_truth_is_in_the_unit_of_each_result():
    table = 'simulation = { circuit = "resistor", resistance = "2 kΩ", voltage = "10 V" }'
    bench = read_bench(Section(tomllib.loads(METER + table), "bench.toml"))
    assert truth_of(bench, 1) == pytest.approx({"U": 10, "I": 0.005, "P": 50})


def test_hidden_values_fill_their_tolerance():
    bench = experiment("resistor").bench()
    drawn = [truth_of(bench, seed)["R1"] for seed in range(200)]
    assert 646 <= min(drawn) < 650
    assert 710 < max(drawn) <= 714


def test_one_seed_for_the_circuit_one_for_the_meters_and_one_for_the_noise(tmp_path):
    bench = experiment("resistor").bench(Overrides({"count": 20}))

    def handheld(seed, **seeds):
        options = Options(seed=seed, speed=1000, **seeds)
        results = acquire(bench, options, tmp_path / "x.db", choose_style())
        true = truth_of(bench, seeds.get("circuit_seed", seed))["R2"]
        assert results["R2"].value == pytest.approx(true, abs=0.1)
        return results["R1"].value - true

    error = handheld(1)
    assert handheld(1) == error
    assert 0 < abs(handheld(1, noise_seed=5) - error) < 0.4
    assert handheld(1, circuit_seed=9) == pytest.approx(error, abs=0.4)
    assert abs(handheld(2, circuit_seed=1) - error) > 0.4


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ('circuit = "resistr"', "resistor"),
        ("resistance = 5", "simulation.circuit: This key is missing"),
        ('circuit = "low-pass"\nresistance = 5', "simulation.capacitance: This key is missing"),
        ('circuit = "resistor"\nresistance = "5 V"', "V cannot be converted to Ω"),
        ('circuit = "resistor"\nresistance = "5 ± 6 Ω rect"', "must be above zero"),
        ('circuit = "resistor"\nresistance = 1e-100', "too large or too small"),
        ('circuit = "resistor"\nresistance = [1]', "simulation.resistance"),
        ('circuit = "resistor"\nresistance = 5\nvoltmeter = "left"', "simulation.voltmeter"),
        ('circuit = "reference"\nvoltage = 5\nspeed = 3', "This key is unknown"),
        ('circuit = "reference"\nvoltage = 5\ntruth.U = "volts"', "simulation.truth.U"),
    ],
)
def test_a_mistake_in_the_table_is_named(tmp_path, table, said):
    outcome = cli("run", write(tmp_path, f"{METER}[simulation]\n{table}"))
    assert outcome.code == 2
    assert said in outcome.err


@pytest.mark.parametrize(
    ("source", "quantities", "sweep", "fit", "expected"),
    [
        (
            "sim:dp832",
            U_AND_I,
            'set = "voltage"\nvalues = [1, 2, 3]\nfixed.current = 0.1',
            OHM + '\nreference.R = "1.2 kΩ ± 1 % rect"',
            {"R": 1200},
        ),
        # 470 Ω would draw more than the supply allows.
        (
            "sim:dp832",
            U_AND_I,
            'set = "voltage"\nvalues = [2, 4, 8]\nfixed.current = 0.01',
            OHM,
            {"R": 1000},
        ),
        ("manual", U_AND_I, 'set = "current"\nvalues = [0.01, 0.02, 0.03]', OHM, {"R": 470}),
        (
            "sim:dg1000z",
            'U.function = "acv"',
            'set = "frequency"\nvalues = [100, 500, 2000, 10000]\nfixed.amplitude = 2',
            'y = "U"\nequation = "highpass"',
            {"fc": 1000},
        ),
        (
            "manual",
            'U = { function = "dcv", range = 10 }',
            'set = "distance"\nunit = "cm"\nvalues = [5, 10, 20]',
            'y = "U"\nequation = "a*x"',
            {"a": 0.4},
        ),
    ],
)
def test_a_sweep_with_no_table_gets_a_circuit(tmp_path, source, quantities, sweep, fit, expected):
    text = SWEPT.format(source=source, quantities=quantities, sweep=sweep, fit=fit)
    outcome = cli("run --simulate --speed 1000 --seed 1 --json", write(tmp_path, text))
    found = {name: outcome.result(name)["value"] for name in expected}
    assert found == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("sweep", "model"),
    [
        ('set = "voltage"\nfixed.current = 1', "dp832"),
        ('set = "frequency"\nfixed.amplitude = 1', "dg1000z"),
    ],
)
def test_a_source_that_is_not_named_gets_a_usual_simulator(sweep, model):
    text = SWEPT.format(
        source="COM3", quantities=U_AND_I, sweep=sweep + "\nvalues = [1, 2]", fit=OHM
    )
    bench = read_bench(Section(tomllib.loads(text), "bench.toml"))
    assert Hookup(bench, 1).model(bench.instruments["source"]).id == model
