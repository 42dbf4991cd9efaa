"""The speed table's rows on acquisition: the real command, beside its peers. Linux only."""

import math
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path

import psutil
from instant_meter import InstantMeter
from measures import Row, Rows

ROUNDS = 4
READINGS = 15_000  # of a peer; the faster the client, the more it is given
BURST = 1000
PEERS = {"pymeasure": "PyMeasure", "qcodes": "QCoDeS"}
WATCHED = """
[alarms.high]
quantity = "U0"
above = "6 V"
[publish]
file = "now.json"
every = "1 s"
"""

Command = Callable[[list[str], int, Path], list[str]]  # from addresses, a count and a folder


def peer(name: str) -> Command:
    script = str(Path(__file__).with_name("peers.py"))
    return lambda addresses, count, _folder: [script, name, addresses[0], str(count), "run.data"]


def measure(*options: str) -> Command:
    words = ["-m", "mesurage", "measure", "--function", "dcv", "--range", "10V", "--db", "run.db"]
    return lambda addresses, count, _folder: [*words, addresses[0], "-n", str(count), *options]


def bench(more: str = "") -> Command:
    def command(addresses: list[str], count: int, folder: Path) -> list[str]:
        tables = "".join(
            f'[instruments.m{i}]\naddress = "{address}"\n'
            f'[quantities.U{i}]\ninstrument = "m{i}"\nfunction = "dcv"\nrange = 10\n'
            for i, address in enumerate(addresses)
        )
        (folder / "bench.toml").write_text(tables + more, encoding="utf-8")
        return ["-m", "mesurage", "run", "bench.toml", "-n", str(count), "--db", "run.db"]

    return command


@contextmanager
def one_core() -> Iterator[None]:
    """Threads and processes started within inherit it."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


@contextmanager
def started(
    command: Command, meters: list[InstantMeter], count: int
) -> Iterator[tuple[subprocess.Popen[str], Path]]:
    """The client and its folder. On leaving, it must end well, with every reading stored."""
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        folder = Path(name)
        words = command([stack.enter_context(one).address for one in meters], count, folder)
        errors = stack.enter_context((folder / "errors").open("w+", encoding="utf-8"))
        process = stack.enter_context(
            subprocess.Popen(
                [sys.executable, *words],
                cwd=folder,
                stdout=subprocess.PIPE,
                stderr=errors,
                text=True,
            )
        )
        stack.callback(process.kill)
        yield process, folder
        if process.wait(600) or stored(folder) not in (None, count * len(meters)):
            errors.seek(0)
            sys.exit(f"{' '.join(words)} failed.\n{errors.read()}")


def stored(folder: Path) -> int | None:
    """None for the bare loop, which keeps nothing."""
    ours, theirs = folder / "run.db", folder / "run.data"
    if ours.exists():
        return _counted(ours, "readings WHERE status = 0")
    if not theirs.exists():
        return None
    if (data := theirs.read_bytes()).startswith(b"SQLite"):
        return _counted(theirs, '"results-1-1"')
    return sum(line[:1].isdigit() for line in data.splitlines())


def _counted(path: Path, rows: str) -> int:
    with closing(sqlite3.connect(path)) as database:
        return int(database.execute(f"SELECT count(*) FROM {rows}").fetchone()[0])


def seconds_each(command: Command, count: int) -> float:
    """From the first trigger to nearly the last. Of ours, only what is committed by then counts."""
    last, done = count - BURST, []

    def probe() -> float:
        now = time.perf_counter()
        if meter.notes:
            done.append(stored(folder) if (folder / "run.db").exists() else last)
        return now

    meter = InstantMeter((0, last), probe)
    with started(command, [meter], count) as (_process, folder):
        pass
    return (meter.notes[1] - meter.notes[0]) / done[0] if done[0] else math.inf


def seconds_a_round(instruments: int, rounds: int = 20) -> float:
    meters = [InstantMeter((0, rounds), delay=0.05) for _ in range(instruments)]
    with started(bench(), meters, rounds + 1):
        pass
    return max(meter.notes[1] - meter.notes[0] for meter in meters) / rounds


def best(trials: dict[str, Callable[[], float]]) -> dict[str, float]:
    """In turns, so that a busy moment falls on all alike."""
    with one_core():
        taken = [{name: trial() for name, trial in trials.items()} for _ in range(ROUNDS)]
    return {name: min(one[name] for one in taken) for name in trials}


def beside(figures: dict[str, float], form: str) -> str:
    return ", ".join(f"{label} {form.format(figures[name])}" for name, label in PEERS.items())


def rate() -> list[Row]:
    times = best(
        {name: partial(seconds_each, peer(name), READINGS) for name in ("bare", *PEERS)}
        | {
            "plain": partial(seconds_each, measure(), 3 * READINGS),
            "watched": partial(seconds_each, bench(WATCHED), 4 * READINGS),
            "burst": partial(seconds_each, measure("--burst", str(BURST)), 12 * READINGS),
        }
    )
    ratios = {name: times["bare"] / seconds for name, seconds in times.items()}
    peers = f"{beside(ratios, '{:.2f}')}; the loop reads {1 / times['bare']:.0f} a second"
    return [
        Row(work, others, f"{ratios[name]:.2f}", f"{target} or more", ratios[name] >= float(target))
        for name, work, others, target in (
            ("plain", "Readings stored a second, over a bare `READ?` loop", peers, "0.70"),
            ("watched", "The same with an alarm and a rolling file", "", "0.70"),
            ("burst", f"The same with `--burst {BURST}`", "", "3"),
        )
    ]


def instruments() -> list[Row]:
    times = best({str(n): partial(seconds_a_round, n) for n in (1, 16)})
    ratio = times["16"] / times["1"]
    work = "16 instruments of 50 ms: a round, over one instrument's"
    return [Row(work, "", f"{ratio:.2f}", "1.2 or less", ratio <= 1.2)]


def seconds_to_start(command: Command) -> float:
    began = time.perf_counter()
    with started(command, [InstantMeter()], 1) as (process, _folder):
        assert process.stdout
        next((line for line in process.stdout if line.startswith(("stored", "{"))), None)
        return time.perf_counter() - began


def start() -> list[Row]:
    commands = {name: peer(name) for name in PEERS} | {"ours": measure("--stream")}
    times = best({name: partial(seconds_to_start, one) for name, one in commands.items()})
    ratio = times["ours"] / times["pymeasure"]
    figure = f"{times['ours']:.2f} s, {ratio:.2f} of PyMeasure"
    work, target = "Start to first stored reading", "no slower than PyMeasure"
    return [Row(work, beside(times, "{:.2f} s"), figure, target, ratio <= 1)]


def footprint(command: Command, count: int) -> tuple[list[float], float]:
    """The resident MiB after each tenth of the readings, and the bytes on disk for each."""
    marks = [count * tenth // 10 - 1 for tenth in range(1, 11)]
    meter = InstantMeter(marks, lambda: psutil.Process(process.pid).memory_info().rss / 2**20)
    with one_core(), started(command, [meter], count) as (process, folder):
        process.wait(600)
        return meter.notes, sum(
            f.stat().st_size for f in folder.glob("run.*") if f.is_file()
        ) / count


def size() -> list[Row]:
    theirs = {name: footprint(peer(name), READINGS) for name in PEERS}
    memory, disk = footprint(measure(), 20 * READINGS)
    growth = memory[-1] / memory[1]
    return [
        Row(
            "Memory while acquiring",
            beside({name: max(sizes) for name, (sizes, _) in theirs.items()}, "{:.0f} MiB"),
            f"{max(memory):.0f} MiB; last tenth over second {growth:.2f}",
            "under 100 MiB, flat",
            max(memory) < 100 and growth < 1.02,
        ),
        Row(
            "Disk for each reading",
            beside({name: each for name, (_, each) in theirs.items()}, "{:.0f} bytes")
            + ", for time and value alone",
            f"{disk:.0f} bytes, with range and status",
            "48 or less",
            disk <= 48,
        ),
    ]


ROWS: Rows = {"rate": rate, "instruments": instruments, "start": start, "size": size}
