"""What a broker, working or not, costs a run at full speed; and what a scrape costs. Linux only."""

import sys
import tempfile
import time
from pathlib import Path

import psutil
from mesurage.acquisition.store.database import Database
from mesurage.api.metrics import Metrics
from speed_acquisition import READINGS, bench, footprint, one_core, seconds_each

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))

from filled import fill
from mosquitto import mosquitto

ROUNDS = 3


def brokers(folder: Path) -> None:
    with mosquitto(folder) as live, mosquitto(folder) as hung, mosquitto(folder) as dead:
        psutil.Process(hung.process.pid).suspend()
        dead.kill()
        commands = {"no": bench()} | {
            name: bench(f'[publish]\nmqtt = "{broker.url}"')
            for name, broker in (("live", live), ("dead", dead), ("hung", hung))
        }
        with one_core():
            taken = [
                {name: seconds_each(command, 3 * READINGS) for name, command in commands.items()}
                for _ in range(ROUNDS)
            ]
        best = {name: min(one[name] for one in taken) for name in commands}
        for name, seconds in best.items():
            print(f"{name} broker: {1 / seconds:.0f} readings/s, {best['no'] / seconds:.2f}")
        memory, _disk = footprint(commands["dead"], 15 * READINGS)
        print(f"Memory in MiB at each tenth, dead broker: {[round(size) for size in memory]}")


def scrape_seconds(path: Path, count: int) -> float:
    with Database(fill(path, [1.0] * count)) as database:
        metrics, times = Metrics(database), []
        for _ in range(20):
            began = time.perf_counter()
            metrics.text()
            times.append(time.perf_counter() - began)
    return min(times)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        brokers(folder)
        short, long = (scrape_seconds(folder / f"{n}.db", n) for n in (10**4, 10**6))
        print(f"A scrape of 10^6 readings: {long * 1e3:.1f} ms, {long / short:.2f} of 10^4")
