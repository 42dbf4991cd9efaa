"""A run in progress, from the first connection to its outcome."""

import math
import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from contextvars import copy_context
from dataclasses import dataclass
from uuid import uuid4

from ..config.bench import Bench
from ..vocabulary.errors import InputError, InstrumentError, MesurageError
from ..vocabulary.language import _
from ..vocabulary.writing import write_number
from .clock import Clock
from .formulas import check_bench
from .pacing import Grid, Pace, Rounds
from .poller import Poller, Shared
from .rescue import rescue
from .station import Station
from .store.database import Database
from .store.lock import RunLock
from .store.recorder import Recorder
from .store.runs import Run, create_run, end_run

MAX_SEED = 2**63 - 1
LAST_WRITE_SECONDS = 5.0  # once told to stop, how long a failing database is still awaited


@dataclass(frozen=True)
class Options:
    simulate: bool = False  # every instrument, whatever its address
    seed: int | None = None
    speed: float = 1.0
    source: str = ""  # tells one bench file from another


class Session:
    """Starts at once. Call `wait` until it is true, or `stop`; then `close`, in every case."""

    run: Run

    def __init__(self, bench: Bench, database: Database, options: Options) -> None:
        check_bench(bench)
        self.bench = bench
        self.pollers: list[Poller] = []
        self._stop = threading.Event()
        self._crash: BaseException | None = None
        with ExitStack() as stack:
            seed = _seed(bench, options)
            stations = [_station(bench, name, options, seed, stack) for name in bench.instruments]
            _open_all(stations)
            self.clock = Clock(options.speed)
            lock = RunLock(database, uid := uuid4().hex)
            lock.take()
            stack.callback(lock.release)
            found = {station.name: station.found for station in stations if station.found}
            self.run = create_run(
                database,
                bench,
                found,
                uid=uid,
                started=self.clock.now(),
                seed=seed,
                source=options.source,
            )
            self.recorder = Recorder(self.run, self.clock.stamp)
            self._threads = self._start(stations)
            self._resources = stack.pop_all()

    def wait(self, timeout: float) -> bool:
        """Whether every instrument has finished."""
        deadline = time.perf_counter() + timeout
        for thread in self._threads:
            thread.join(max(0.0, deadline - time.perf_counter()))
        if jump := self.clock.follow():
            message = _(
                "The computer's clock jumped by {jump}, or the computer slept. The readings "
                "keep their order.",
                jump=write_number(jump, 4, "s"),
            )
            self.recorder.note("clock", message)
        return not any(thread.is_alive() for thread in self._threads)

    def stop(self) -> None:
        """Safe in a signal handler and from any thread."""
        self._stop.set()

    def close(self) -> None:
        """Wait for the readings under way, commit them, and record the outcome."""
        with self._resources:
            if not self.wait(0):
                self.stop()
            stopped = self._stop.is_set()
            try:
                while not self.wait(0.1):
                    pass
                self._await_the_disk()
            finally:
                unwritten = self.recorder.close()
                if unwritten:
                    raise rescue(self.run, unwritten, self.recorder.trouble)
            failed = self._crash or any(poller.gave_up for poller in self.pollers)
            outcome = "failed" if failed else "stopped" if stopped else "complete"
            end_run(self.run, outcome, self.clock.now())
        if self._crash:
            raise self._crash

    def _await_the_disk(self) -> None:
        deadline = time.perf_counter() + (self.bench.schedule.give_up or math.inf)
        while not self.recorder.flush(0.1) and time.perf_counter() < deadline:
            if self._stop.is_set() and self.recorder.trouble:
                deadline = min(deadline, time.perf_counter() + LAST_WRITE_SECONDS)

    def _start(self, stations: list[Station]) -> list[threading.Thread]:
        bench, clock, start = self.bench, self.clock, self.clock.elapsed()
        span = (start, start + (bench.schedule.duration or math.inf))
        shared = Shared(bench.schedule, clock, self.recorder, self._stop, span[1], 0)
        rounds = Rounds(clock, self._stop, span)
        for station in stations:
            # Beside a quantity that has a period, one that has none cannot run free.
            shortest = min((q.every for q in station.quantities if q.every), default=None)
            periods = {q.name: q.every or shortest for q in station.quantities} if shortest else {}
            pace: Pace = Grid(periods, clock, self._stop, span) if periods else rounds.seat()
            alone = not periods and len(bench.measured) == 1
            self.pollers.append(
                Poller(station, pace, shared, dict.fromkeys(station.setups, 0), alone)
            )
        return [self._spawn(poller.run, poller.station.name) for poller in self.pollers]

    def _spawn(self, work: Callable[[], None], name: str) -> threading.Thread:
        def guarded() -> None:
            try:
                work()
            except BaseException as error:
                self._crash = error
                self.stop()

        thread = threading.Thread(
            target=copy_context().run, args=(guarded,), name=name, daemon=True
        )
        thread.start()
        return thread


def _seed(bench: Bench, options: Options) -> int | None:
    """None unless something is simulated."""
    simulated = [options.simulate or i.address.kind == "sim" for i in bench.instruments.values()]
    if options.speed != 1 and not all(simulated):
        raise InputError(_("Only simulated time can run at another speed. Add --simulate."))
    if not 0.01 <= options.speed <= 10_000:
        raise InputError(_("The speed must be from 0.01 to 10 000."))
    if options.seed is not None and not 0 <= options.seed <= MAX_SEED:
        raise InputError(_("The seed must be a whole number from 0 to {most}.", most=MAX_SEED))
    if not any(simulated):
        return None
    return secrets.randbelow(10**9) if options.seed is None else options.seed


def _station(
    bench: Bench, name: str, options: Options, seed: int | None, stack: ExitStack
) -> Station:
    instrument, quantities, simulator = bench.instruments[name], bench.read_on(name), None
    if seed is not None and (options.simulate or instrument.address.kind == "sim"):
        from .simulation import simulate

        simulator = stack.enter_context(simulate(instrument, quantities, seed, options.speed))
    station = Station(instrument, quantities, simulator)
    stack.callback(station.close)
    return station


def _open_all(stations: list[Station]) -> None:
    """All at once, so that one message names every instrument that fails."""
    with ThreadPoolExecutor(len(stations)) as pool:
        tries = [pool.submit(copy_context().run, station.open) for station in stations]
    errors = {
        s.name: error for s, t in zip(stations, tries, strict=True) if (error := t.exception())
    }
    for error in errors.values():
        if (
            len(stations) == 1
            or isinstance(error, InputError)
            or not isinstance(error, MesurageError)
        ):
            raise error
    if errors:
        lines = (_("{where}: {problem}", where=name, problem=e) for name, e in errors.items())
        raise InstrumentError("\n".join(lines))
