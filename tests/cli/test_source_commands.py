"""The commands that meet a source outside a sweep."""

import mesurage
import pytest
from program import cli
from simulated import Client, simulate


@pytest.mark.parametrize(
    "command",
    ["measure sim:dp832", "capture sim:33220a", "series 1 2 --unit V --model 33220a"],
)
def test_a_source_gives_no_readings(command):
    done = cli(command)
    assert done.code == 2
    assert "is a source" in done.err


def test_a_source_that_names_itself_is_refused_too():
    with simulate("dp832") as simulator:
        done = cli(f"measure {simulator.address} -n 1")
    assert done.code
    assert "is a source" in done.err


def test_a_simulated_source_has_no_true_value_to_give():
    assert "Leave out" in cli("simulate dp832 --value 3V").err


def test_settings_in_json():
    voltage = mesurage.instruments("dp832")[0]["settings"]["voltage"]
    assert (voltage["unit"], voltage["high_by_channel"], voltage["step"]) == (
        "V",
        [30, 30, 5],
        0.01,
    )


def test_doctor_leaves_a_live_output_alone():
    with simulate("sdg1000x") as simulator:
        with Client(simulator) as client:
            client.ask("C1:OUTP ON;:C1:OUTP?")
        found = mesurage.doctor(simulator.address, lang="en")
        assert simulator.drive.on()
    assert found["ok"]
    assert "Channel 1 is on: frequency 1000" in found["steps"][-1]["message"]
