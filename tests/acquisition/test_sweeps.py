"""Sweeps through the whole chain, against a supply whose output the test can see."""

import ctypes
import signal
import sys
import time
import tomllib
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import mesurage
import numpy as np
import pytest
from mesurage.acquisition import console, contact, sweep, sweep_meter, sweep_source
from mesurage.config.bench_file import read_bench
from mesurage.config.catalogue import load_model
from mesurage.config.section import Section
from mesurage.drivers.links.link import Link
from mesurage.drivers.sources import source
from mesurage.simulators.server import Simulator
from mesurage.simulators.signals import Steady
from mesurage.simulators.sources.panel import Channel
from mesurage.vocabulary.errors import InstrumentError

from tests.support.outages import Outage
from tests.support.program import cli, codes, spawn, write
from tests.support.sessions import query, running

OHM = """
[instruments.supply]
address = "{supply}"
{faults}
[instruments.voltmeter]
address = "{voltmeter}"
{voltmeter_faults}
[instruments.ammeter]
address = "sim:{ammeter}"
[quantities.U]
instrument = "voltmeter"
function = "dcv"
range = 10
[quantities.I]
instrument = "ammeter"
function = "dci"
[sweep]
source = "supply"
set = "voltage"
values = [2, 4, 6, 8]
settle = {settle}
count = 3
limits = {{ voltage = 8, current = "{current}" }}
[fit]
x = "I"
y = "U"
equation = "R*x"
[simulation]
circuit = "resistor"
resistance = "470 Ω"
"""
USUAL = {"supply": "sim:dp832", "voltmeter": "sim:34461a", "ammeter": "34461a", "settle": 0}
USUAL |= {"current": "50 mA", "faults": "", "voltmeter_faults": ""}


def ohm(**changes):
    return OHM.format(**USUAL | changes)


def swept(tmp_path, text, options="--speed 20"):
    return cli(f"run --json --seed 1 {options} --db", tmp_path / "db", write(tmp_path, text))


def rows(tmp_path, name):
    """Part, value and status; 0 is a usable reading."""
    joined = "readings r JOIN series s ON s.id = r.series"
    wanted = f"SELECT part, value, status FROM {joined} WHERE name = '{name}' ORDER BY number"
    return query(tmp_path / "db", wanted)


def assert_three_true_readings_at_each_point(tmp_path):
    usable = [(part, value) for part, value, status in rows(tmp_path, "U") if not status]
    assert [part for part, _value in usable] == sorted([1, 2, 3, 4] * 3)
    assert [value for _part, value in usable] == pytest.approx([2 * p for p, _ in usable], abs=0.05)


def until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture(autouse=True)
def _quick_retries(monkeypatch):
    monkeypatch.setattr(contact, "RETRY_SECONDS", (0.0, 0.02, 0.05))
    monkeypatch.setattr(sweep_source, "OFF_PAUSES", (0.0, 0.0, 0.05))
    monkeypatch.setattr(sweep, "WATCH_SECONDS", 0.05)
    monkeypatch.setattr(source, "RETRY_SECONDS", 0)


@pytest.fixture
def supply():
    with Simulator(load_model("dp832"), Steady({}), seed=1) as simulator:
        yield simulator


@contextmanager
def settling(tmp_path, supply):
    """A run whose output is on, and would stay so for an hour."""
    data = tomllib.loads(ohm(supply=supply.address, settle=3600))
    with running(tmp_path / "db", read_bench(Section(data, "test"))) as session:
        until(supply.drive.on)
        yield session


def test_a_fit_keeps_the_gain_errors_that_no_number_of_points_reduces(tmp_path):
    record = swept(tmp_path, ohm(ammeter="ut61e")).json
    (found,) = record["results"]
    assert (found["name"], found["unit"]) == ("R", "Ω")
    assert abs(found["value"] - 470) < 2.5 * found["u"]
    assert 470 * 0.005 / 3**0.5 < found["u"] < 1.2 * 470 * 0.005 / 3**0.5  # the UT61E's 0.5 %
    assert [point["point"] for point in record["points"]] == [1, 2, 3, 4]
    assert_three_true_readings_at_each_point(tmp_path)
    after = cli("exclude last U 1 2 3 --reason slipped --json --db", tmp_path / "db").json
    assert after["fit"]["points"] == [2, 3, 4]
    assert any("slipped" in warning["message"] for warning in after["warnings"])
    currents = [value for _part, value, _status in rows(tmp_path, "I")]
    assert currents == pytest.approx(np.repeat([2, 4, 6, 8], 3) / 470, rel=0.03)


@pytest.mark.parametrize("look", [5, 6], ids=["while it settles", "during a round"])
@pytest.mark.parametrize(
    "fault", ["drop for=1s", "restart for=1s", "restart link=kept", "restart for=1h link=kept"]
)
def test_no_reading_counts_while_the_source_is_away(tmp_path, monkeypatch, fault, look):
    confirm, calls = sweep_source.Remote.confirm, []

    def struck(output):
        calls.append(output)
        if len(calls) == look:
            unit = output.station.simulator._unit
            with unit._lock:
                unit._ripen(unit._plan[0])
        return confirm(output)

    Outage(monkeypatch)
    monkeypatch.setattr(sweep_source.Remote, "confirm", struck)
    text = ohm(faults=f'timeout = 10\nfaults = "{fault} at=1h"')
    assert swept(tmp_path, text).json["state"] == "complete"
    assert ("lost",) in query(tmp_path / "db", "SELECT kind FROM events")
    assert_three_true_readings_at_each_point(tmp_path)


def test_a_lost_meter_leaves_a_gap_and_its_point_is_completed(tmp_path):
    text = ohm(voltmeter_faults='faults = "drop after=4 for=1s"')
    assert "gaps" in codes(swept(tmp_path, text).json)
    assert_three_true_readings_at_each_point(tmp_path)


def test_a_setting_changed_during_a_reading_is_flagged_and_taken_again(tmp_path, monkeypatch):
    confirm, calls = sweep_source.Remote.confirm, []

    def meddled(output):
        calls.append(output)
        if len(calls) == 2:  # after the first readings
            output.station.driver.link.write(":SOUR1:VOLT 1")
        return confirm(output)

    monkeypatch.setattr(sweep_source.Remote, "confirm", meddled)
    record = swept(tmp_path, ohm()).json
    assert any("1 × source not confirmed" in warning["message"] for warning in record["warnings"])
    assert len(rows(tmp_path, "U")) == 13
    assert_three_true_readings_at_each_point(tmp_path)


def test_a_set_value_that_the_current_limit_prevents_is_in_no_fit(tmp_path):
    record = swept(tmp_path, ohm(current="1.5 A").replace("470 Ω", "4.7 Ω")).json
    assert codes(record).count("source-limited") == 1
    assert record["fit"]["points"] == [1, 2, 3, 4]  # U and I were truly measured
    assert cli("fit last --x E --y I --json --db", tmp_path / "db").json["fit"]["n"] == 3


def test_the_output_is_off_after_the_last_point(tmp_path, supply):
    swept(tmp_path, ohm(supply=supply.address), "")
    assert supply.drive.value("voltage") == pytest.approx(8, abs=0.05)
    assert not supply.drive.on()


def test_the_output_is_off_after_a_stop(tmp_path, supply):
    with settling(tmp_path, supply):
        pass
    assert not supply.drive.on()
    assert query(tmp_path / "db", "SELECT outcome FROM runs") == [("stopped",)]


def test_the_output_is_off_after_a_crash(tmp_path, supply, monkeypatch):
    monkeypatch.setattr(sweep_meter.Meter, "read", lambda *_: supply.drive.on() / 0)
    with pytest.raises(ZeroDivisionError):
        mesurage.run(write(tmp_path, ohm(supply=supply.address)), db=tmp_path / "db")
    assert not supply.drive.on()


def test_an_output_left_on_is_switched_off_even_if_a_meter_does_not_open(tmp_path, supply):
    supply.drive.switch(1, True)
    with Simulator(load_model("34461a"), Steady({}), seed=1) as gone:
        address = gone.address
    assert swept(tmp_path, ohm(supply=supply.address, voltmeter=address), "").code
    assert not supply.drive.on()


def test_an_output_that_someone_switches_off_stays_off(tmp_path, supply):
    with pytest.raises(InstrumentError, match="switched off"), settling(tmp_path, supply) as run:
        with run.sweeper._output._lock:
            run.sweeper._output.station.driver.link.write(":OUTP CH1,OFF")
        until(lambda: run.wait(0.05))
    assert not supply.drive.on()


@pytest.mark.parametrize(("volts", "tries"), [(1, source.ATTEMPTS), (5, 1)])
def test_a_protection_that_trips_at_a_step_is_not_reset(
    tmp_path, supply, monkeypatch, volts, tries
):
    publish, switch, switched = Channel._publish, Channel.switch, []

    def protect(channel):
        if channel.shown("voltage") > volts:
            switch(channel, False)

    monkeypatch.setattr(Channel, "_publish", lambda c: (publish(c), protect(c)))
    monkeypatch.setattr(
        Channel, "switch", lambda c, on: (switched.append(on), switch(c, on), protect(c))
    )
    outcome = swept(tmp_path, ohm(supply=supply.address), "")
    assert "protection tripped" in outcome.err
    assert switched.count(True) == tries
    assert not supply.drive.on()


@pytest.mark.parametrize("query", range(1, 5))
def test_an_output_switched_off_between_two_queries_stays_off(tmp_path, supply, monkeypatch, query):
    ask, asked = Link.query, []

    def meddled(link, command):
        if link.address.target == supply.address and supply.drive.value("voltage") > 3:
            asked.append(command)
            if len(asked) == 2 + query:
                link.write(":OUTP CH1,OFF")
        return ask(link, command)

    monkeypatch.setattr(Link, "query", meddled)
    assert "switched off" in swept(tmp_path, ohm(supply=supply.address), "").err
    assert {part for part, _value, status in rows(tmp_path, "U") if not status} == {1}


def test_a_broken_link_is_opened_again_to_switch_off(tmp_path, supply):
    with settling(tmp_path, supply) as session, session.sweeper._output._lock:
        session.sweeper._output.station.driver.link.close()
        session.stop()
    assert not supply.drive.on()


def test_a_source_that_cannot_be_switched_off_is_announced(tmp_path, supply):
    with pytest.raises(InstrumentError, match="MAY STILL BE ON"), settling(tmp_path, supply):
        supply.close()
    assert "MAY STILL BE ON" in cli("show last --db", tmp_path / "db").err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_the_output_is_off_after_a_signal(tmp_path, supply, name):
    bench = write(tmp_path, ohm(supply=supply.address, settle=3600))
    with spawn("run --db", tmp_path / "db", bench) as process:
        try:
            until(supply.drive.on)
            process.send_signal(getattr(signal, name))
            process.communicate(timeout=30)
        finally:
            process.kill()
    assert not supply.drive.on()


def test_the_output_is_off_when_a_windows_console_closes(tmp_path, supply, monkeypatch):
    calls = []
    kernel32 = SimpleNamespace(SetConsoleCtrlHandler=lambda *call: calls.append(call))
    monkeypatch.setattr(console, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
    monkeypatch.setattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE, raising=False)
    with suppress(InstrumentError), settling(tmp_path, supply):  # the sweep may see it first
        ((handler, _added),) = calls
        after = [(handler(event), supply.drive.on()) for event in (0, 2)]  # Ctrl-C, then closing
    assert after == [(0, True), (0, False)]
    assert calls == [(handler, True), (handler, False)]


def test_a_sweep_goes_on_within_its_unfinished_point(tmp_path, monkeypatch):
    read, calls = sweep_meter.Meter.read, []

    def interrupted(meter, *more):
        calls.append(meter)
        if len(calls) == 10:  # the second round of the second point
            meter._shared.stop.set()
        read(meter, *more)

    monkeypatch.setattr(sweep_meter.Meter, "read", interrupted)
    first = swept(tmp_path, ohm()).json
    assert (first["state"], len(first["points"])) == ("stopped", 2)
    assert "sweep-unfinished" in codes(first)
    assert "sweep.values" in swept(tmp_path, ohm().replace("6, 8]", "7, 8]"), "--resume").err
    second = swept(tmp_path, ohm(), "--resume").json
    assert (second["run"], second["state"]) == (1, "complete")
    assert_three_true_readings_at_each_point(tmp_path)


def test_a_person_is_asked_for_each_step_and_held_to_the_limits(tmp_path, monkeypatch):
    typed = iter(["", "oops", "4,1", "9 V", "6100 mV", ""])
    monkeypatch.setattr("builtins.input", lambda: next(typed))
    outcome = swept(tmp_path, ohm(supply="manual"), "")
    assert "Point 2 of 4: set E to 4 V" in outcome.err
    assert "beyond its limit of 8 V" in outcome.err
    assert [point["results"][0]["value"] for point in outcome.json["points"]] == [2, 4.1, 6.1, 8]
    assert rows(tmp_path, "U")[3][1] == pytest.approx(4.1, abs=0.01)
