"""Many benches syncing at once, beside PostgreSQL's own COPY of the same rows.

    python benchmarks/sync.py [--benches 20] [--readings 50000] [--rounds 3]

It starts its own server, with PostgreSQL's default settings, and exits with 1 if a row is missing
or repeated, or if the median rate is under a third of COPY's.
"""

import argparse
import multiprocessing
import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from statistics import median

import mesurage
import psutil
import psycopg
from mesurage.acquisition.store.syncing import Syncer
from mesurage.config.central import parse_server

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from filled import START, fill
from postgres import postgres, sql
from sessions import bench_of, query, running

TARGET = 1 / 3
COLUMNS = "number, round, part, time, value, scale, status"


def bench(file: Path, url: str, ready, done) -> None:
    """A process of its own, with its libraries loaded, as on a bench that is running."""
    sync = mesurage.sync
    mesurage.runs(db=file)
    ready.wait()
    try:
        sync(url, db=file, name=file.stem)
    finally:
        done.wait()


def time_sync(files: list[Path], url: str) -> float:
    context = multiprocessing.get_context("spawn")
    ready, done = context.Barrier(len(files) + 1), context.Barrier(len(files) + 1)
    benches = [context.Process(target=bench, args=(file, url, ready, done)) for file in files]
    for one in benches:
        one.start()
    ready.wait(600)
    began = time.perf_counter()
    done.wait(600)
    spent = time.perf_counter() - began
    for one in benches:
        one.join()
    return spent


def check(files: list[Path], url: str) -> bool:
    """Whether each bench's rows are there once, bit for bit."""
    own = (
        f"SELECT {COLUMNS} FROM mesurage.readings WHERE series IN (SELECT id FROM mesurage.series "
        "JOIN mesurage.origins USING (run) WHERE bench = '{}') ORDER BY number"
    )
    local = f"SELECT {COLUMNS} FROM readings ORDER BY number"
    return all(sql(url, own.format(file.stem)) == query(file, local) for file in files)


def time_copy(url: str, other: str) -> float:
    """The rows that were synced, already in COPY's binary format, one connection for each bench."""
    blocks = []
    with psycopg.connect(url) as source:
        for (key,) in source.execute("SELECT id FROM mesurage.series").fetchall():
            rows = f"SELECT * FROM mesurage.readings WHERE series = {key} ORDER BY number"
            with source.cursor().copy(f"COPY ({rows}) TO STDOUT (FORMAT binary)") as copy:
                blocks.append(b"".join(copy))
    links = [psycopg.connect(other) for _block in blocks]

    def load(link: psycopg.Connection, block: bytes) -> None:
        with link, link.cursor().copy("COPY mesurage.readings FROM STDIN (FORMAT binary)") as copy:
            copy.write(block)

    sql(url, "CHECKPOINT")
    with ThreadPoolExecutor(len(blocks)) as pool:
        began = time.perf_counter()
        list(pool.map(load, links, blocks))
        return time.perf_counter() - began


def following_cost(file: Path, url: str, updates: int = 100) -> str:
    """What the server spends on one update of a running run of three quantities."""
    three = bench_of("sim:34461a", {name: {"nplc": 1} for name in "UVW"}, every=0.1)
    with running(file, three) as session, closing(Syncer(parse_server(url), "live")) as syncer:
        list(syncer.steps(session.run.database))
        own = "SELECT pid FROM pg_stat_activity WHERE application_name = 'mesurage'"
        backend = psutil.Process(sql(url, own)[0][0])
        before = sum(backend.cpu_times()[:2])
        for _update in range(updates):
            time.sleep(0.1)
            list(syncer.steps(session.run.database))
        spent = sum(backend.cpu_times()[:2]) - before
    return f"An update costs the server {spent / updates * 1000:.1f} ms of CPU."


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for option, default in (("--benches", 20), ("--readings", 50_000), ("--rounds", 3)):
        parser.add_argument(option, type=int, default=default)
    asked = parser.parse_args()
    rows, noise, ratios, exact = asked.benches * asked.readings, random.Random(1), [], True
    with tempfile.TemporaryDirectory() as folder, postgres(settings=()) as server:
        files = [Path(folder, f"bench-{n}.db") for n in range(asked.benches)]
        for n, file in enumerate(files):
            fill(file, [noise.gauss(5, 1e-4) for _ in range(asked.readings)], started=START + n)
        for _round in range(asked.rounds):
            url, other = server.new_database(), server.new_database()
            for empty in (url, other):  # the same table and indexes on both sides
                mesurage.sync(empty, db=Path(folder, "none.db"))
            sql(url, "CHECKPOINT")
            ours, theirs = time_sync(files, url), time_copy(url, other)
            exact &= check(files, url)
            ratios.append(theirs / ours)
            print(f"sync {rows / ours:,.0f} rows/s, COPY {rows / theirs:,.0f}: {ratios[-1]:.2f}")
        print(following_cost(Path(folder, "live.db"), server.new_database()))
        size = sql(url, "SELECT pg_total_relation_size('mesurage.readings')")[0][0]
    print(f"Every row once: {exact}. Bytes a reading: {size / rows:.0f}.")
    print(f"Median ratio: {median(ratios):.2f} (target: {TARGET:.2f})")
    return 0 if exact and median(ratios) >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
