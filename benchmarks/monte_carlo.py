"""A million draws of five inputs, with the 95 % interval, against plain NumPy and MetroloPy.

Times are the best CPU time of several rounds. Exits with 1 if a target is missed.
"""

import math
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
from mesurage.api.calc import calc

DRAWS, ROUNDS = 10**6, 7
INPUTS = {"I": (2, 0.01), "U": (12, 0.05), "t": (300, 0.5), "a": (27.8, 0.1), "b": (20, 0.1)}
TARGETS = {"NumPy": 1.0, "MetroloPy": 0.8}


def formula(current: Any, voltage: Any, duration: Any, after: Any, before: Any) -> Any:
    return current * voltage * duration / (after - before)


def with_mesurage(law: str) -> float:
    result = calc("y = I*U*t/(a - b)", INPUTS, draws=DRAWS, assume=law, lang="en")
    return float(result.as_dict()["monte_carlo"]["interval_95"][1])


def with_numpy(law: str) -> float:
    random, half = np.random.default_rng(1), math.sqrt(3)
    y = formula(
        *(
            random.uniform(x - half * u, x + half * u, DRAWS)
            if law == "rect"
            else random.normal(x, u, DRAWS)
            for x, u in INPUTS.values()
        )
    )
    y.mean(), y.std(ddof=1)
    return float(np.percentile(y, [2.5, 97.5])[1])


def with_metrolopy(law: str) -> float:
    peer = import_module("metrolopy")
    y = formula(
        *(
            peer.gummy(peer.UniformDist(center=x, half_width=math.sqrt(3) * u))
            if law == "rect"
            else peer.gummy(x, u)
            for x, u in INPUTS.values()
        )
    )
    y.p, y.cimethod = 0.95, "symmetric"
    y.sim(DRAWS)
    return float((y.xsim, y.usim, y.cisim)[2][1])


def best_times(jobs: dict[str, Callable[[], float]]) -> dict[str, float]:
    best = dict.fromkeys(jobs, math.inf)
    for _round in range(ROUNDS):
        ends = []
        for name, job in jobs.items():
            start = time.process_time()
            ends.append(job())
            best[name] = min(best[name], time.process_time() - start)
        if max(ends) > 1.001 * min(ends):
            sys.exit(f"The intervals disagree: {ends}")
    return best


def main() -> int:
    tools = {"Mesurage": with_mesurage, "NumPy": with_numpy, "MetroloPy": with_metrolopy}
    missed = False
    for law in ("normal", "rect"):
        best = best_times({name: partial(tool, law) for name, tool in tools.items()})
        for name, target in TARGETS.items():
            ratio = best["Mesurage"] / best[name]
            missed |= ratio > target
            print(f"{law}: {ratio:.2f} of {name}'s {best[name] * 1e3:.0f} ms (target {target})")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
