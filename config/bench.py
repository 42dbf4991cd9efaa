"""What a bench is: instruments, the quantities read on them or derived, and a schedule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..vocabulary.accuracy import Accuracy
from ..vocabulary.reading import Setup
from .address import Address
from .faults import Fault
from .model import Model
from .section import Section
from .specification import Conditions
from .sweep import FitWish, Sweep


@dataclass(frozen=True)
class Instrument:
    name: str
    address: Address
    model: Model | None  # None until it has answered *IDN?
    link: Section  # serial settings that differ from the model's
    timeout: float | None
    faults: tuple[Fault, ...] = ()  # what its simulator is made to suffer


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
    accuracy_k: float | None  # the limit is a normal law's k·u, not a rectangle's half-width
    conditions: Conditions
    every: float | None
    simulation: Simulation

    @property
    def unit(self) -> str:
        return self.setup.unit


@dataclass(frozen=True)
class Derived:
    name: str
    section: Section
    formula: str
    unit: str


@dataclass(frozen=True)
class Typed:
    """A quantity that no instrument of the bench reads, such as a length."""

    name: str
    section: Section
    value: str


@dataclass(frozen=True)
class Method:
    """The choices of an analysis."""

    independent: bool = False
    monte_carlo: bool = False
    draws: int | None = None
    seed: int | None = None

    def __or__(self, asked: "Method") -> "Method":
        return Method(
            self.independent or asked.independent,
            self.monte_carlo or asked.monte_carlo or asked.draws is not None,
            self.draws if asked.draws is None else asked.draws,
            self.seed if asked.seed is None else asked.seed,
        )


@dataclass(frozen=True)
class Schedule:
    count: int | None = None
    duration: float | None = None
    every: float | None = None
    give_up: float | None = None  # seconds without an instrument; None waits for ever
    warmup: float = 0.0
    group: int | None = None  # readings in each period, which then has its own result
    keep_awake: bool = True


@dataclass(frozen=True)
class Bench:
    title: str
    instruments: Mapping[str, Instrument]
    measured: Mapping[str, Measured]
    derived: Mapping[str, Derived]
    typed: Mapping[str, Typed]
    schedule: Schedule
    method: Method
    file: Section = field(repr=False)  # the keys in force, which a run keeps
    text: str = field(default="", repr=False)  # the file, comments included
    folder: Path = Path()  # where its relative paths start
    sweep: Sweep | None = None
    fit: FitWish | None = None

    @property
    def asks(self) -> bool:
        return any(one.address.kind == "manual" for one in self.instruments.values())

    def read_on(self, instrument: str) -> list[Measured]:
        """What the instrument is asked for, which a sweep's set value is not."""
        read = (q for q in self.measured.values() if q.instrument == instrument)
        return [q for q in read if not (self.sweep and q.name == self.sweep.name)]
