"""A bench's [simulation] table becomes a circuit, with its hidden values drawn."""

import math
from random import Random

from ..analysis.typed import parse_quantity
from ..config.bench import Bench
from ..config.section import Section
from ..simulators.circuits import Circuit, Feed, Filter, Reference, Resistor, Ultrasound
from ..simulators.signals import Wave, default_value
from ..vocabulary.language import _
from ..vocabulary.units import parse_unit

UNITS = {
    "resistance": "Ω",
    "ammeter_resistance": "Ω",
    "voltmeter_resistance": "Ω",
    "capacitance": "F",
    "speed": "m/s",
    "wavelengths": "",
    "voltage": "V",
    "drift": "V/s",
    "amplitude": "V",
    "frequency": "Hz",
}
_SOURCE = ("voltage", "amplitude", "frequency")  # where no sweep sets one
_SIGNED = ("voltage", "drift")
# The keys that each circuit needs, and those that it may have.
CIRCUITS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "resistor": (("resistance",), ("voltmeter", "voltmeter_resistance", "ammeter_resistance")),
    "low-pass": (("resistance", "capacitance"), ()),
    "high-pass": (("resistance", "capacitance"), ()),
    "ultrasound": (("speed", "frequency"), ("wavelengths",)),
    "reference": (("voltage",), ("drift",)),
}


def hidden_values(table: Section, seed: int, *, swept: bool) -> dict[str, float]:
    """In SI units. Each has its own stream, so that editing one key leaves the others alone."""
    table.require("circuit")
    kind = table.choice("circuit", CIRCUITS)
    needed, optional = CIRCUITS[kind]
    source = () if swept or kind == "reference" else _SOURCE
    needed = tuple(key for key in needed if not (swept and key == "frequency"))
    table.allow(*dict.fromkeys(("circuit", *needed, *optional, *source, "truth")))
    table.require(*needed)
    return {key: _draw(table, key, seed) for key in UNITS if key in table}


def _own_source(hidden: dict[str, float], kind: str) -> Feed:
    """What feeds a circuit that no sweep drives."""
    direct = kind == "resistor" and "amplitude" not in hidden
    wave = Wave(
        hidden.get("amplitude", 0.0 if direct else default_value("vpp")) / 2,
        hidden.get("frequency", 0.0 if direct else default_value("freq")),
        hidden.get("voltage", default_value("dcv") if direct else 0.0),
    )
    return lambda: wave


def build_circuit(bench: Bench, hidden: dict[str, float], feed: Feed | None) -> Circuit:
    table = bench.file.section("simulation")
    kind = table.choice("circuit", CIRCUITS)
    feed = feed or _own_source(hidden, kind)
    match kind:
        case "resistor":
            return Resistor(
                feed,
                hidden["resistance"],
                hidden.get("ammeter_resistance", 0.0),
                hidden.get("voltmeter_resistance", math.inf),
                table.choice("voltmeter", ("before", "after"), "after") == "after",
            )
        case "ultrasound":
            return Ultrasound(feed, hidden["speed"], hidden.get("wavelengths", 1.0), _ruler(bench))
        case "reference":
            return Reference(hidden["voltage"], hidden.get("drift", 0.0))
    return Filter(feed, hidden["resistance"], hidden["capacitance"], kind == "high-pass")


def _ruler(bench: Bench) -> float:
    for name in bench.instruments:
        for quantity in bench.read_on(name):
            if quantity.setup.function == "other":
                with quantity.section.at("unit"):
                    return parse_unit(quantity.unit).factor_to(parse_unit("m"))
    return 1.0


def _draw(table: Section, key: str, seed: int) -> float:
    """Evenly, with the standard uncertainty that was typed."""
    unit = parse_unit(UNITS[key])
    with table.at(key):
        typed = parse_quantity(str(table.data[key]), unit=unit)
        factor = typed.unit.factor_to(unit)
    centre, half = factor * typed.estimate.value, factor * typed.estimate.u * math.sqrt(3)
    perfect = key == "ammeter_resistance" and centre == half == 0
    if key not in _SIGNED and centre <= half and not perfect:
        raise table.error(key, _("{key} must be above zero.", key=key))
    if not (abs(centre) + half < 1e15 and (key in _SIGNED or perfect or centre - half > 1e-15)):
        raise table.error(key, _("This value is too large or too small to simulate."))
    return centre + half * Random(f"{seed}/circuit/{key}").uniform(-1, 1)
