"""Keeping in touch with one instrument: a loss is told once, and it is tried again."""

import math
import threading
from dataclasses import dataclass
from time import perf_counter

from ..config.bench import Schedule
from ..drivers.driver import Driver, LinkFault
from ..vocabulary.errors import InstrumentError
from ..vocabulary.language import _
from ..vocabulary.writing import write_number
from .clock import Clock
from .station import Station
from .store.recorder import Recorder

RETRY_SECONDS = (0.0, 0.25, 0.5, 1.0, 2.0, 3.0, 5.0)  # the last one repeats


@dataclass(frozen=True)
class Shared:
    """What the pollers of a run have in common."""

    schedule: Schedule
    clock: Clock
    recorder: Recorder
    stop: threading.Event
    end: float  # on the clock
    first_round: int
    first_part: int


class Contact:
    def __init__(self, station: Station, shared: Shared, delivered: dict[str, int]) -> None:
        """`delivered` counts what each quantity already has."""
        self.station, self.delivered = station, delivered
        self.lost_since: float | None = None
        self.gave_up: InstrumentError | None = None
        self._shared = shared
        self._retries = 0
        self._causes: set[str] = set()

    def lose(self, fault: LinkFault) -> None:
        if self.lost_since is None:
            self.lost_since = perf_counter()
        self._report(fault)
        self.station.close()

    def _report(self, fault: LinkFault) -> None:
        self._fault = fault
        if fault.cause not in self._causes:
            kind = "retry" if self._causes else "lost"
            self._causes.add(fault.cause)
            name = self.station.name
            message = _("{instrument}: {problem} Trying again.", instrument=name, problem=fault)
            self._shared.recorder.note(kind, message, subject=name, cause=fault.cause)

    def recovered(self) -> None:
        if self.lost_since is None:
            return
        away = write_number(perf_counter() - self.lost_since, 3, "s")
        message = _("{instrument} is back after {time}.", instrument=self.station.name, time=away)
        self._shared.recorder.note("back", message, subject=self.station.name)
        self.lost_since, self._retries = None, 0
        self._causes.clear()

    def driver(self) -> Driver | None:
        """The connected driver, after as many tries as it takes; None to end."""
        shared = self._shared
        while not self.station.driver:
            pause = RETRY_SECONDS[min(self._retries, len(RETRY_SECONDS) - 1)]
            self._retries += 1
            left = (shared.end - shared.clock.elapsed()) / shared.clock.speed
            if shared.stop.wait(max(0.0, min(pause, left))) or pause >= left or self._gives_up():
                return None
            try:
                self.station.open()
            except LinkFault as fault:
                self._report(fault)
        return self.station.driver

    def _gives_up(self) -> bool:
        patience = self._shared.schedule.give_up
        if patience is None or perf_counter() - (self.lost_since or math.inf) < patience:
            return False
        message = _(
            "{instrument} was given up after {time}. {problem}",
            instrument=self.station.name,
            time=write_number(patience, 3, "s"),
            problem=self._fault,
        )
        self.gave_up = InstrumentError(message)
        cause = self._fault.cause
        self._shared.recorder.note("gave-up", message, subject=self.station.name, cause=cause)
        return True
