"""A run in progress, from the first connection to its outcome."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from contextvars import copy_context
from uuid import uuid4

from ..config.bench import Bench
from ..vocabulary.errors import StoreError
from ..vocabulary.language import _
from ..vocabulary.reading import Reading, Scale, Status
from ..vocabulary.writing import write_number
from .awake import keep_awake
from .clock import Clock
from .contact import Contact, Shared
from .opening import Options, open_stations, simulation_seed
from .pacing import Grid, Pace, Rounds
from .poller import Poller
from .questions import Questions
from .rescue import rescue
from .resuming import claim_unfinished
from .station import Station
from .store.database import Database
from .store.lock import RunLock
from .store.readings import series_of
from .store.recorder import Recorder
from .store.runs import Run, create_run, end_run, reopen_run
from .sweep import Sweeper
from .sweep_source import Output
from .target import Targets

LAST_WRITE_SECONDS = 5.0  # once told to stop, how long a failing database is still awaited


class Session:
    """Starts at once. Call `wait` until it is true, or `stop`; then `close`, in every case."""

    def __init__(self, bench: Bench, database: Database, options: Options) -> None:
        self._targets = Targets(bench)  # also checks the bench's formulas
        self.bench = bench
        self.pollers: list[Contact] = []
        self.sweeper: Sweeper | None = None
        self._stop = threading.Event()
        self.questions = Questions(self._stop)
        self._asked_to_stop = False
        self._crash: BaseException | None = None
        with ExitStack() as held:
            seed, earlier = simulation_seed(bench, options), None
            if options.resume:
                earlier = claim_unfinished(database, bench, options.source, seed is not None, held)
            seed = earlier.seed if earlier else seed
            stations, output = open_stations(bench, options, seed, earlier, held, self.questions)
            latest = [row for one in series_of(earlier) if (row := one.latest())] if earlier else []
            self.clock = Clock(options.speed, max((row.time + 1 for row in latest), default=0))
            if earlier:
                self.run = reopen_run(earlier, bench)
            else:
                self.run = self._create(database, stations, seed, options.source, held)
            self.earlier = dict.fromkeys(self.run.series, 0) | {
                r.quantity: r.number for r in latest
            }
            self.recorder = Recorder(self.run, self.clock.stamp)
            last_round = max((row.round for row in latest), default=-1)
            last_part = max((row.part for row in latest), default=0)
            if earlier:
                self._mark_the_break(earlier, last_round, last_part)
            if bench.schedule.keep_awake:
                held.enter_context(keep_awake())
            self._threads = self._start(stations, output, last_round, last_part)
            self._resources = held.pop_all()

    def wait(self, timeout: float) -> bool:
        """Whether every instrument has finished."""
        finished = self._join(timeout)
        if jump := self.clock.follow():
            message = _(
                "The computer's clock jumped by {jump}, or the computer slept. The readings "
                "keep their order.",
                jump=write_number(jump, 4, "s"),
            )
            self.recorder.note("clock", message)
        with suppress(StoreError):  # the recorder reports it, and holds the readings
            going = self._targets and not self._stop.is_set()
            if going and self._targets.settled(self.run, self.recorder):
                self._stop.set()
        return finished

    def stop(self) -> None:
        """From any thread."""
        self._asked_to_stop = True
        self._stop.set()

    def close(self, last_look: Callable[[], None] | None = None) -> None:
        """Wait for the readings under way, commit them, and record the outcome."""
        with self._resources:
            if not self._join(0):
                self.stop()
            stopped = self._asked_to_stop
            try:
                while not self._join(0.1):
                    pass
                if self._await_the_disk() and last_look:
                    try:
                        last_look()
                    finally:
                        self._await_the_disk()
            finally:
                if unwritten := self.recorder.close():
                    raise rescue(self.run, unwritten, self.recorder.trouble)
            failed = self._crash or any(poller.gave_up for poller in self.pollers)
            if self.sweeper:
                stopped = not self.sweeper.finished
            outcome = "failed" if failed else "stopped" if stopped else "complete"
            end_run(self.run, outcome, self.clock.now())
        if self._crash:
            raise self._crash

    def _create(
        self,
        database: Database,
        stations: list[Station],
        seed: int | None,
        source: str,
        held: ExitStack,
    ) -> Run:
        lock = RunLock(database, uid := uuid4().hex)
        lock.take()
        held.callback(lock.release)
        return create_run(
            database,
            self.bench,
            {station.name: station.found for station in stations if station.found},
            uid=uid,
            started=self.clock.now(),
            seed=seed,
            source=source,
            adapters={station.name: station.adapter for station in stations},
        )

    def _mark_the_break(self, earlier: Run, last_round: int, last_part: int) -> None:
        self.recorder.note("resumed", _("Run {run} goes on.", run=earlier.id), cause=earlier.state)
        gap = Reading(None, Status.GAP, Scale(), time.perf_counter())
        for name in earlier.series:
            self.recorder.add(name, max(last_round, 0), last_part, [gap])

    def _join(self, timeout: float) -> bool:
        deadline = time.perf_counter() + timeout
        for thread in self._threads:
            thread.join(max(0.0, deadline - time.perf_counter()))
        return not any(thread.is_alive() for thread in self._threads)

    def _await_the_disk(self) -> bool:
        deadline = time.perf_counter() + (self.bench.schedule.give_up or math.inf)
        while not self.recorder.flush(0.1):
            if self._asked_to_stop and self.recorder.trouble:
                deadline = min(deadline, time.perf_counter() + LAST_WRITE_SECONDS)
            if self.recorder.trouble and time.perf_counter() > deadline:
                return False
        return True

    def _start(
        self, stations: list[Station], output: Output | None, last_round: int, last_part: int
    ) -> list[threading.Thread]:
        schedule, clock = self.bench.schedule, self.clock
        delivered = {
            one.name: (rows := self.earlier[one.name]) - one.flagged(0, rows)[Status.GAP]
            for one in series_of(self.run)
        }
        start = clock.elapsed() + schedule.warmup
        # A duration counts from the run's own start, whatever happened since.
        spent = (clock.now() - self.run.started) / 1e6 if any(self.earlier.values()) else 0.0
        span = (start, start + (schedule.duration or math.inf) - spent)
        if schedule.warmup:
            wait = write_number(schedule.warmup, 4, "s")
            self.recorder.note("warmup", _("Warming up: first reading in {time}.", time=wait))
        shared = Shared(
            schedule, clock, self.recorder, self._stop, span[1], last_round + 1, last_part + 1
        )
        if output:
            self.sweeper = Sweeper(self.run, stations, output, shared, start)
            self.pollers = self.sweeper.contacts
            return [self._spawn(self.sweeper.run, "sweep")]
        rounds, pollers = Rounds(clock, self._stop, span), []
        for station in stations:
            # Beside a quantity that has a period, one that has none cannot run free.
            shortest = min((q.every for q in station.quantities if q.every), default=None)
            periods = {q.name: q.every or shortest for q in station.quantities} if shortest else {}
            pace: Pace = Grid(periods, clock, self._stop, span) if periods else rounds.seat()
            alone = not periods and len(self.bench.measured) == 1 and station.batches
            counts = {name: delivered[name] for name in station.setups}
            pollers.append(Poller(station, pace, shared, counts, alone))
        self.pollers += pollers
        return [self._spawn(poller.run, poller.station.name) for poller in pollers]

    def _spawn(self, work: Callable[[], None], name: str) -> threading.Thread:
        def guarded() -> None:
            try:
                work()
            except BaseException as error:
                self._crash = error
                self._stop.set()

        thread = threading.Thread(
            target=copy_context().run, args=(guarded,), name=name, daemon=True
        )
        thread.start()
        return thread
