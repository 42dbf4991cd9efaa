"""Standing simulators in for a bench's instruments, or up on their own."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING

from ..config.bench import Bench, Instrument, Measured
from ..config.faults import Fault
from ..config.model import Function, Model
from ..simulators.server import Simulator
from ..simulators.signals import Steady
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.numbers import split_number
from ..vocabulary.reading import FUNCTION_UNITS, Setup
from ..vocabulary.units import parse_amount, parse_unit
from .hookup import Hookup
from .truth import stated_truth, truth_of

if TYPE_CHECKING:
    from .opening import Options

__all__ = ["Laboratory", "simulate_model", "truth_of"]

_BY_EYE_STEPS = 1e9  # the range of a scale that is read by eye


class Laboratory:
    """The simulators of one run, on one circuit. `seed` draws the instruments' hidden errors."""

    def __init__(self, bench: Bench, options: "Options", seed: int) -> None:
        self._options, self._seed = options, seed
        self._hookup = Hookup(bench, seed if options.circuit_seed is None else options.circuit_seed)
        self.drive = self._hookup.drive  # a simulated source writes to it, or a stand-in person
        stated_truth(bench, self._hookup.hidden)  # a mistake is named before the run

    def simulate(self, instrument: Instrument, quantities: Sequence[Measured]) -> Simulator:
        model = self._hookup.model(instrument)
        # By name, so that adding an instrument leaves the others' errors as they were.
        seed = int.from_bytes(
            hashlib.sha256(f"{self._seed}/{instrument.name}".encode()).digest()[:6]
        )
        asked = {q.setup.function: q for q in quantities}

        def error(function: str, value: float) -> float:
            """With no data sheet, a hidden error within the accuracy that the bench gives."""
            if not (quantity := asked.get(function)) or not quantity.accuracy:
                return 0.0
            terms, setup = quantity.accuracy, quantity.setup
            most = terms.of_reading * abs(value) + terms.of_range * (setup.range or 0.0)
            most += terms.digits * (setup.resolution or 0.0) + terms.absolute
            return most * Random(f"{seed}/{function}").uniform(-1, 1)

        return Simulator(
            _graduated(model, quantities),
            self._hookup.signal(instrument, quantities, None if model.tables else error),
            seed=seed,
            noise={name: n for name, q in asked.items() if (n := q.simulation.noise) is not None},
            correlation=max((q.simulation.correlation for q in quantities), default=0.0),
            dial=next(iter(asked), None),
            speed=self._options.speed,
            faults=instrument.faults,
            awaits_cue=True,
            drive=self.drive if model.is_source else None,
            noise_seed=self._options.noise_seed,
        )


def _graduated(model: Model, quantities: Sequence[Measured]) -> Model:
    """What is read by eye shows the resolution that the bench gives."""
    scales = {
        q.setup.function: Function((step * _BY_EYE_STEPS,), (step,))
        for q in quantities
        if model.protocol == "manual" and (step := q.setup.resolution)
    }
    return replace(model, functions={**model.functions, **scales})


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
    if model.is_source and (function or value or noise):
        raise InputError(
            _("A source puts out what its client sets. Leave out --function, --value and --noise.")
        )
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
