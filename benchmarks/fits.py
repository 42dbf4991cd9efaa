"""10⁵ Monte Carlo fits of a line of ten points, against a loop over numpy.polyfit."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from mesurage.analysis.fitting.curve import fit_curve
from mesurage.analysis.fitting.monte_carlo import monte_carlo_fit
from mesurage.analysis.fitting.types import Points
from mesurage.analysis.formula.parser import parse_formula

DRAWS = 100_000
TARGET = 0.01
X = np.arange(1.0, 11.0)
Y = 2 * X + 1 + 0.1 * np.sin(9 * X)
U = np.full(10, 0.1)


def cpu_time(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def loop(on_x: bool) -> None:
    rng = np.random.default_rng(1)
    for _draw in range(DRAWS):
        np.polyfit(X + U * rng.normal(size=10) if on_x else X, Y + U * rng.normal(size=10), 1)


def main() -> None:
    loops = {on_x: cpu_time(partial(loop, on_x)) for on_x in (False, True)}
    cases = {"u on y": None, "u on x and y": U, "u(x)/u(y) changing from point to point": U * X / 5}
    for name, ux in cases.items():
        fit = fit_curve(parse_formula("a*x + b"), "x", Points(X, ux), Points(Y, U), key="line")
        ours = min(cpu_time(partial(monte_carlo_fit, fit, draws=DRAWS)) for _try in range(3))
        print(f"{name}: {ours / loops[ux is not None]:.4f} of the loop (target {TARGET})")


if __name__ == "__main__":
    main()
