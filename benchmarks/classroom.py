"""A class of 40 groups on one server, and the opening of a long run.

The server is a process of its own, on loopback. Each group measures twice a second and follows
its event stream, as its page does, while the teacher's view is asked for every two seconds. A
delay runs from a reading's time stamp to its arrival; no browser draws anything.
"""

import argparse
import asyncio
import json
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import httpx
import mesurage
import numpy as np

PERIOD = 0.5
MOST_DELAY = 0.5  # for 95 % of the readings
MOST_RATIO = 3.0
OPENINGS = 5


@contextmanager
def server(db: Path) -> Iterator[dict[str, Any]]:
    words = ["-m", "mesurage", "serve", "--simulate", "--port", "0", "--json", "--db", str(db)]
    with subprocess.Popen([sys.executable, *words], stdout=subprocess.PIPE) as process:
        assert process.stdout
        try:
            yield json.loads(process.stdout.readline())
        finally:
            process.terminate()


async def group(client: httpx.AsyncClient, code: str, name: str, count: int) -> list[float]:
    """The delay of each reading that came, once and in order."""
    joined = await client.post("/api/class/join", json={"code": code, "name": name})
    token = {"token": joined.raise_for_status().json()["token"]}
    measure = {"model": "34461a", "count": count, "every": PERIOD}
    started = await client.post("/api/runs", params=token, json={"measure": measure})
    path = f"/api/runs/{started.raise_for_status().json()['run']}/events"
    delays: list[float] = []
    latest = 0  # a gap has a number too
    async with client.stream("GET", path, params=token | {"after": "0"}) as stream:
        async for line in stream.aiter_lines():
            if line.startswith('data: {"readings"'):
                now = time.time()
                for reading in json.loads(line[6:])["readings"]:
                    assert reading["number"] == (latest := latest + 1)
                    if reading["status"] == "ok":
                        delays.append(now - datetime.fromisoformat(reading["time"]).timestamp())
    return delays


async def teacher(client: httpx.AsyncClient, token: str) -> None:
    while True:
        (await client.get("/api/class", params={"token": token})).raise_for_status()
        await asyncio.sleep(2)


async def lesson(about: dict[str, Any], groups: int, count: int, arrival: float) -> list[float]:
    async def arriving(number: int) -> list[float]:
        await asyncio.sleep(arrival * number / groups)
        return await group(client, about["code"], f"Group {number}", count)

    limits = httpx.Limits(max_connections=None)
    async with httpx.AsyncClient(
        base_url=about["url"], timeout=120, limits=limits, trust_env=False
    ) as client:
        watching = asyncio.create_task(teacher(client, about["token"]))
        found = await asyncio.gather(*map(arriving, range(groups)))
        if not watching.cancel():
            watching.result()  # it failed
    return [delay for delays in found for delay in delays]


def load(folder: Path, groups: int, seconds: float, arrival: float) -> bool:
    count = round(seconds / PERIOD)
    with server(folder / "class.db") as about:
        delays = asyncio.run(lesson(about, groups, count, arrival))
    runs = mesurage.runs(db=folder / "class.db")
    stored = sum(run["readings"] for run in runs)
    times = [mesurage.readings(run["run"], db=folder / "class.db")["U"].time for run in runs]
    periods = [np.ptp(one) / np.timedelta64(1, "s") / PERIOD for one in times]
    missed = sum(max(0, round(one) - (count - 1)) for one in periods)
    median, most = np.percentile(delays, [50, 95])
    print(f"{groups} groups: {groups * count} asked, {stored} stored, {len(delays)} received")
    print(f"Rounds missed and made up for at the end: {missed}")
    print(f"Delay: median {median:.3f} s, 95 % {most:.3f} s, worst {max(delays):.3f} s")
    return bool(groups * count == stored == len(delays) and not missed and most <= MOST_DELAY)


def long_run(db: Path, count: int) -> int:
    """One real reading, then copies of it with noise, a second apart."""
    run = mesurage.measure("sim:34461a", n=1, db=db).run
    assert run
    values = np.random.default_rng(run).normal(4.7, 1e-4, count - 1).round(5).tolist()
    with closing(sqlite3.connect(db)) as connection, connection:
        latest = "SELECT series, time, scale FROM readings ORDER BY series DESC LIMIT 1"
        key, first, scale = connection.execute(latest).fetchone()
        rows = ((key, i + 1, i, 0, first + i * 10**6, v, scale, 0) for i, v in enumerate(values, 1))
        connection.executemany("INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)
    return run


def opening(folder: Path) -> bool:
    """Each opening asks for another k, so that none is answered from memory."""
    short, long = (long_run(folder / "long.db", count) for count in (10**4, 10**6))
    with server(folder / "long.db") as about, httpx.Client(trust_env=False, timeout=300) as client:

        def seconds(run: int, k: int, wait: bool = False) -> float:
            began, asked = time.perf_counter(), {"token": about["token"], "k": k, "wait": wait}
            client.get(f"{about['url']}/api/runs/{run}", params=asked).raise_for_status()
            return time.perf_counter() - began

        seconds(short, 100)  # the libraries load
        times = [(seconds(short, k), seconds(long, k)) for k in range(1, OPENINGS + 1)]
        small, large = map(statistics.median, zip(*times, strict=True))
        whole = seconds(long, 1, wait=True)
    print(f"Opening: 10^4 readings {small:.3f} s, 10^6 {large:.3f} s, ratio {large / small:.2f}")
    print(f"The results of 10^6 follow after {whole:.2f} s, ratio {whole / small:.0f}")
    return bool(large <= MOST_RATIO * small)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--groups", type=int, default=40)
    parser.add_argument("--seconds", type=float, default=60, help="for which each group measures")
    parser.add_argument("--arrival", type=float, default=0, help="seconds over which they start")
    parser.add_argument("--only", choices=("load", "opening"))
    asked = parser.parse_args()
    met = True
    with tempfile.TemporaryDirectory() as folder:
        if asked.only != "opening":
            met &= load(Path(folder), asked.groups, asked.seconds, asked.arrival)
        if asked.only != "load":
            met &= opening(Path(folder))
    print("Targets met." if met else "A target is missed.")
    sys.exit(not met)


if __name__ == "__main__":
    main()
