"""A million readings by the real command: its memory and processor time, by tenth. Linux only."""

import argparse
import os
import re
import sys
import tempfile
import time
from itertools import count, pairwise
from pathlib import Path
from typing import NamedTuple

from audit import sql
from campaign import start
from stand_in import Served, StandIn

MOST_MIB = 100
PATIENCE = 1200  # seconds


class Use(NamedTuple):
    cpu: float  # seconds so far
    resident: float  # MiB
    peak: float
    meter_cpu: float  # its work is constant, so it shows how the machine's speed varies


def use(pid: int) -> Use:
    ticks = Path(f"/proc/{pid}/stat").read_text("ascii").rpartition(")")[2].split()[11:13]
    sizes = dict(re.findall(r"(Vm\w+):\s+(\d+)", Path(f"/proc/{pid}/status").read_text("utf-8")))
    cpu = sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")
    return Use(cpu, int(sizes["VmRSS"]) / 1024, int(sizes["VmHWM"]) / 1024, time.process_time())


def soak(folder: Path, readings: int) -> tuple[list[Use], float]:
    """The use at the start and after each tenth, and the peak of the whole command."""
    marks: list[Use] = []
    numbers = count(1)

    def mark(_served: Served) -> None:
        number = next(numbers)
        if number == 1 or number % (readings // 10) == 0:
            marks.append(use(process.pid))

    with StandIn(on_reading=mark) as meter:
        process = start(meter.bench(folder, fixed=True, schedule=f"count = {readings}"))
        deadline = time.monotonic() + PATIENCE
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            if time.monotonic() > deadline:
                process.kill()
            time.sleep(0.2)
    if ended[1]:
        sys.exit("The command failed. " + (folder / "err").read_text("utf-8"))
    return marks, ended[2].ru_maxrss / 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readings", type=int, default=10**6)
    readings = parser.parse_args().readings
    with tempfile.TemporaryDirectory() as folder:
        marks, peak = soak(Path(folder), readings)
        query = "SELECT count(*), count(DISTINCT value) FROM readings WHERE status = 0"
        counts = sql(Path(folder, "run.db"), query)[0]
    times = [after.cpu - before.cpu for before, after in pairwise(marks)]
    print("tenth   CPU s    MiB  stand-in CPU s")
    for tenth, seconds in enumerate(times, 1):
        meter = marks[tenth].meter_cpu - marks[tenth - 1].meter_cpu
        print(f"{tenth:5}{seconds:8.2f}{marks[tenth].resident:7.1f}{meter:16.2f}")
    memory, cpu = marks[10].resident / marks[2].resident, times[9] / times[1]
    checks = {
        f"stored once: {counts[1]} of {readings}": counts == (readings, readings),
        f"peak while reading: {marks[10].peak:.1f} MiB": marks[10].peak < MOST_MIB,
        f"peak with the final result: {peak:.1f} MiB": peak < MOST_MIB,
        # To the figures that two runs can agree on.
        f"memory, last tenth over second: {memory:.3f}": round(memory, 2) <= 1,
        f"CPU time, last tenth over second: {cpu:.3f}": round(cpu, 1) <= 1,
    }
    for text, passed in checks.items():
        print(text if passed else f"{text}  FAILED")
    return int(not all(checks.values()))


if __name__ == "__main__":
    sys.exit(main())
