"""Faults and kills against the real command. It fails on any reading lost or wrong."""

import argparse
import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from audit import audit, sql, stored
from stand_in import FAULTS, QUERIES, StandIn

FAILURES = (
    *("lost", "doubled", "shifted", "wrong settings", "out of order", "did not finish"),
    *("damaged database", "shown but not stored", "kills that cost over two"),
    *("not one run", "not listed as interrupted"),
)
PATIENCE = 60  # seconds
PACED = 'every = "20 ms"'
COMMAND = [sys.executable, "-m", "mesurage"]


def start(bench: Path, *options: str) -> subprocess.Popen[bytes]:
    folder = bench.parent
    words = [*COMMAND, "run", str(bench), "--db", str(folder / "run.db"), *options]
    with (folder / "out").open("wb") as out, (folder / "err").open("wb") as err:
        return subprocess.Popen(words, stdout=out, stderr=err)


def plan(count: int, rng: random.Random) -> list[tuple[str, str]]:
    """Each kind in turn, half of the time on a reading and half on a confirmation."""
    faults = [FAULTS[number % len(FAULTS)] for number in range(count)]
    rng.shuffle(faults)
    on_reading = [fault == "overload" or rng.random() < 0.5 for fault in faults]
    return [
        (fault, "READ?" if reading else rng.choice(QUERIES[1:]))
        for fault, reading in zip(faults, on_reading, strict=True)
    ]


def fault_lane(folder: Path, seed: int, count: int, fixed: bool, schedule: str) -> Counter[str]:
    with StandIn(plan(count, random.Random(seed)), seed=seed, pause=0.004) as meter:
        process = start(meter.bench(folder, fixed=fixed, schedule=schedule, timeout=0.25))
        try:
            deadline = time.monotonic() + PATIENCE + count
            while process.poll() is None and time.monotonic() < deadline:
                if meter.finished.wait(0.2):
                    break
            process.terminate()
            code = process.wait(PATIENCE)
        finally:
            process.kill()
    tally = audit(stored(folder / "run.db"), meter.log)
    tally["did not finish"] = int(code != 0 or not meter.finished.is_set())
    tally["faults"] = meter.struck.total()
    tally.update({f"faults: {kind}": number for kind, number in meter.struck.items()})
    return tally


def kill_lane(folder: Path, seed: int, count: int) -> Counter[str]:
    rng, missing = random.Random(seed), 0
    tally = Counter({"kills": count})
    with StandIn(seed=seed) as meter:
        bench = meter.bench(folder, fixed=seed % 2 == 0, schedule=PACED)
        for number in range(count):
            tally["did not finish"] += not _live_and_die(bench, rng, early=number % 5 == 4)
            shown = _shown(folder / "out")
            copy = _copy(folder)
            rows = stored(copy)
            values = {row.value for row in rows}
            cost = sum(served.value not in values for served in meter.log) - missing
            missing += cost
            tally[f"kills that cost {cost}"] += 1
            tally["kills that cost over two"] += cost > 2
            tally["lines shown"] += len(shown)
            tally["shown but not stored"] += sum(value not in values for value in shown)
            tally["damaged database"] += sql(copy, "PRAGMA integrity_check") != [("ok",)]
            tally["not one run"] += sql(copy, "SELECT count(*) FROM runs") != [(1,)]
            if number % 10 == 9 or number == count - 1:
                tally["not listed as interrupted"] += not _interrupted(folder)
    for served in meter.log:  # what each kill cost has been counted
        served.received = served.value in values
    tally.update(audit(rows, meter.log))
    return tally


def _live_and_die(bench: Path, rng: random.Random, *, early: bool) -> bool:
    """Whether it was still running. An early kill falls while it opens and resumes the run."""
    folder = bench.parent
    process = start(bench, "--resume", "--stream")
    deadline = time.monotonic() + PATIENCE
    try:
        while process.poll() is None and time.monotonic() < deadline:
            if (folder / "out").stat().st_size or (early and _has_open(process.pid)):
                break
            time.sleep(0.01)
        time.sleep(rng.uniform(0, 0.1 if early else 1))
        return process.poll() is None and time.monotonic() < deadline
    finally:
        process.kill()
        process.wait()


def _has_open(pid: int) -> bool:
    """Whether it has opened the database. Only Linux tells."""
    try:
        return any(link.readlink().name == "run.db" for link in Path(f"/proc/{pid}/fd").iterdir())
    except OSError:
        return False


def _shown(path: Path) -> list[float]:
    lines = path.read_bytes().split(b"\n")[:-1]
    return [value for line in lines if (value := json.loads(line)["value"]) is not None]


def _copy(folder: Path) -> Path:
    """Checks open a copy, so that recovering the log is left to the next process."""
    copy = folder / "copy"
    shutil.rmtree(copy, ignore_errors=True)
    copy.mkdir()
    for name in ("run.db", "run.db-wal"):
        if (folder / name).exists():
            shutil.copy(folder / name, copy)
    return copy / "run.db"


def _interrupted(folder: Path) -> bool:
    words = [*COMMAND, "runs", "--lang", "en", "--db", str(folder / "run.db")]
    return b"interrupted" in subprocess.run(words, capture_output=True, check=False).stdout


def campaign(root: Path, faults: int, kills: int, seed: int, kill_lanes: int = 3) -> Counter[str]:
    def folder() -> Path:
        return Path(tempfile.mkdtemp(dir=root))

    modes = list(product((True, False), ("", PACED))) if faults else []
    shares = [len(range(lane, kills, kill_lanes)) for lane in range(kill_lanes)]
    with ThreadPoolExecutor(len(modes) + kill_lanes) as pool:
        lanes = [
            pool.submit(fault_lane, folder(), 100 * seed + lane, -(-faults // len(modes)), *mode)
            for lane, mode in enumerate(modes)
        ] + [
            pool.submit(kill_lane, folder(), 100 * seed + lane, share)
            for lane, share in enumerate(shares)
            if share
        ]
    return sum((lane.result() for lane in lanes), Counter())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"faults": 1000, "kills": 100, "seed": 1}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    began = time.monotonic()
    with tempfile.TemporaryDirectory() as root:
        tally = campaign(Path(root), **vars(parser.parse_args()))
    for name in [*sorted(set(tally) - set(FAILURES)), *FAILURES]:
        print(f"{name:28}{tally[name]:8}{'  FAILED' if name in FAILURES and tally[name] else ''}")
    print(f"{'seconds':28}{time.monotonic() - began:8.0f}")
    return int(any(tally[name] for name in FAILURES))


if __name__ == "__main__":
    sys.exit(main())
