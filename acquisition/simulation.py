"""Standing simulators in for a bench's instruments, or up on their own."""

import hashlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..analysis.typed import parse_quantity
from ..config.bench import Bench, Instrument, Measured
from ..config.catalogue import load_model
from ..config.faults import Fault
from ..config.model import Model
from ..simulators.server import Simulator
from ..simulators.signals import Steady, default_value
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.numbers import split_number
from ..vocabulary.reading import FUNCTION_UNITS, Setup
from ..vocabulary.units import parse_amount, parse_unit

if TYPE_CHECKING:
    from .opening import Options

_SCOPE_FUNCTIONS = ("vpp", "vrms", "vmean", "phase", "delay")


class Laboratory:
    """The simulators of one run."""

    def __init__(self, bench: Bench, options: "Options", seed: int) -> None:
        self._seed, self._speed = seed, options.speed

    def simulate(self, instrument: Instrument, quantities: Sequence[Measured]) -> Simulator:
        return simulate(instrument, quantities, self._seed, self._speed)


def simulate(
    instrument: Instrument, quantities: Sequence[Measured], seed: int, speed: float
) -> Simulator:
    model = instrument.model or _usual_model(quantities)
    values = {
        (q.setup.function, q.setup.channel): value
        for q in quantities
        if (value := _true_value(q, model)) is not None
    }
    wishes = [q.simulation for q in quantities]
    return Simulator(
        model,
        Steady(values, drift=max((wish.drift for wish in wishes), key=abs)),
        # By name, so that adding an instrument leaves the others' errors as they were.
        seed=int.from_bytes(hashlib.sha256(f"{seed}/{instrument.name}".encode()).digest()[:6]),
        noise={q.setup.function: n for q in quantities if (n := q.simulation.noise) is not None},
        correlation=max(wish.correlation for wish in wishes),
        dial=quantities[0].setup.function,
        speed=speed,
        faults=instrument.faults,
        awaits_cue=True,
    )


def simulate_model(
    model: Model,
    *,
    function: str | None,
    value: str | None,
    noise: str | None,
    faults: Sequence[Fault],
    seed: int,
    port: int,
    speed: float,
) -> Simulator:
    """One for any client. `value` and `noise` are as typed."""
    if function:
        functions = [model.check(Setup(function.strip().lower())).function]
    else:
        functions = _functions_for(model, value or noise or "0")
    values = {(name, 1): parse_amount(value, FUNCTION_UNITS[name]) for name in functions if value}
    return Simulator(
        model,
        Steady(values),
        seed=seed,
        noise={name: _spread(noise, name) for name in functions if noise},
        dial=functions[0],
        port=port,
        speed=speed,
        faults=faults,
    )


def _spread(text: str, function: str) -> float:
    """A difference, so 0.1 K is 0.1 °C."""
    (number, symbol), unit = split_number(text), FUNCTION_UNITS[function]
    return float(number) * parse_unit(symbol or unit).factor_to(parse_unit(unit))


def _functions_for(model: Model, amount: str) -> list[str]:
    """Those that its unit suits. A scope's depend on each other, so it takes only the first."""
    if symbol := split_number(amount)[1]:
        kind = parse_unit(symbol).dimension
        names = [n for n in model.functions if parse_unit(FUNCTION_UNITS[n]).dimension == kind]
    else:  # the frequency is that of the AC functions too
        names = [n for n in model.functions if n not in ("freq", "period")] or [*model.functions]
    if not names:
        raise InputError(
            _(
                "The {model} measures nothing in {unit}. Check the unit.",
                model=model.name,
                unit=symbol,
            )
        )
    return names[:1] if model.kind == "oscilloscope" else names


def _usual_model(quantities: Sequence[Measured]) -> Model:
    scope = any(q.setup.function in _SCOPE_FUNCTIONS or q.setup.channel > 1 for q in quantities)
    return load_model("ds1054z" if scope else "34461a")


def _true_value(quantity: Measured, model: Model) -> float | None:
    """What the bench says, else its reference, else a value that suits the range."""
    if quantity.simulation.value is not None:
        return quantity.simulation.value
    if "reference" in quantity.section:
        unit = parse_unit(quantity.unit)
        reference = parse_quantity(str(quantity.section.data["reference"]), unit=unit)
        return reference.unit.convert(reference.estimate.value, unit)
    span, usual = quantity.setup.range, default_value(quantity.setup.function)
    if span and model.kind != "oscilloscope" and not span / 100 < usual < span:
        return 0.47 * span
    return None
