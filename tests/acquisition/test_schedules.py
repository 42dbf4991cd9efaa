"""Warm-up, groups and targets."""

import csv
import io
import threading
from datetime import datetime
from statistics import mean, stdev

import mesurage
import pytest
from mesurage.acquisition import awake
from mesurage.acquisition.clock import Clock
from mesurage.acquisition.target import Targets
from program import cli, codes, write
from scripted import wait_until

GROUPS = """
[instruments.meter]
address = "sim:34461a"
[quantities.U]
function = "dcv"
simulation = { value = 5, drift = 1e-4 }
[quantities.P]
formula = "U^2"
[schedule]
every = "1 min"
group = 4
count = 12
"""


def exported():
    return list(csv.DictReader(io.StringIO(cli("export").out)))


def test_each_group_has_its_own_result(tmp_path, monkeypatch):
    waits = [0.0]  # only waiting moves this clock, so that no pause skips a group
    monkeypatch.setattr(Clock, "elapsed", lambda _clock: max(waits))
    monkeypatch.setattr(Clock, "wait_until", lambda _clock, due, _stop: not waits.append(due))
    outcome = cli("run --speed 100 --json", write(tmp_path, GROUPS)).json
    values = [float(row["value"]) for row in exported()]
    means = [mean(values[i : i + 4]) for i in (0, 4, 8)]
    assert [group["group"] for group in outcome["groups"]] == [1, 2, 3]
    for group, expected in zip(outcome["groups"], means, strict=True):
        voltage, power = group["results"]
        assert (voltage["n"], voltage["value"]) == (4, pytest.approx(expected, rel=1e-12))
        assert power["value"] == pytest.approx(expected**2)
    assert outcome["results"][0]["u_a"] == pytest.approx(stdev(means) / 3**0.5)
    second = cli("show --group 2 --json").result("U")
    assert (second["n"], second["value"]) == (4, pytest.approx(means[1], rel=1e-12))
    assert outcome["groups"][2]["results"][0]["text"] in cli("show").out
    assert cli("show --group 9").code == 1


def test_groups_need_a_period(tmp_path):
    assert "schedule.group" in cli("run", write(tmp_path, GROUPS.replace("every", "duration"))).err


def test_warm_up():
    started = cli("measure sim:34461a --warmup 0.2 -n 1 --json").json["started"]
    first = datetime.fromisoformat(exported()[0]["time"])
    assert (first - datetime.fromisoformat(started)).total_seconds() >= 0.2


def test_a_run_stops_at_its_target(monkeypatch):
    settled = Targets.settled

    def eager(targets, *more):
        targets._due = 0  # or one slow look would put the next off for seconds
        return settled(targets, *more)

    monkeypatch.setattr(Targets, "settled", eager)
    noisy = {"value": 5, "noise": "10 mV"}
    result = mesurage.measure("sim:34461a", target="1 mV", every=0.001, simulation=noisy, seed=3)
    assert 60 < result.n < 2000
    assert result.u <= 1.05e-3  # the reading under way joins those that met the target
    assert mesurage.runs()[0]["state"] == "complete"


def test_a_target_below_type_b_is_said_to_be_unreachable():
    outcome = cli("measure sim:34461a --target 1ppm --every 0.002 --json")
    assert "type B alone" in outcome.err
    assert "target-unreachable" in codes(outcome.json)


@pytest.mark.parametrize("target", ["0", "1 kg", "soon"])
def test_a_wrong_target(target):
    assert cli("measure sim:34461a --target", target).code == 2


def test_the_computer_is_kept_awake_for_the_length_of_the_run(monkeypatch):
    held = threading.Event()

    class Mode:
        active = True

        def __enter__(self):
            held.set()
            return self

        def __exit__(self, *error):
            held.clear()

    monkeypatch.setattr(awake, "DELAY_SECONDS", 0)
    monkeypatch.setattr("wakepy.keep.running", lambda **_options: Mode())
    with awake.keep_awake():
        wait_until(held.is_set)
    assert not held.is_set()
