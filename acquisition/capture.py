"""A run that keeps an oscilloscope's waveforms, with the peak-to-peak value of each."""

import threading
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import Any
from uuid import uuid4

from ..config.bench import Bench
from ..config.bench_file import INSTRUMENT_KEYS, read_bench
from ..config.section import Section
from ..drivers.driver import LinkFault
from ..drivers.scopes.scope import Scope
from ..vocabulary.errors import InputError, InstrumentError
from ..vocabulary.language import _
from .clock import Clock
from .opening import Options, open_stations, simulation_seed
from .questions import Questions
from .rescue import rescue
from .session import LAST_WRITE_SECONDS
from .station import Station
from .store.database import Database
from .store.lock import RunLock
from .store.recorder import Recorder
from .store.runs import Run, create_run, end_run, find_run
from .store.waveforms import Acquisition, add_acquisition

MAX_ACQUISITIONS = 1000  # they are given back in memory, all together


def capture_bench(
    address: str, channels: Sequence[int], count: int, keys: Mapping[str, Any]
) -> Bench:
    """`keys` are an instrument's, or apply to every channel."""
    if not channels:
        raise InputError(_("Name at least one channel."))
    given = {key: value for key, value in keys.items() if value is not None}
    instrument = {key: given.pop(key) for key in INSTRUMENT_KEYS if key in given}
    quantities = {f"Upp{n}": {"function": "vpp", "channel": n, **given} for n in channels}
    data = {"instruments": {"scope": {"address": address, **instrument}}, "quantities": quantities}
    bench = read_bench(Section(data | {"schedule": {"count": count}}, ""))
    if (bench.schedule.count or 0) > MAX_ACQUISITIONS:
        raise InputError(
            _("A capture holds {most} records at most. Lower -n.", most=MAX_ACQUISITIONS)
        )
    return bench


def capture_run(bench: Bench, database: Database, options: Options) -> Run:
    """Each acquisition is on the disk before the next begins. An interrupt ends the run."""
    with ExitStack() as held:
        seed = simulation_seed(bench, options)
        questions = Questions(threading.Event())  # an oscilloscope asks none
        (station,), _output = open_stations(bench, options, seed, None, held, questions)
        if not isinstance(scope := station.driver, Scope) or not station.found:
            raise InputError(_("Only an oscilloscope has waveforms. Use: mesurage measure"))
        lock, clock = RunLock(database, uid := uuid4().hex), Clock()
        lock.take()
        held.callback(lock.release)
        found = {station.name: station.found}
        run = create_run(database, bench, found, uid=uid, started=clock.now(), seed=seed, source="")
        recorder, outcome = Recorder(run, clock.stamp), "failed"
        try:
            for turn in range(bench.schedule.count or 1):
                _take(scope, station, run, turn, recorder, clock)
            outcome = "complete"
        except KeyboardInterrupt:
            outcome = "stopped"
        except LinkFault as fault:
            if not turn:
                raise
            kept = _("The earlier records are kept: mesurage capture --run {run}", run=run.id)
            raise InstrumentError(f"{fault} {kept}") from fault
        finally:
            recorder.flush(LAST_WRITE_SECONDS)
            if unwritten := recorder.close():
                raise rescue(run, unwritten, recorder.trouble)
            end_run(run, outcome, clock.now())
    return find_run(database, run.id)


def _take(
    scope: Scope, station: Station, run: Run, turn: int, recorder: Recorder, clock: Clock
) -> None:
    readings, waveforms = scope.record(list(station.setups.values()))
    for name, reading in zip(station.setups, readings, strict=True):
        recorder.add(name, turn, 0, [reading])
    time = clock.stamp(readings[0].instant)
    add_acquisition(run, Acquisition(turn, time, scope.forced, waveforms))
