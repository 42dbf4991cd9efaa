import threading
from collections import Counter

import pytest
from mesurage.acquisition.pacing import Grid


class StillClock:
    """Time passes only when it is waited for, or told to."""

    now = 0.0

    def elapsed(self):
        return self.now

    def wait_until(self, elapsed, _stop):
        self.now = max(self.now, elapsed)
        return True


def turns(periods, end, work):
    clock = StillClock()
    grid = Grid(periods, clock, threading.Event(), (0.0, end))
    while turn := grid.next(list(periods)):
        yield clock.now, turn
        clock.now += work(turn)


def test_the_schedule_does_not_drift():
    times = [now for now, _turn in turns({"U": 0.1}, 1000, lambda _turn: 0.037)]
    assert times == pytest.approx([k / 10 for k in range(10_000)], abs=1e-9)


def test_each_quantity_keeps_its_own_rate():
    taken = turns({"fast": 0.1, "slow": 1.0}, 30, lambda _turn: 0.01)
    assert Counter(name for _now, turn in taken for name in turn.rounds) == {
        "fast": 300,
        "slow": 30,
    }


def test_a_pause_causes_no_burst():
    taken = list(turns({"U": 1.0}, 10, lambda turn: 5.5 if turn.rounds["U"] == 1 else 0))
    assert [now for now, _turn in taken] == [0, 1, 6.5, 7, 8, 9]
    assert [turn.rounds["U"] for _now, turn in taken if turn.skipped] == [6]
