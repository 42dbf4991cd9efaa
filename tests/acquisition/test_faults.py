"""Faults through the whole chain: simulator, link, driver, poller and store."""

import json
from itertools import groupby, pairwise
from statistics import median
from time import perf_counter

import mesurage
import pytest
from mesurage.acquisition import contact, poller, station
from mesurage.acquisition.store.database import Database
from mesurage.acquisition.store.readings import Series
from mesurage.acquisition.store.runs import find_run
from mesurage.config.catalogue import load_model, model_files
from mesurage.drivers.handheld import fluke, framing
from mesurage.drivers.protocols import driver_class
from mesurage.simulators.bench.scpi import ScpiMeter
from mesurage.simulators.listener import Listener
from mesurage.simulators.protocols import instrument_class
from outages import Outage
from program import cli, write

# Models of one protocol share their driver and their simulator, so one stands for all.
MODELS = list({m.protocol: m for m in map(load_model, model_files()) if not m.is_source}.values())
BENCH_METER, HANDHELD, SCOPE = map(load_model, ("34461a", "ut61e", "ds1054z"))
SPEED = 50  # so for=1s lasts 20 ms
TRUE = 4.7


def each(wanted=lambda model: True):
    return pytest.mark.parametrize("model", [*filter(wanted, MODELS)], ids=lambda model: model.id)


def asked(model):
    return driver_class(model).answers_idn


def has(key):
    return lambda model: model.kind == "multimeter" and key in instrument_class(model).keys


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(contact, "RETRY_SECONDS", (0.0, 0.005, 0.02))
    monkeypatch.setattr(framing, "_QUIET_SECONDS", 0.01)
    monkeypatch.setattr(fluke, "_PAUSE_SECONDS", 0.01)


def instrument(model, *faults, name="U", keys="", simulation=""):
    # None of these settings is the factory's.
    function, span = ("vpp", 16) if model.kind == "oscilloscope" else ("dcv", None)
    if asked(model) and model.kind == "multimeter":
        span = next((span for span in model.functions["dcv"].ranges if span > 10 * TRUE), 100)
    return f"""
[instruments.{name}_meter]
address = "sim:{model.id}"
timeout = 10
faults = {json.dumps(faults)}
[quantities.{name}]
instrument = "{name}_meter"
function = "{function}"
simulation = {{ value = {TRUE}, noise = 0 {simulation} }}
{f"range = {span}" if span else ""}
{keys}
"""


class Outcome:
    def __init__(self, tmp_path, text, schedule="count = 8\nevery = 0.1"):
        bench = write(tmp_path, f"{text}\n[schedule]\ngive_up = 10\n{schedule}")
        self.results = mesurage.run(bench, seed=1, speed=SPEED)
        with Database(None) as database:
            run = find_run(database, "last")
            series = [Series(run, name) for name in run.series]
            self.of = {one.name: list(one.rows(0, one.count())) for one in series}
            self.events = [event for event in run.events() if event.kind != "late"]
        assert run.state == "complete", self.events
        self.rows = self.of["U"]
        self.statuses = [row.status for row in self.rows]
        self.phases = [status for status, _rows in groupby(self.statuses)]
        self.causes = [event.cause for event in self.events if event.cause]
        self.ok = [row for row in self.rows if row.status == "ok"]

    def check_values(self):
        """There is no noise but a scope's own, of a step or two."""
        usual = median(row.value for row in self.ok)
        assert usual == pytest.approx(TRUE, rel=0.15)
        for row in self.ok:
            assert abs(row.value - usual) <= 2.5 * (row.scale.resolution or 1e-6)
        assert self.results["U"].n == len(self.ok)

    def check_recovery(self, *causes):
        assert self.phases == ["ok", "gap", "ok"]
        assert [row.value for row in self.rows if row.status == "gap"] == [None]
        assert (self.events[0].kind, self.events[-1].kind) == ("lost", "back")
        assert self.causes[0] in causes
        assert len(self.ok) == 8
        assert len({row.scale for row in self.ok}) == 1
        self.check_values()


@each()
@pytest.mark.parametrize("fault", ["drop for=1s", "restart for=1s"])
def test_a_lost_link_leaves_one_gap_and_the_settings_are_sent_again(tmp_path, model, fault):
    outcome = Outcome(tmp_path, instrument(model, fault))
    outcome.check_recovery("disconnected")
    assert outcome.statuses.index("gap") == 3


@each()
@pytest.mark.parametrize("fault", ["silent for=1h", "late by=1h"])
def test_a_reply_that_does_not_come_in_time_is_a_gap(tmp_path, monkeypatch, model, fault):
    Outage(monkeypatch)
    Outcome(tmp_path, instrument(model, fault)).check_recovery("timeout")


@each()
def test_a_late_reply_within_the_timeout_costs_nothing(tmp_path, model):
    outcome = Outcome(tmp_path, instrument(model, "late by=1s"))
    assert (outcome.phases, outcome.events) == (["ok"], [])
    outcome.check_values()


@each(asked)
def test_a_cut_reply_is_a_gap(tmp_path, monkeypatch, model):
    Outage(monkeypatch)
    Outcome(tmp_path, instrument(model, "cut")).check_recovery("timeout", "garbled")


# A plain line has no format that could show all damage: test_plain.py has what it can.
@each(lambda model: not asked(model) and model.protocol not in ("line", "manual"))
@pytest.mark.parametrize("kind", ["cut", "garble"])
def test_a_damaged_frame_is_passed_over_and_a_stream_of_them_is_a_gap(
    tmp_path, monkeypatch, model, kind
):
    outcome = Outcome(tmp_path, instrument(model, f"{kind} every=1"))
    assert outcome.phases == ["ok"]
    outcome.check_values()
    Outage(monkeypatch, haste=100)
    outcome = Outcome(tmp_path, instrument(model, f"{kind} for=1h"))
    outcome.check_recovery("garbled", "timeout")


@each(asked)
def test_a_garbled_reading_is_missing_and_never_another_number(tmp_path, model):
    outcome = Outcome(tmp_path, instrument(model, "garble every=2"), "count = 16\nevery = 0.1")
    assert set(outcome.causes) == {"garbled"}
    outcome.check_values()
    assert outcome.statuses == ["ok", "ok", "gap", *["ok", "gap"] * 13, "ok"]


@each(lambda model: asked(model) or model.identity)
def test_an_impostor_is_refused_until_the_instrument_is_back(tmp_path, monkeypatch, model):
    Outage(monkeypatch)
    outcome = Outcome(tmp_path, instrument(model, "impostor for=1h"))
    outcome.check_recovery("disconnected")
    assert "identity" in outcome.causes


@each(lambda model: not (asked(model) or model.identity))
def test_an_impostor_with_no_identity_shows_only_as_a_gap(tmp_path, model):
    outcome = Outcome(tmp_path, instrument(model, "impostor for=ever"))
    assert (outcome.phases, outcome.causes[0]) == (["ok", "gap", "ok"], "disconnected")
    assert "identity" not in outcome.causes


@each()
def test_a_restart_on_a_serial_line_leaves_no_reading_on_factory_settings(tmp_path, model):
    outcome = Outcome(tmp_path, instrument(model, "restart link=kept"))
    assert outcome.statuses[-1] == "ok"
    assert len({row.scale for row in outcome.ok}) == 1
    outcome.check_values()


@each()
def test_an_overload_is_flagged_and_left_out(tmp_path, model):
    outcome = Outcome(tmp_path, instrument(model, "overload"))
    flag = "clipped" if model.kind == "oscilloscope" else "overload"
    assert outcome.statuses == [*["ok"] * 3, flag, *["ok"] * 4]
    outcome.check_values()


@pytest.mark.parametrize(
    ("model", "key", "flag"),
    [
        pytest.param(model, key, flag, id=f"{model.id}-{key}")
        for key, flag in {"dial": "wrong-function", "hold": "held", "rel": "relative"}.items()
        for model in filter(has(key), MODELS)
    ],
)
def test_a_key_of_a_meter_is_flagged_and_left_out(tmp_path, model, key, flag):
    outcome = Outcome(tmp_path, instrument(model, f"{key} for=0"))
    assert outcome.phases == ["ok", flag, "ok"]
    outcome.check_values()


@each(lambda model: model.kind == "oscilloscope")
@pytest.mark.parametrize("key", ["dial", "hold"])
def test_a_key_of_a_scope_gives_no_wrong_reading(tmp_path, model, key):
    outcome = Outcome(tmp_path, instrument(model, key))
    assert outcome.statuses[-1] == "ok"
    for row in outcome.ok:
        assert row.value == pytest.approx(TRUE, abs=0.05 * row.scale.range)


def test_hold_then_rel_then_ohms_never_enter_the_mean(tmp_path):
    faults = "hold after=1 for=0", "rel after=3 for=0", "dial after=5 to=ohm for=0"
    outcome = Outcome(tmp_path, instrument(HANDHELD, *faults))
    assert outcome.phases == ["ok", "held", "ok", "relative", "ok", "wrong-function", "ok"]
    assert outcome.results["U"].excluded == 3
    outcome.check_values()


@pytest.mark.parametrize(
    ("model", "fault"), [(BENCH_METER, "late by=1h"), (HANDHELD, "late by=2s"), (SCOPE, "hold")]
)
def test_each_reading_is_that_of_its_own_round(tmp_path, monkeypatch, model, fault):
    """The input climbs by many steps a round, so a stale or shifted reply shows."""
    if model is BENCH_METER:
        Outage(monkeypatch)
    text = instrument(model, fault, simulation=", drift = 0.02")
    outcome = Outcome(tmp_path, text, "count = 7\nevery = 5")
    first = outcome.ok[0]
    for row in outcome.ok:
        climb = TRUE * 0.1 * (row.round - first.round)
        assert row.value - first.value == pytest.approx(climb, abs=TRUE * 0.05)


def test_retries_are_spaced_and_the_other_instrument_goes_on(tmp_path, monkeypatch):
    tries, finished, deaf = [], [], []
    connect, run, hang_up = station.connect, poller.Poller.run, Listener.hang_up

    def counted(address, *others):
        if HANDHELD.id in address.typed:
            tries.append(perf_counter())
            if len(tries) > 3 and finished:
                deaf[0]._reopens = 0
                deaf[0]._bell.send(b"!")
        return connect(address, *others)

    monkeypatch.setattr(station, "connect", counted)
    monkeypatch.setattr(poller.Poller, "run", lambda one: finished.append(run(one)))
    monkeypatch.setattr(Listener, "hang_up", lambda one, s: (deaf.append(one), hang_up(one, s)))
    monkeypatch.setattr(contact, "RETRY_SECONDS", (0.0, 0.1))
    text = instrument(HANDHELD, "drop after=1 for=1h") + instrument(BENCH_METER, name="V")
    outcome = Outcome(tmp_path, text, "count = 8\nevery = 1")
    outcome.check_recovery("disconnected")
    assert len(tries) > 3
    assert all(later - earlier > 0.08 for earlier, later in pairwise(tries[1:]))
    assert {event.subject for event in outcome.events} == {"U_meter"}
    assert [row.status for row in outcome.of["V"]] == ["ok"] * 8
    assert outcome.of["V"][-1].time < outcome.ok[1].time


@pytest.mark.parametrize("fault", ["garble every=100", "restart after=50 for=3s"])
def test_a_fast_run_gets_all_its_readings_through_faults(tmp_path, fault):
    outcome = Outcome(tmp_path, instrument(BENCH_METER, fault), "count = 300")
    assert len(outcome.ok) == 300
    assert "gap" in outcome.statuses
    assert len({row.scale for row in outcome.ok}) == 1
    outcome.check_values()


def test_a_fault_from_the_command_line():
    result = cli("measure sim:34461a -n 6 --every 0.01 --fault overload:every=2 --json").result()
    assert (result["n"], result["excluded"]) == (4, 2)


@pytest.mark.parametrize(
    ("line", "words"), [("--fault dorp", "drop"), ("--fault hold", "no HOLD key")]
)
def test_a_fault_that_cannot_be_is_refused(line, words):
    outcome = cli(f"measure sim:34461a {line}")
    assert outcome.code == 2
    assert words in outcome.err


def test_replies_that_are_no_number_are_kept_and_left_out(tmp_path, monkeypatch):
    replies = iter(["+1.00100000E+00", "+9.9E37", "-9.9E37", "9.91E37", "OL", "+9.99000000E-01"])
    monkeypatch.setattr(ScpiMeter, "_fetch", lambda _meter: next(replies))
    outcome = Outcome(tmp_path, instrument(BENCH_METER), "count = 6")
    assert outcome.statuses == ["ok", "overload", "overload", "invalid", "overload", "ok"]
    result = outcome.results["U"]
    assert (result.value, result.n, result.excluded) == (pytest.approx(1), 2, 4)
