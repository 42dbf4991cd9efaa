"""Standing simulators in for a bench's instruments."""

import hashlib
from collections.abc import Sequence

from ..analysis.typed import parse_quantity
from ..config.bench import Instrument, Measured
from ..config.catalogue import load_model
from ..config.model import Model
from ..simulators.server import Simulator
from ..simulators.signals import Steady, default_value
from ..vocabulary.units import parse_unit

_SCOPE_FUNCTIONS = ("vpp", "vrms", "vmean", "phase", "delay")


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
    )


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
