"""The thread that owns one instrument: it reads on schedule, and comes back from any fault."""

import math
import threading
from dataclasses import dataclass
from time import perf_counter

from ..config.bench import Schedule
from ..drivers.driver import Driver, LinkFault
from ..vocabulary.errors import InstrumentError
from ..vocabulary.language import _
from ..vocabulary.reading import Reading, Scale, Status
from ..vocabulary.writing import write_number
from .clock import Clock
from .pacing import Pace, Turn
from .station import Station
from .store.recorder import Recorder

RETRY_SECONDS = (0.0, 0.25, 0.5, 1.0, 2.0, 3.0, 5.0)  # the last one repeats
MAX_BATCH = 1000


@dataclass(frozen=True)
class Shared:
    """What the pollers of a run have in common."""

    schedule: Schedule
    clock: Clock
    recorder: Recorder
    stop: threading.Event
    end: float  # on the clock
    first_round: int


class Poller:
    def __init__(
        self, station: Station, pace: Pace, shared: Shared, delivered: dict[str, int], alone: bool
    ) -> None:
        """`delivered` counts what each quantity already has; `alone` allows batches."""
        self.station, self.delivered = station, delivered
        self.lost_since: float | None = None
        self.gave_up: InstrumentError | None = None
        self._pace, self._shared, self._alone = pace, shared, alone
        self._retries = 0
        self._causes: set[str] = set()
        self._told_late = False
        self._batched = 0  # rounds that batches have taken beyond their turns

    def run(self) -> None:
        try:
            while (names := self._unfinished()) and (driver := self._driver()):
                self._wait_for_the_disk()
                if not (turn := self._pace.next(names)):
                    break
                try:
                    self._take(driver, turn)
                except LinkFault as fault:
                    self._lose(fault, turn)
        finally:
            self._pace.leave()
            self.station.close()

    def _unfinished(self) -> list[str]:
        count = self._shared.schedule.count or math.inf
        return [name for name, done in self.delivered.items() if done < count]

    def _wait_for_the_disk(self) -> None:
        recorder = self._shared.recorder
        if recorder.full and recorder.trouble:
            message = _(
                "{instrument} is no longer read: too many readings wait for the database.",
                instrument=self.station.name,
            )
            recorder.note("paused", message, subject=self.station.name, cause="storage")
            self._gaps(dict.fromkeys(self._unfinished(), 0))
        while recorder.full and not self._shared.stop.wait(0.05):
            pass

    def _take(self, driver: Driver, turn: Turn) -> None:
        shared, station, names = self._shared, self.station, list(turn.rounds)
        if station.simulator:
            station.simulator.cue(turn.elapsed)
        if self._alone:
            left = (shared.schedule.count or math.inf) - self.delivered[names[0]]
            batch = driver.read_many(station.setups[names[0]], int(min(left, MAX_BATCH)))
            self._keep(names[0], turn, batch)
            self._batched += len(batch) - 1
        else:
            readings = driver.read([station.setups[name] for name in names])
            for name, reading in zip(names, readings, strict=True):
                self._keep(name, turn, [reading])
        if self.lost_since is not None:
            self._recovered(self.lost_since)
        if turn.skipped and not self._told_late:
            self._told_late = True
            message = _(
                "{instrument} missed a round: it is slower than the schedule, or the computer "
                "paused. Such rounds are skipped.",
                instrument=station.name,
            )
            shared.recorder.note("late", message, subject=station.name)

    def _keep(self, name: str, turn: Turn, readings: list[Reading]) -> None:
        self._shared.recorder.add(name, self._round(turn.rounds[name]), 0, readings)
        self.delivered[name] += len(readings)

    def _round(self, number: int) -> int:
        return self._shared.first_round + self._batched + number

    def _gaps(self, rounds: dict[str, int]) -> None:
        for name, number in rounds.items():
            gap = Reading(None, Status.GAP, Scale(), perf_counter())
            self._shared.recorder.add(name, self._round(number), 0, [gap])

    def _lose(self, fault: LinkFault, turn: Turn) -> None:
        """One gap stands for the whole outage."""
        self._pace.leave()
        self.station.close()
        if self.lost_since is None:
            self.lost_since = perf_counter()
            self._gaps(turn.rounds)
        self._report(fault)

    def _report(self, fault: LinkFault) -> None:
        self._fault = fault
        if fault.cause not in self._causes:
            kind = "retry" if self._causes else "lost"
            self._causes.add(fault.cause)
            name = self.station.name
            message = _("{instrument}: {problem} Trying again.", instrument=name, problem=fault)
            self._shared.recorder.note(kind, message, subject=name, cause=fault.cause)

    def _recovered(self, since: float) -> None:
        away = write_number(perf_counter() - since, 3, "s")
        message = _("{instrument} is back after {time}.", instrument=self.station.name, time=away)
        self._shared.recorder.note("back", message, subject=self.station.name)
        self.lost_since, self._retries = None, 0
        self._causes.clear()

    def _driver(self) -> Driver | None:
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
