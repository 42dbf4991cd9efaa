"""The thread that owns one instrument: it reads on schedule, and comes back from any fault."""

import math
from time import perf_counter

from ..drivers.driver import Driver, LinkFault
from ..drivers.plain.manual import Person
from ..vocabulary.language import _
from ..vocabulary.reading import Reading, Scale, Status
from .contact import Contact, Shared
from .pacing import Pace, Turn
from .questions import Unanswered
from .station import Station

MAX_BATCH = 1000


class Poller(Contact):
    def __init__(
        self, station: Station, pace: Pace, shared: Shared, delivered: dict[str, int], alone: bool
    ) -> None:
        """`alone` allows batches."""
        super().__init__(station, shared, delivered)
        self._pace, self._alone = pace, alone
        self._told_late = False
        self._batched = 0  # rounds that batches have taken beyond their turns
        self._places: dict[str, tuple[int, int]] = {}  # the round and part of each reading awaited

    def run(self) -> None:
        try:
            if self.station.absence:
                self._lose(self.station.absence)
            while (names := self._unfinished()) and (driver := self.driver()):
                self._wait_for_the_disk()
                if not (turn := self._pace.next(names)):
                    break
                try:
                    self._take(driver, turn)
                except LinkFault as fault:
                    self._salvage(fault)
                    self._lose(fault)
        except Unanswered:
            pass
        finally:
            self._pace.leave()
            self.station.close()

    def _unfinished(self) -> list[str]:
        count = self._shared.schedule.count or math.inf
        return [name for name, done in self.delivered.items() if done < count]

    def _wait_for_the_disk(self) -> None:
        recorder, told = self._shared.recorder, False
        while recorder.full and not self._shared.stop.wait(0.05):
            if recorder.trouble and not told:
                told, name = True, self.station.name
                message = _(
                    "{instrument} is no longer read: too many readings wait for the database.",
                    instrument=name,
                )
                recorder.note("paused", message, subject=name, cause="storage")
                self._gaps()

    def _take(self, driver: Driver, turn: Turn) -> None:
        shared, station, size = self._shared, self.station, self._shared.schedule.group
        for index in range(size or 1):
            unfinished = self._unfinished()
            self._places = {
                name: (
                    shared.first_round + self._batched + number * (size or 1) + index,
                    shared.first_part + number if size else 0,
                )
                for name, number in turn.rounds.items()
                if name in unfinished
            }
            if not self._places or (index and shared.stop.is_set()):
                break
            if station.simulator:
                station.simulator.cue(turn.elapsed)
            self._read(driver, list(self._places))
        self.recovered()
        if turn.skipped and not self._told_late:
            self._told_late = True
            message = _(
                "{instrument} missed a round: it is slower than the schedule, or the computer "
                "paused. Such rounds are skipped.",
                instrument=station.name,
            )
            shared.recorder.note("late", message, subject=station.name)

    def _read(self, driver: Driver, names: list[str]) -> None:
        setups = [self.station.setups[name] for name in names]
        self._shared.recorder.catch_up(names[0])
        if self._alone:
            left = (self._shared.schedule.count or math.inf) - self.delivered[names[0]]
            limit = int(min(left, setups[0].burst or MAX_BATCH))
            self._keep(names[0], driver.read_many(setups[0], limit))
        elif isinstance(driver, Person):  # each answer is stored before the next question
            for name, setup in zip(names, setups, strict=True):
                self._keep(name, driver.read([setup]))
        else:
            for name, reading in zip(names, driver.read(setups), strict=True):
                self._keep(name, [reading])

    def _keep(self, name: str, readings: list[Reading]) -> None:
        self._shared.recorder.add(name, *self._places[name], readings)
        self.delivered[name] += len(readings)
        self._batched += len(readings) - 1

    def _salvage(self, fault: LinkFault) -> None:
        """What the instrument delivered before the fault."""
        if any(reading.status is Status.OK for _setup, reading in fault.salvaged):
            self.recovered()
        if self._alone and fault.salvaged:
            self._keep(next(iter(self._places)), [reading for _setup, reading in fault.salvaged])
            return
        waiting = list(self._places)
        for setup, reading in fault.salvaged:
            name = next(name for name in waiting if self.station.setups[name] == setup)
            waiting.remove(name)
            self._keep(name, [reading])

    def _gaps(self) -> None:
        shared = self._shared
        last = max(self._places.values(), default=(shared.first_round, shared.first_part - 1))
        for name in self._unfinished():
            gap = Reading(None, Status.GAP, Scale(), perf_counter())
            self._shared.recorder.add(name, *self._places.get(name, last), [gap])

    def _lose(self, fault: LinkFault) -> None:
        """One gap stands for the whole outage."""
        self._pace.leave()
        if self.lost_since is None and self._places:
            self._gaps()
        self.lose(fault)
