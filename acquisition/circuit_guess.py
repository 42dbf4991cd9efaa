"""A plausible circuit for a swept bench that describes none."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

from ..analysis.typed import parse_quantity
from ..config.bench import Bench
from ..config.sweep import GENERATOR, SUPPLY, Sweep
from ..simulators.circuits import Circuit, Feed, Filter, Proportional, Resistor
from ..simulators.signals import default_value
from ..vocabulary.errors import InputError
from ..vocabulary.units import parse_unit

USUAL_OHMS = 470.0
_HEADROOM = 0.8  # the share of a limit or of a range that the sweep reaches


def guess_circuit(bench: Bench, sweep: Sweep, feed: Feed, setting: Callable[[], float]) -> Circuit:
    """A resistor on a supply, an RC filter on a generator; else readings in proportion."""
    largest = max(map(abs, sweep.values)) or 1.0
    read = [q for name in bench.instruments for q in bench.read_on(name)]
    if sweep.setting in SUPPLY and any(q.unit in ("V", "A") for q in read):
        return Resistor(feed, _expected(bench, "Ω") or _resistance(bench, sweep, largest))
    if sweep.setting in GENERATOR and any(q.unit in ("V", "A", "Hz", "s", "°") for q in read):
        hertz = sweep.values if sweep.setting == "frequency" else [sweep.fixed.get("frequency", 0)]
        ends = [f for f in hertz if f > 0] or [default_value("freq")]
        tau = _expected(bench, "s")
        cutoff = _expected(bench, "Hz") or math.sqrt(min(ends) * max(ends))
        ohms = _expected(bench, "Ω") or 1000.0
        farads = (tau or 1 / (2 * math.pi * cutoff)) / ohms
        return Filter(feed, ohms, farads, _is_high_pass(bench))
    tops = {
        q.setup.function: _HEADROOM * q.setup.range
        if q.setup.range
        else default_value(q.setup.function) or 1.0
        for q in read
    }
    return Proportional(lambda: setting() / largest, tops)


def _resistance(bench: Bench, sweep: Sweep, largest: float) -> float:
    """One that keeps the supply in the mode that is swept, and the meters within range."""
    volts = sweep.setting == "voltage"
    other, function = ("current", "dci") if volts else ("voltage", "dcv")
    ranges = [q.setup.range for q in bench.measured.values() if q.setup.function == function]
    most = _HEADROOM * min(filter(None, (sweep.fixed.get(other), *ranges)), default=math.inf)
    return max(USUAL_OHMS, largest / most) if volts else min(USUAL_OHMS, most / largest)


def _expected(bench: Bench, symbol: str) -> float | None:
    """The first reference of that kind."""
    unit = parse_unit(symbol)
    for text, own in _references(bench):
        with suppress(InputError):  # of another kind; a wrong one is reported where it is used
            typed = parse_quantity(text, unit=parse_unit(own))
            if 1e-15 < (value := typed.unit.convert(typed.estimate.value, unit)) < 1e15:
                return value
    return None


def _references(bench: Bench) -> Iterator[tuple[str, str]]:
    if bench.fit:
        yield from ((text, "") for text in bench.fit.reference.values())
    for quantity in bench.derived.values():
        if "reference" in quantity.section:
            yield str(quantity.section.data["reference"]), quantity.unit


def _is_high_pass(bench: Bench) -> bool:
    letters = "".join(filter(str.isalpha, bench.fit.equation.lower())) if bench.fit else ""
    return letters.endswith(("highpass", "passehaut"))
