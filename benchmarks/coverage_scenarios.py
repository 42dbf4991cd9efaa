"""The benches of the coverage study, and the truth behind each result."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from random import Random
from typing import Any, Literal, NamedTuple

from coverage_instruments import ACCURACY, LAWS, flicker, in_turn, meter, on_supply, supply
from mesurage.simulators.server import Simulator

# "assumed": the errors that matter are drawn from the very law that the analysis takes.
# "other": they are within the data sheet, under another law. "hopeless": no method can hold.
Law = Literal["assumed", "other", "hopeless"]


class Scenario(NamedTuple):
    label: str
    law: Law
    truth: float
    name: str  # of the quantity, or of the parameter
    fit: tuple[str, str, str] | None = None  # x, y and the equation


@dataclass
class Trial:
    """One run. Instruments that have nothing to do with each other share it, to save time."""

    seed: int
    held: ExitStack
    random: Random
    instruments: dict[str, Any] = field(default_factory=dict)
    quantities: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Any] = field(default_factory=dict)
    scenarios: list[Scenario] = field(default_factory=list)

    def serve(self, name: str, simulator: Simulator, model: str = "34461a") -> None:
        address = self.held.enter_context(simulator).address
        self.instruments[name] = {"address": address, "model": model}

    def read(self, name: str, instrument: str, function: str = "dcv", **keys: Any) -> None:
        self.quantities[name] = {"instrument": instrument, "function": function, **keys}

    def packaged(
        self, name: str, value: float, signal: dict[str, float], model: str = "34461a", **keys: Any
    ) -> float:
        """On a packaged simulator, with the catalogue's accuracy."""
        self.instruments[name] = {"address": f"sim:{model}"}
        self.read(name, name, simulation={"value": value, **signal}, **keys)
        return value

    def expect(self, label: str, law: Law, name: str, truth: float) -> None:
        self.scenarios.append(Scenario(label, law, truth, name))

    def noisy(self, name: str, label: str, law: Law, correlation: float = 0.0) -> None:
        """20 mV of noise, against a limit of 0.2 mV."""
        signal = {"noise": 0.02, "correlation": correlation}
        true = self.packaged(name, self.random.uniform(4, 5), signal, range=10)
        self.expect(label, law, name, true)

    def count(self, n: int) -> None:
        self.tables["schedule"] = {"count": n}


def five(trial: Trial) -> None:
    trial.count(5)
    uniform = trial.random.uniform
    volts = trial.packaged("U", uniform(4, 5), {}, range=10)
    trial.expect("Type B dominant", "assumed", "U", volts)
    trial.noisy("A", "Type A dominant, n = 5", "assumed")
    amperes = trial.packaged("I", uniform(0.04, 0.05), {}, "34401a", function="dci", range=0.1)
    trial.quantities["R"] = {"formula": "U / I", "unit": "Ω"}
    trial.expect("R = U/I on two meters", "assumed", "R", volts / amperes)
    trial.serve("step", meter(in_turn(lambda _volts: 0.0, volts), trial.seed, 2e-5))
    trial.read("S", "step", range=10, nplc=0.02, accuracy="0.5 digit")
    trial.expect("Coarse display, the step its only error", "assumed", "S", volts)


def coarse(trial: Trial) -> None:
    """A step of 1 mV, and a fiftieth of it in noise."""
    trial.count(5)
    true = trial.random.uniform(4, 5)
    # The rounding comes on top of an error that already fills the limit.
    trial.packaged("F", true, {"noise": 2e-5}, range=10, nplc=0.02)
    trial.expect("Coarse display, 34461A at its fastest", "other", "F", true)
    trial.packaged("H", true, {"noise": 2e-5}, "ut61e")
    trial.expect("Coarse display, UT61E", "other", "H", true)


def ten(trial: Trial) -> None:
    trial.count(10)
    # Each range has its own error, and the analysis takes the mean of their limits.
    true = trial.packaged("U", 1.2 + trial.random.uniform(-2e-5, 2e-5), {"noise": 3e-5})
    trial.expect("Autorange across a boundary", "other", "U", true)
    trial.noisy("C", "Ten correlated readings, φ = 0.5", "hopeless", 0.5)
    trial.noisy("D", "Ten correlated readings, φ = 0.9", "hopeless", 0.9)


def thirty(trial: Trial) -> None:
    trial.count(30)
    trial.noisy("A", "Type A dominant, n = 30", "assumed")
    trial.noisy("C", "Correlated, φ = 0.5, n = 30 (worth 10)", "assumed", 0.5)


def correlated(trial: Trial) -> None:
    trial.count(200)
    trial.noisy("C", "Correlated, φ = 0.5, n = 200 (worth 67)", "assumed", 0.5)


def slow(trial: Trial) -> None:
    trial.count(200)
    trial.noisy("D", "Correlated, φ = 0.9, n = 200 (worth 10.5)", "assumed", 0.9)


def pink(trial: Trial) -> None:
    trial.count(200)
    # Twelve octaves reach ten times the length of the record.
    trial.serve("flicker", meter(flicker(trial.random, 4.5, 0.02, octaves=12), trial.seed))
    trial.read("F", "flicker", range=10)
    trial.expect("1/f noise, n = 200", "hopeless", "F", 4.5)


def one_meter(trial: Trial) -> None:
    trial.count(3)
    high, low = trial.random.uniform(7, 9), trial.random.uniform(2, 4)
    for i, (title, draw) in enumerate(LAWS.items()):
        trial.serve(f"m{i}", meter(in_turn(draw(trial.random), high, low), trial.seed + i, 2e-5))
        for name in (f"A{i}", f"B{i}"):
            trial.read(name, f"m{i}", range=10, accuracy=ACCURACY)
        law: Law = "assumed" if title == "as assumed" else "other"
        for kind, sign, true in (
            ("Ratio", "/", high / low),
            ("Difference", "-", high - low),
            ("Sum", "+", high + low),
        ):
            trial.quantities[f"{kind}{i}"] = {"formula": f"A{i} {sign} B{i}"}
            trial.expect(f"{kind} on one meter, {title}", law, f"{kind}{i}", true)


def sweep(trial: Trial) -> None:
    """A divider's output against its input, on ten points of three readings."""
    source, ratio = supply(trial.seed), trial.random.uniform(0.7, 0.9)
    trial.serve("supply", source, "dp832")
    trial.tables["sweep"] = {
        "source": "supply",
        "name": "E",
        "set": "voltage",
        "from": 1,
        "to": 10,
        "points": 10,
        "settle": 0,
        "count": 3,
        "fixed": {"current": 0.05},
        "limits": {"voltage": 10, "current": 0.05},
    }

    def add(name: str, values: Iterator[float], noise: float, accuracy: str) -> None:
        trial.serve(name, meter(values, trial.seed + len(trial.instruments), noise))
        trial.read(name, name, range=10, accuracy=accuracy)

    def expect(label: str, law: Law, name: str, y: str) -> None:
        true = ratio if name == "a" else 0.0
        trial.scenarios.append(Scenario(label, law, true, name, ("X", y, "line")))

    add("X", on_supply(source.drive, 1, lambda _volts: 0.0), 0, "0.5 digit")
    add("N", on_supply(source.drive, ratio, lambda _volts: 0.0), 0.02, "0.5 digit")
    expect("Swept slope, noise dominant", "assumed", "a", "N")
    gain = trial.random.uniform(-0.005, 0.005)
    add("G", on_supply(source.drive, ratio, lambda volts: gain * volts), 2e-5, "0.5% + 2 digits")
    expect("Swept slope, gain dominant", "assumed", "a", "G")
    # A fit allows for the fixed term both as shared and as independent, which no one meter is.
    for i, title in enumerate(("one draw", "gain and zero", "bowed")):
        add(f"Y{i}", on_supply(source.drive, ratio, LAWS[title](trial.random)), 2e-5, ACCURACY)
        expect(f"Swept slope, {title}", "other", "a", f"Y{i}")
        expect(f"Swept intercept, {title}", "other", "b", f"Y{i}")


def scope(trial: Trial) -> None:
    trial.count(5)
    volts, hertz = trial.random.uniform(4, 7), trial.random.uniform(800, 1600)
    trial.instruments["scope"] = {"address": "sim:ds1054z"}
    trial.read("U", "scope", "vpp", range=8, timebase=5e-4, simulation={"value": volts})
    trial.read("f", "scope", "freq", simulation={"value": hertz})
    # The simulator keeps a sixth of the vertical limit for its converter's rounding.
    trial.expect("Scope amplitude", "other", "U", volts)
    trial.expect("Scope frequency", "assumed", "f", hertz)


BENCHES: dict[str, Callable[[Trial], None]] = {
    bench.__name__: bench
    for bench in (five, thirty, coarse, ten, correlated, slow, pink, one_meter, sweep, scope)
}
