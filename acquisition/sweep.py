"""The thread that runs a sweep: set, settle, read, confirm, and only then file the readings."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import copy_context
from time import perf_counter

from ..drivers.driver import LinkFault
from ..drivers.plain.manual import Person
from ..vocabulary.errors import InstrumentError
from ..vocabulary.language import _
from ..vocabulary.reading import Reading, Status
from .contact import Contact, Shared
from .questions import Unanswered
from .station import Station
from .store.readings import Series
from .store.runs import Run
from .sweep_meter import Meter
from .sweep_source import Hand, Output, Setting

MOST_SETBACKS = 5  # of the source, with no reading between them; each one cycles its output
WATCH_SECONDS = 1.0  # between two looks at the source while it settles
_NOT_COUNTED = (Status.GAP, Status.UNCONFIRMED)


class _Ended(Exception):
    """The run was stopped, or an instrument was given up."""


class Sweeper:
    def __init__(
        self, run: Run, stations: list[Station], output: Output, shared: Shared, start: float
    ) -> None:
        self.point = max(shared.first_part - 1, 1)  # the one under way
        self.finished = False
        self._sweep, self._output, self._shared, self._start = output.sweep, output, shared, start
        self._source = Contact(output.station, shared, {})
        self._meters = [Meter(one, shared) for one in stations if one is not output.station]
        self.contacts: list[Contact] = [self._source, *self._meters]
        self._round = shared.first_round
        self._setbacks = self._limited = 0
        names = [name for meter in self._meters for name in meter.delivered]
        self._counts = Counter({name: _count(Series(run, name), self.point) for name in names})

    def run(self) -> None:
        try:
            with suppress(_Ended, Unanswered), ThreadPoolExecutor(len(self._meters)) as self._pool:
                try:
                    self._all_points()
                finally:
                    self._switch_off()
        finally:
            for contact in self.contacts:
                contact.station.close()

    def _all_points(self) -> None:
        for contact in self.contacts:
            if contact.station.absence:
                contact.lose(contact.station.absence)
        self._wait_until(self._start)
        for point in range(self.point, len(self._sweep.values) + 1):
            self.point = point
            while self._wanted():
                try:
                    self._take_point()
                except LinkFault as fault:
                    self._set_back(fault)
                except InstrumentError as error:
                    self._shared.recorder.note("aborted", str(error), subject=self._sweep.source)
                    raise
            self._counts.clear()
        self.finished = True

    def _take_point(self) -> None:
        self._reach(self._meters)
        if not isinstance(self._output, Hand):
            self._reach([self._source])
        if simulator := self._output.station.simulator:
            simulator.cue(self._shared.clock.elapsed())
        setting = self._output.go_to(self.point)
        status = self._settle()
        self._source.recovered()
        while wanted := self._wanted():
            self._reach(self._meters)
            status = self._take_round(wanted, setting, status)
            self._setbacks = 0

    def _settle(self) -> Status:
        clock = self._shared.clock
        end = clock.elapsed() + self._sweep.settle
        while True:
            due = min(end, clock.elapsed() + WATCH_SECONDS * clock.speed)
            self._wait_until(due)
            status = self._output.confirm()
            if due == end:
                break
        for meter in self._meters:
            meter.unsettle()
        return status

    def _take_round(
        self, wanted: dict[Meter, list[str]], setting: Setting, before: Status
    ) -> Status:
        """The source is confirmed on both sides of every reading."""
        taken: dict[str, Reading] = {}
        status, began = Status.UNCONFIRMED, perf_counter()
        try:
            with suppress(Unanswered):  # the run is ending, and keeps what was typed
                self._read(wanted, self._sweep.settings(setting.value).get("frequency"), taken)
            after = self._output.confirm()
            status = after if before is Status.OK else before
        finally:
            self._file(taken, Reading(setting.value, status, setting.scale, began))
        return after

    def _read(
        self, wanted: dict[Meter, list[str]], hertz: float | None, taken: dict[str, Reading]
    ) -> None:
        people = [meter for meter in wanted if isinstance(meter.station.driver, Person)]
        under_way = [
            self._pool.submit(copy_context().run, meter.read, names, hertz, taken)
            for meter, names in wanted.items()
            if meter not in people
        ]
        try:
            for meter in people:
                meter.read(wanted[meter], hertz, taken)
        finally:
            wait(under_way)
        for one in under_way:
            one.result()

    def _file(self, taken: dict[str, Reading], setting: Reading) -> None:
        if not taken:
            return
        recorder, sweep = self._shared.recorder, self._sweep
        recorder.add(sweep.name, self._round, self.point, [setting])
        for name, reading in taken.items():
            doubted = setting.status is Status.UNCONFIRMED and reading.status is not Status.GAP
            filed = reading._replace(status=Status.UNCONFIRMED) if doubted else reading
            recorder.add(name, self._round, self.point, [filed])
            self._counts[name] += filed.status not in _NOT_COUNTED
        self._round += 1
        if setting.status is Status.LIMITED and self._limited != self.point:
            self._limited = self.point
            message = _(
                "Point {number}: {instrument} is at its limit, so {name} is not at its set value.",
                number=self.point,
                instrument=sweep.source,
                name=sweep.name,
            )
            recorder.note("limited", message, subject=sweep.source)

    def _wanted(self) -> dict[Meter, list[str]]:
        lacking = {
            meter: [name for name in meter.delivered if self._counts[name] < self._sweep.count]
            for meter in self._meters
        }
        return {meter: names for meter, names in lacking.items() if names}

    def _reach(self, contacts: Sequence[Contact]) -> None:
        shared = self._shared
        while shared.recorder.full and not shared.stop.wait(0.05):
            pass
        if shared.stop.is_set() or not all(contact.driver() for contact in contacts):
            raise _Ended

    def _wait_until(self, elapsed: float) -> None:
        if not self._shared.clock.wait_until(elapsed, self._shared.stop):
            raise _Ended

    def _set_back(self, fault: LinkFault) -> None:
        self._source.lose(fault)
        self._setbacks += 1
        if self._setbacks >= MOST_SETBACKS:
            message = _(
                "{instrument} cannot be held at point {number}, so the sweep ends here. {problem}",
                instrument=self._sweep.source,
                number=self.point,
                problem=fault,
            )
            self._shared.recorder.note("aborted", message, subject=self._sweep.source)
            raise InstrumentError(message)

    def _switch_off(self) -> None:
        try:
            self._output.switch_off()
        except InstrumentError as error:
            self._shared.recorder.note("still-on", str(error), subject=self._sweep.source)
            raise


def _count(series: Series, point: int) -> int:
    """What a run that goes on already has at its last point."""
    after, until = series.span_of(point)
    flagged = series.flagged(after, until)
    return until - after - sum(flagged[status] for status in _NOT_COUNTED)
