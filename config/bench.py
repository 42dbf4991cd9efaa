"""What a bench is: instruments, the quantities read on them or derived, and a schedule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..vocabulary.accuracy import Accuracy
from ..vocabulary.reading import FUNCTION_UNITS, Setup
from .address import Address
from .model import Model
from .section import Section
from .specification import Conditions


@dataclass(frozen=True)
class Instrument:
    name: str
    address: Address
    model: Model | None  # None until it has answered *IDN?
    link: Section  # serial settings that differ from the model's
    timeout: float | None


@dataclass(frozen=True)
class Simulation:
    """What a simulator is made to read."""

    value: float | None = None
    noise: float | None = None
    correlation: float = 0.0
    drift: float = 0.0  # a fraction of the value, per second


@dataclass(frozen=True)
class Measured:
    name: str
    section: Section  # to name the key of a mistake that is found later
    instrument: str
    setup: Setup
    accuracy: Accuracy | None  # takes the place of the catalogue's
    conditions: Conditions
    every: float | None
    simulation: Simulation

    @property
    def unit(self) -> str:
        return FUNCTION_UNITS[self.setup.function]


@dataclass(frozen=True)
class Derived:
    name: str
    section: Section
    formula: str
    unit: str


@dataclass(frozen=True)
class Schedule:
    count: int | None = None
    duration: float | None = None
    every: float | None = None
    give_up: float | None = None  # seconds without an instrument; None waits for ever


@dataclass(frozen=True)
class Bench:
    title: str
    instruments: Mapping[str, Instrument]
    measured: Mapping[str, Measured]
    derived: Mapping[str, Derived]
    schedule: Schedule
    data: Mapping[str, Any] = field(repr=False)  # the keys in force, which a run keeps
    text: str = field(default="", repr=False)  # the file, comments included

    def read_on(self, instrument: str) -> list[Measured]:
        return [q for q in self.measured.values() if q.instrument == instrument]
