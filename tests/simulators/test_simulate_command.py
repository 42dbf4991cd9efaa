import os
import signal
from types import SimpleNamespace

import pytest
from mesurage.acquisition.simulation import simulate_model
from mesurage.config.catalogue import load_model
from program import cli, spawn
from simulated import PATIENCE, Client


@pytest.mark.skipif(os.name != "posix", reason="Windows ends a process without a signal")
@pytest.mark.parametrize("end", [signal.SIGINT, signal.SIGTERM])
def test_it_prints_its_address_and_serves_until_told(end):
    with spawn("simulate 34461a --value -1,5 --noise 0 --fault overload:after=1") as process:
        try:
            with Client(SimpleNamespace(address=process.stdout.readline().strip())) as client:
                readings = [float(client.ask("READ?")) for _ in range(3)]
        finally:
            process.send_signal(end)
        assert process.wait(PATIENCE) == 0
        assert process.stdout.read() == ""
    assert readings == pytest.approx([-1.5, 9.9e37, -1.5], rel=1e-3)


@pytest.mark.parametrize(
    ("value", "function", "volts", "ohms"),
    [("12", None, 12, 12), ("1,2 kohm", None, 4.7, 1200), ("12", "dcv", 12, 523.5)],
)
def test_which_functions_read_the_value(value, function, volts, ohms):
    usual = {"noise": None, "faults": (), "seed": 1, "port": 0, "speed": 1}
    simulator = simulate_model(load_model("34461a"), function=function, value=value, **usual)
    with simulator, Client(simulator) as client:
        found = [float(client.ask(f"MEAS:{node}?")) for node in ("VOLT", "RES")]
    assert found == pytest.approx([volts, ohms], rel=1e-3)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("34461 ", "34461a"),
        ("ut61e --function vpp", "no function"),
        ("ut61e --value 3kg", "measures nothing in kg"),
        ("ut61e --function ohm --value 3V", "units"),
        ("ut61e --noise -1", "standard deviation"),
        ("ut61e --port 70000", "port 70000"),
        ("ut61e --fault dial:to=temp", "no function"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_served(line, words):
    outcome = cli(f"simulate {line}")
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err
