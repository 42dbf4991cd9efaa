"""Whole runs on a stand-in clock, on which waiting takes no time."""

import csv
import io
import time
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from types import SimpleNamespace

import pytest
from mesurage.acquisition import clock
from mesurage.acquisition.store import recorder
from mesurage.drivers.bench import scpi
from program import cli
from scripted import ScriptedServer
from sessions import bench_of, query, running
from transcripts import METER

MIDNIGHT = datetime(2026, 10, 25, tzinfo=UTC)  # Paris leaves summer time an hour later


@pytest.fixture
def timed(monkeypatch, tmp_path):
    """`jump` moves the system's and the monotonic clock, when the tenth minute is awaited."""
    now = SimpleNamespace(steady=0.0, wall=MIDNIGHT.timestamp(), jump=None)
    source = SimpleNamespace(
        perf_counter=lambda: now.steady,
        time=lambda: now.wall,
        time_ns=lambda: round(now.wall) * 10**9,
        sleep=time.sleep,
    )
    monkeypatch.setattr(clock, "time", source)
    monkeypatch.setattr(recorder, "time", source)
    monkeypatch.setattr(scpi, "perf_counter", source.perf_counter)
    follow = clock.Clock.follow
    monkeypatch.setattr(clock.Clock, "follow", lambda _: 0)  # called below, at a known instant

    def wait_until(self, elapsed, stop):
        wall = steady = max(0, elapsed - self.elapsed())
        if now.jump and elapsed >= 600:
            wall, steady, now.jump = wall + now.jump[0], steady + now.jump[1], None
        now.wall, now.steady = now.wall + wall, now.steady + steady
        follow(self)
        return not stop.is_set()

    monkeypatch.setattr(clock.Clock, "wait_until", wait_until)

    def timed(quantities=None, jump=None, **schedule):
        now.jump, path = jump, tmp_path / "mesurage.db"
        with (
            ScriptedServer(METER) as meter,
            running(path, bench_of(meter.address, quantities, **schedule)) as session,
        ):
            assert session.wait(30)
        series = {name: [] for name in quantities or "U"}
        rows = "SELECT name, time FROM readings JOIN series ON id = series ORDER BY number"
        for name, stamp in query(path, rows):
            series[name].append(stamp / 1e6 - MIDNIGHT.timestamp())
        return series

    return timed


@pytest.fixture
def paris():
    if not hasattr(time, "tzset"):
        pytest.skip("The time zone cannot be set here")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
        time.tzset()
        yield
    time.tzset()


def test_the_end_of_summer_time(paris, timed):
    assert [time.localtime(MIDNIGHT.timestamp() + s).tm_hour for s in (0, 3600)] == [2, 2]
    timed(every=60, count=121)
    rows = csv.DictReader(io.StringIO(cli("export last").out.lstrip("\ufeff")))
    assert [datetime.fromisoformat(row["time"]) for row in rows] == [
        MIDNIGHT + timedelta(minutes=minute) for minute in range(121)
    ]


@pytest.mark.parametrize(
    ("jump", "interval"),
    [
        pytest.param((-300, 0), 60, id="clock set back"),
        pytest.param((300, 0), 360, id="clock set forward, or a sleep that stops the timer"),
        pytest.param((3600, 3600), 3660, id="a sleep that the timer counts"),
    ],
)
def test_a_jump_reorders_nothing_and_causes_no_burst(timed, jump, interval):
    times = timed(jump=jump, every=60, count=20)["U"]
    assert [b - a for a, b in pairwise(times)] == pytest.approx([60] * 9 + [interval] + [60] * 9)


def test_a_step_is_reported_once_and_its_undoing_moves_nothing(monkeypatch):
    shift = [0]
    source = SimpleNamespace(perf_counter=lambda: 0, time_ns=lambda: 0, time=lambda: shift[0])
    monkeypatch.setattr(clock, "time", source)
    one = clock.Clock()
    for shift[0], jump in [(-300, -300), (-300, 0), (0, 300), (0, 0)]:
        assert (one.follow(), one.now()) == (jump, 0)


def test_two_rates_keep_their_own_times(timed):
    times = timed({"fast": {"every": 0.1}, "slow": {"every": 1}}, duration=30)
    assert times["fast"] == pytest.approx([k / 10 for k in range(300)], abs=1e-5)
    assert times["slow"] == pytest.approx(list(range(30)), abs=1e-5)


def test_a_duration_counts_from_the_end_of_the_warm_up(timed):
    assert timed(warmup=30, duration=20, every=10)["U"] == pytest.approx([30, 40])
