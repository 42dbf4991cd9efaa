"""The speed table's rows on analysis: Monte Carlo, long runs, and the time to a first answer."""

import io
import json
import math
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing, redirect_stderr, redirect_stdout
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from measures import Row, Rows
from mesurage.analysis.fitting.curve import fit_curve
from mesurage.analysis.fitting.monte_carlo import monte_carlo_fit
from mesurage.analysis.fitting.types import Points
from mesurage.analysis.formula.parser import parse_formula
from mesurage.api.calc import calc
from mesurage.cli.main import run
from mesurage.vocabulary.reading import Status

DRAWS, FITS, READINGS = 10**6, 10**5, 10**6
INPUTS = {"I": (2, 0.01), "U": (12, 0.05), "t": (300, 0.5), "a": (27.8, 0.1), "b": (20, 0.1)}
X = np.arange(1.0, 11.0)
Y = 2 * X + 1 + 0.1 * np.sin(9 * X)
U = np.full(10, 0.1)
TYPED = "9.81 9.79 9.83 9.80 9.78 9.82 9.84 9.80 9.77 9.81"


def best_times(
    jobs: dict[str, Callable[[], object]],
    rounds: int,
    clock: Callable[[], float] = time.process_time,
) -> dict[str, float]:
    """In turns, so that a busy moment falls on all alike."""
    best = dict.fromkeys(jobs, math.inf)
    for _round in range(rounds):
        for name, job in jobs.items():
            start = clock()
            job()
            best[name] = min(best[name], clock() - start)
    return best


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


def monte_carlo() -> list[Row]:
    tools, rows = {"ours": with_mesurage, "MetroloPy": with_metrolopy, "NumPy": with_numpy}, []
    for law, work in (
        ("normal", "Monte Carlo, 10⁶ draws of five normal inputs, with interval"),
        ("rect", "The same with rectangular inputs"),
    ):
        ends = [tool(law) for tool in tools.values()]
        if max(ends) > 1.001 * min(ends):
            sys.exit(f"The intervals disagree: {ends}")
        times = best_times({name: partial(tool, law) for name, tool in tools.items()}, 9)
        ours = times.pop("ours")
        ratio = ours / times["MetroloPy"]
        peers = ", ".join(f"{name} {seconds * 1e3:.0f} ms" for name, seconds in times.items())
        figure = f"{ours * 1e3:.0f} ms, {ratio:.2f} of MetroloPy"
        rows.append(Row(work, peers, figure, "0.8 or less", ratio <= 0.8))
    return rows


def polyfit_loop(on_x: bool) -> None:
    rng = np.random.default_rng(1)
    for _draw in range(FITS):
        np.polyfit(X + U * rng.normal(size=10) if on_x else X, Y + U * rng.normal(size=10), 1)


def fits() -> list[Row]:
    cases = {
        "10⁵ Monte Carlo fits of a line of ten points": None,
        "The same with u(x) too": U,
        "The same where u(x)/u(y) differs at each point": U * X / 5,
    }
    jobs: dict[str, Callable[[], object]] = {
        "y": partial(polyfit_loop, on_x=False),
        "xy": partial(polyfit_loop, on_x=True),
    }
    for work, ux in cases.items():
        fit = fit_curve(parse_formula("a*x + b"), "x", Points(X, ux), Points(Y, U), key="line")
        jobs[work] = partial(monte_carlo_fit, fit, draws=FITS)
    times, rows = best_times(jobs, 3), []
    for work, ux in cases.items():
        ours, loop = times[work], times["y" if ux is None else "xy"]
        figure = f"{ours * 1e3:.0f} ms, {loop / ours:.0f} times faster"
        rows.append(
            Row(work, f"`polyfit` loop {loop:.1f} s", figure, "100 or more", loop >= 100 * ours)
        )
    return rows


def long_run(folder: str, count: int) -> str:
    """Noise, a daily swing, a random walk and a few gaps: correlated readings cost the most."""
    sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
    rng, days = np.random.default_rng(1), np.arange(count) / 86_400
    slow = 2e-4 * np.sin(2 * np.pi * days) + rng.normal(0, 1e-7, count).cumsum()
    readings = (rng.normal(5, 1e-4, count) + slow).round(5).tolist()
    readings[5000::100_000] = [Status.GAP] * (count // 100_000)
    return str(import_module("filled").fill(Path(folder, f"{count}.db"), readings))


def python(*words: str, **variables: str) -> str:
    command, environment = [sys.executable, *words], os.environ | variables
    ended = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True)
    return ended.stdout.decode(errors="replace")


def fetch_values(path: str) -> None:
    with closing(sqlite3.connect(path)) as database:
        database.execute("SELECT value FROM readings").fetchall()


def show_here(path: str) -> None:
    with redirect_stdout(io.StringIO()) as text, redirect_stderr(text):
        code = run(["show", "1", "--db", path])
    if code:
        sys.exit(text.getvalue())


def ten_times(job: Callable[[str], None], path: str) -> None:
    """As long as the long run takes, or the short jobs alone could fit in a quiet moment."""
    for _time in range(10):
        job(path)


def time_shows(short: str, long: str) -> None:
    """In a process of its own, for its peak of memory, which ru_maxrss would inherit."""
    jobs: dict[str, Callable[[], object]] = {
        "fetch": partial(ten_times, fetch_values, short),
        "short": partial(ten_times, show_here, short),
        "long": partial(show_here, long),
    }
    times = best_times(jobs, 2)
    times |= {name: times[name] / 10 for name in ("fetch", "short")}
    status = Path("/proc/self/status").read_text(encoding="utf-8")
    print(json.dumps([times, int(status.partition("VmHWM:")[2].split()[0]) / 1024]))


def show() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [long_run(folder, count) for count in (READINGS, 10 * READINGS)]
        one_thread = {"OPENBLAS_NUM_THREADS": "1"}  # as the command asks before it loads NumPy
        times, peak = json.loads(python(__file__, *paths, **one_thread))
    ratio, growth = times["short"] / times["fetch"], times["long"] / times["short"]
    return [
        Row(
            "`show` on 10⁶ readings, start-up aside",
            f"sqlite3 fetches the values in {times['fetch']:.2f} s",
            f"{times['short']:.2f} s, {ratio:.2f} of the fetch",
            "2 or less",
            ratio <= 2,
        ),
        Row(
            "The same on 10⁷ readings",
            "",
            f"{growth:.1f} times as long, {peak:.0f} MiB",
            "12 or less, under 1 GiB",
            growth <= 12 and peak < 1024,
        ),
    ]


def series() -> list[Row]:
    words = [
        "-m",
        "mesurage",
        "series",
        *TYPED.split(),
        "--unit",
        "V",
        "--accuracy",
        "0.5% + 2 digits",
    ]
    jobs: dict[str, Callable[[], object]] = {
        "ours": partial(python, *words),
        "GTC": partial(python, "-c", "import GTC"),
    }
    times = best_times(jobs, 7, time.perf_counter)
    ratio = times["ours"] / times["GTC"]
    work, figure = (
        "`series` on ten values, whole process",
        f"{times['ours']:.2f} s, {ratio:.2f} of GTC",
    )
    return [Row(work, f"importing GTC {times['GTC']:.2f} s", figure, "1 or less", ratio <= 1)]


ROWS: Rows = {"monte-carlo": monte_carlo, "fits": fits, "show": show, "series": series}

if __name__ == "__main__":
    time_shows(*sys.argv[1:])
