"""When each quantity is read: on a grid that cannot drift, or in rounds as fast as they go."""

import math
import threading
from collections.abc import Collection, Mapping
from typing import NamedTuple, Protocol

from .clock import Clock


class Turn(NamedTuple):
    rounds: dict[str, int]  # the quantities to read now, and the round of each
    elapsed: float  # when it was due
    skipped: bool = False  # whether rounds went by while the instrument was busy


class Pace(Protocol):
    def next(self, names: Collection[str]) -> Turn | None:
        """Wait for the next turn of any of these quantities; None once the run is over."""

    def leave(self) -> None:
        """The instrument is away, or has finished."""


class Grid:
    """Round k of a quantity is due k periods after the start, whatever came before."""

    def __init__(
        self,
        periods: Mapping[str, float],
        clock: Clock,
        stop: threading.Event,
        span: tuple[float, float],
    ) -> None:
        self._periods, self._clock, self._stop = periods, clock, stop
        self._start, self._end = span
        self._coming = dict.fromkeys(periods, 0)
        self._away = False

    def next(self, names: Collection[str]) -> Turn | None:
        due = min(self._due(name, self._coming[name]) for name in names)
        if due >= self._end - 1e-9 or not self._clock.wait_until(due, self._stop):
            return None
        now = self._clock.elapsed() + 1e-9
        # A round whose time has wholly gone by is dropped, not made up for in a burst.
        current = {name: math.floor((now - self._start) / self._periods[name]) for name in names}
        rounds = {name: k for name, k in current.items() if k >= self._coming[name]}
        skipped = not self._away and any(k > self._coming[name] for name, k in rounds.items())
        rounds = {name: k for name, k in rounds.items() if self._due(name, k) < self._end - 1e-9}
        if not rounds:
            return None
        self._coming |= {name: k + 1 for name, k in rounds.items()}
        self._away = False
        return Turn(rounds, max(self._due(name, k) for name, k in rounds.items()), skipped)

    def leave(self) -> None:
        self._away = True

    def _due(self, name: str, number: int) -> float:
        return self._start + number * self._periods[name]


class Rounds:
    """With no period, a round begins once every connected instrument has ended the last."""

    def __init__(self, clock: Clock, stop: threading.Event, span: tuple[float, float]) -> None:
        self._clock, self._stop = clock, stop
        self._start, self._end = span
        self._members: set[object] = set()
        self._waiting: set[object] = set()
        self._number = -1
        self._over = False
        self._changed = threading.Condition()

    def seat(self) -> "Seat":
        seat = Seat(self)
        self._members.add(seat)
        return seat

    def attend(self, member: object, names: Collection[str]) -> Turn | None:
        self._clock.wait_until(self._start, self._stop)
        with self._changed:
            last = self._number
            self._members.add(member)
            self._waiting.add(member)
            self._begin_if_ready()
            self._changed.wait_for(lambda: self._number != last)
            if self._over:
                return None
            return Turn(dict.fromkeys(names, self._number), self._clock.elapsed())

    def release(self, member: object) -> None:
        with self._changed:
            self._members.discard(member)
            self._begin_if_ready()

    def _begin_if_ready(self) -> None:
        if self._waiting and self._waiting >= self._members:
            self._over = self._stop.is_set() or self._clock.elapsed() >= self._end
            self._number += 1
            self._waiting.clear()
            self._changed.notify_all()


class Seat:
    """One instrument's place in the rounds."""

    def __init__(self, rounds: Rounds) -> None:
        self._rounds = rounds

    def next(self, names: Collection[str]) -> Turn | None:
        return self._rounds.attend(self, names)

    def leave(self) -> None:
        self._rounds.release(self)
