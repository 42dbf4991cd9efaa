"""How often each packaged experiment's 95 % interval holds its hidden truth."""

import argparse
import math
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import mesurage
from mesurage.acquisition.simulation import truth_of
from mesurage.config.experiments import Experiment, experiment, experiments
from mesurage.publishing.result import Result

# What the worksheets lead to.
CORRECTIONS = {
    "ohm-before": ("R = Rm - rA", "rA = 10 Ω ± 2 % rect"),
    "ohm-after": ("R = Rm*rV/(rV - Rm)", "rV = 10 MΩ ± 1 % rect"),
}


def outcomes(chosen: Experiment, seed: int, db: Path) -> Iterator[tuple[str, Result, float]]:
    truth = truth_of(chosen.bench(), seed)
    n = 200 if chosen.id == "resistor" else None
    results = mesurage.run(chosen.path, seed=seed, speed=10_000, n=n, db=db)
    yield from ((one.name, one, truth[one.name]) for one in results if one.name in truth)
    if chosen.id in CORRECTIONS:
        formula, meter = CORRECTIONS[chosen.id]
        slope = f"Rm = {results['R'].value} ± {results['R'].u} Ω"
        yield "R, corrected", mesurage.calc(formula, slope, meter, unit="Ω"), truth["R"]
    elif chosen.id == "bode":
        equation = "atan(x/fc)*180/pi"
        phase = mesurage.fit("last", "φ", x="f", equation=equation, start="fc=1kHz", db=db)
        yield "fc, from the phase", phase["fc"], truth["fc"]
    elif chosen.id == "drift":
        yield "U, with s/√n", mesurage.show("last", independent=True, db=db)["U"], truth["U"]
        yield "U, from a line", mesurage.fit("last", "U", x="time", db=db)["b"], truth["U"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=[one.id for one in experiments()])
    parser.add_argument("--seeds", type=int, default=40)
    asked = parser.parse_args()
    print("| Experiment | Result | Holds the truth | RMS of error / u |\n|---|---|---|---|")
    for name in asked.names:
        held, squares = defaultdict[str, int](int), defaultdict[str, float](float)
        with tempfile.TemporaryDirectory() as folder:
            for seed in range(1, asked.seeds + 1):
                for label, result, true in outcomes(experiment(name), seed, Path(folder, "x.db")):
                    held[label] += result.interval_95[0] <= true <= result.interval_95[1]
                    squares[label] += ((result.value - true) / result.u) ** 2
        for label, count in held.items():
            rms = math.sqrt(squares[label] / asked.seeds)
            print(f"| `{name}` | {label} | {count}/{asked.seeds} | {rms:.2f} |", flush=True)


if __name__ == "__main__":
    main()
