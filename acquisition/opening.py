"""Bringing up a bench's instruments, or their simulators."""

import secrets
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from contextvars import copy_context
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..config.bench import Bench
from ..config.swept_bench import by_hand
from ..drivers.driver import LinkFault
from ..vocabulary.errors import InputError, InstrumentError
from ..vocabulary.language import _
from .questions import Questions
from .station import Station
from .store.runs import Identified, Run
from .sweep_source import Hand, Output, Remote

if TYPE_CHECKING:
    from .simulation import Laboratory

MAX_SEED = 2**63 - 1


@dataclass(frozen=True)
class Options:
    simulate: bool = False  # every instrument, whatever its address
    seed: int | None = None
    speed: float = 1.0
    source: str = ""  # tells one bench file from another
    resume: bool = False
    circuit_seed: int | None = None  # of the hidden circuit; by default, the seed
    noise_seed: int | None = None  # the same hidden errors, with other noise


def simulation_seed(bench: Bench, options: Options) -> int | None:
    """None unless something is simulated."""
    simulated = [options.simulate or i.address.kind == "sim" for i in bench.instruments.values()]
    if options.speed != 1 and not all(simulated):
        raise InputError(_("Only simulated time can run at another speed. Add --simulate."))
    if not 0.01 <= options.speed <= 10_000:
        raise InputError(_("The speed must be from 0.01 to 10 000."))
    if options.seed is not None and not 0 <= options.seed <= MAX_SEED:
        raise InputError(_("The seed must be a whole number from 0 to {most}.", most=MAX_SEED))
    if any(simulated):
        return secrets.randbelow(10**9) if options.seed is None else options.seed
    if not options.source and any(one.faults for one in bench.instruments.values()):
        raise InputError(_("Only a simulator takes a fault. Use an address such as sim:34461a."))
    return None


def open_stations(
    bench: Bench,
    options: Options,
    seed: int | None,
    earlier: Run | None,
    held: ExitStack,
    questions: Questions,
) -> tuple[list[Station], Output | None]:
    """A run that goes on waits for an absent instrument; a new one needs them all."""
    laboratory = None if seed is None else _laboratory(bench, options, seed, earlier)
    stations, wired = [], []
    output: Output | None = None
    for name, instrument in bench.instruments.items():
        quantities, simulator = bench.read_on(name), None
        sweep = bench.sweep if bench.sweep and bench.sweep.source == name else None
        unwired = sweep and by_hand(instrument)
        simulated = options.simulate or instrument.address.kind == "sim"
        if laboratory and simulated and not unwired:
            simulator = held.enter_context(laboratory.simulate(instrument, quantities))
        station = Station(instrument, quantities, simulator, questions)
        if earlier:
            station.found = earlier.instruments[name]
            if earlier.bench.instruments[name].address.target == instrument.address.target:
                station.adapter = earlier.adapters[name]
        held.callback(station.close)
        stations.append(station)
        if sweep and unwired and instrument.model:
            station.found = Identified("", instrument.model)
            drive = laboratory.drive if laboratory else None
            output = Hand(station, sweep, None if simulated else questions, drive)
            continue
        if sweep:
            output = held.enter_context(Remote(station, sweep))
        wired.append(station)
    _connect(wired, patient=earlier is not None)
    if output:
        output.begin()
    return stations, output


def _laboratory(bench: Bench, options: Options, seed: int, earlier: Run | None) -> "Laboratory":
    from .simulation import Laboratory

    if earlier:  # or it would repeat the readings that it already has
        breaks = len(earlier.events(kind="resumed")) + 1
        options = replace(options, noise_seed=(options.noise_seed or 0) + breaks * 10**9)
    return Laboratory(bench, options, seed)


def _connect(stations: list[Station], patient: bool) -> None:
    # All at once, so that one message names every instrument that fails.
    with ThreadPoolExecutor(len(stations)) as pool:
        tries = [pool.submit(copy_context().run, station.open) for station in stations]
    faults = {}
    for station, attempt in zip(stations, tries, strict=True):
        try:
            attempt.result()
        except LinkFault as fault:
            station.absence = fault
            if not patient or fault.cause == "identity":
                faults[station.name] = fault
    if faults and len(stations) == 1:
        raise faults.popitem()[1]
    if faults:
        lines = (_("{where}: {problem}", where=name, problem=e) for name, e in faults.items())
        raise InstrumentError("\n".join(lines))
