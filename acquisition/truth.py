"""The true values behind a simulated bench's results."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ..analysis.formula.numeric import evaluate
from ..analysis.formula.parser import canonical_name, parse_formula
from ..analysis.formula.tree import CONSTANTS
from ..analysis.typed import parse_quantity
from ..config.bench import Bench, Measured
from ..simulators.circuits import measure
from ..vocabulary.errors import quote, suggest
from ..vocabulary.language import _
from ..vocabulary.units import Unit
from .formulas import check_bench
from .hookup import Hookup


def truth_of(bench: Bench, circuit_seed: int) -> dict[str, float]:
    """By result, in its unit: what perfect instruments give at the start, or what `truth` says.

    A sweep's quantities change from point to point, so it has only those of `truth`.
    """
    hookup, units = Hookup(bench, circuit_seed), check_bench(bench)
    found = {} if bench.sweep else _at_the_start(bench, hookup, units)
    found |= stated_truth(bench, hookup.hidden)
    return {
        name: (value - unit.offset) / unit.scale
        for name, value in found.items()
        if (unit := units.get(name, Unit())) and math.isfinite(value)
    }


def stated_truth(bench: Bench, hidden: Mapping[str, float]) -> dict[str, float]:
    """In SI units."""
    table, found = bench.file.section("simulation").section("truth"), {}
    for name in table.data:
        with table.at(name):
            formula = parse_formula(str(table.data[name]))
        for used in formula.names:
            if used not in hidden and used not in CONSTANTS:
                problem = _("{text} is unknown here.", text=quote(used))
                raise table.error(name, f"{problem} {suggest(used, hidden)}")
        found[name] = float(evaluate(formula.root, hidden))
    return found


def _at_the_start(bench: Bench, hookup: Hookup, units: Mapping[str, Unit]) -> dict[str, float]:
    """In SI units. A result corrected for loading is not about its terminals, so it is left out."""
    values = {name: _at_terminals(bench, hookup, q) for name, q in bench.measured.items()}
    values |= {name: parse_quantity(q.value).estimate.value for name, q in bench.typed.items()}
    tables = bench.file.sections("quantities")
    known = {
        canonical_name(name): value * units[name].scale + units[name].offset
        for name, value in values.items()
        if "loading" not in tables[name].section("correction")
    }
    names = {canonical_name(name): name for name in units}
    waiting = {
        canonical_name(name): parse_formula(q.formula)
        for name, q in bench.derived.items()
        if "correction" not in q.section
    }
    while ready := [n for n, f in waiting.items() if names.keys() & f.names <= known.keys()]:
        known |= {name: float(evaluate(waiting.pop(name).root, known)) for name in ready}
    return {name: known[short] for short, name in names.items() if short in known}


def _at_terminals(bench: Bench, hookup: Hookup, quantity: Measured) -> float:
    instrument, setup = bench.instruments[quantity.instrument], quantity.setup
    signal = hookup.signal(instrument, bench.read_on(instrument.name))
    if hookup.model(instrument).kind != "oscilloscope":
        return signal.value(setup.function, 0.0)
    wave = signal.wave(setup.channel, 0.0)
    if setup.function in ("phase", "delay"):
        lead = (wave.phase - signal.wave(setup.second_channel, 0.0).phase + 180) % 360 - 180
        return lead if setup.function == "phase" else lead / 360 / (wave.frequency or math.nan)
    if setup.coupling == "ac":
        wave = replace(wave, offset=0.0)
    return measure(wave, setup.function) or 0.0
