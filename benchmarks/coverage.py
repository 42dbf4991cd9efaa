"""How often interval_95 holds the truth, through the whole chain from simulator to result."""

import argparse
import math
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from random import Random

from coverage_scenarios import BENCHES, Law, Scenario, Trial
from mesurage.acquisition.opening import Options
from mesurage.acquisition.results import evaluate_run
from mesurage.acquisition.session import Session
from mesurage.acquisition.store.database import Database
from mesurage.acquisition.store.runs import Run, find_run
from mesurage.api.acquiring import supervise
from mesurage.api.fit import fit_as_wished
from mesurage.api.fit_sources import run_supply
from mesurage.config.bench import Method
from mesurage.config.bench_file import read_bench
from mesurage.config.section import Section
from mesurage.config.sweep import FitWish
from mesurage.publishing.result import Result
from mesurage.vocabulary.writing import choose_style

LEAST, MOST = 93, 97
BATCH = 50  # seeds in one database
DOUBTS = {"autocorrelation", "few-effective-readings", "drift"}

Row = tuple[str, Law]
Counts = Counter[tuple[Row, str]]


def acquire(name: str, seed: int, database: Database) -> tuple[Run, list[Scenario]]:
    random = Random(f"{name}/{seed}")
    with ExitStack() as held:
        trial = Trial(random.getrandbits(48), held, random)
        BENCHES[name](trial)
        tables = {"instruments": trial.instruments, "quantities": trial.quantities, **trial.tables}
        all_packaged = all(one["address"].startswith("sim:") for one in trial.instruments.values())
        options = Options(seed=trial.seed, speed=1000 if all_packaged else 1)
        session = Session(read_bench(Section(tables, name)), database, options)
        supervise(session, [])
    return find_run(database, session.run.id), trial.scenarios


def evaluate(run: Run, scenarios: Sequence[Scenario], independent: bool) -> list[Result]:
    style, method = choose_style("en"), Method(independent)
    if run.bench.sweep:
        supply = run_supply(run, independent)
        fits = {
            fit: fit_as_wished(supply, FitWish(*fit, {}, {}, run.bench.file), style, method)
            for fit in {one.fit for one in scenarios if one.fit}
        }
        return [fits[one.fit][one.name] for one in scenarios if one.fit]
    found = {one.name: one for one in evaluate_run(run, method=method).evaluations}
    return [Result(found[one.name], style) for one in scenarios]


def tally(names: Sequence[str], seeds: range) -> Counts:
    counts: Counts = Counter()
    with (
        tempfile.TemporaryDirectory() as folder,
        Database(Path(folder, "coverage.db"), create=True) as database,
    ):
        for name, seed in ((name, seed) for name in names for seed in seeds):
            run, scenarios = acquire(name, seed, database)
            ours, course = (evaluate(run, scenarios, flag) for flag in (False, True))
            for one, result, plain in zip(scenarios, ours, course, strict=True):
                held, plain_held = (
                    bool(low <= one.truth <= high)
                    for low, high in (result.interval_95, plain.interval_95)
                )
                warned = any(notice.code in DOUBTS for notice in result.warnings)
                facts = {"runs": True, "held": held, "course": plain_held, "warned": warned}
                for fact, true in (facts | {"silent": not held and not warned}).items():
                    counts[(one.label, one.law), fact] += true
    return counts


def verdict(law: Law, percent: float) -> str:
    if law == "hopeless":
        return "none"
    if percent < LEAST:
        return "**under**"
    return "**over**" if law == "assumed" and percent > MOST else "met"


def table(counts: Counts) -> Iterator[str]:
    yield "| Scenario | Law | Holds | Course formulas | Warned | Missed unwarned | Target |"
    yield "|---|---|---|---|---|---|---|"
    for row in dict.fromkeys(row for row, _fact in counts):
        runs = counts[row, "runs"]
        held, course, warned, silent = (
            100 * counts[row, fact] / runs for fact in ("held", "course", "warned", "silent")
        )
        spread = math.sqrt(held * (100 - held) / runs)
        figures = f"{held:.1f} ± {spread:.1f} | {course:.1f} | {warned:.1f} | {silent:.1f}"
        yield f"| {row[0]} | {row[1]} | {figures} | {verdict(row[1], held)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benches", nargs="*", default=list(BENCHES), help=", ".join(BENCHES))
    parser.add_argument("--seeds", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=2)
    asked = parser.parse_args()
    if unknown := set(asked.benches) - set(BENCHES):
        parser.error(f"no bench is named {', '.join(unknown)}")
    seeds, counts = range(1, asked.seeds + 1), Counts()
    batches = [seeds[at : at + BATCH] for at in range(0, len(seeds), BATCH)]
    with ProcessPoolExecutor(asked.jobs) as pool:
        for found in pool.map(partial(tally, asked.benches), batches):
            counts.update(found)
    print(*table(counts), sep="\n")


if __name__ == "__main__":
    main()
