"""Reading a CSV file of 10⁶ rows, against numpy.loadtxt on its plain form."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from mesurage.exchange.tables import read_table

ROWS = 1_000_000
TARGET = 3


def cpu_time(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def forms(rows: int) -> dict[str, str]:
    values = np.random.default_rng(1).normal(5, 0.01, rows).tolist()
    plain = "t (s),U (V)\n" + "".join(f"{i / 10:.1f},{x:.7f}\n" for i, x in enumerate(values))
    stamps = (np.datetime64("2024-01-01T00:00:00") + np.arange(rows)).astype(str).tolist()
    dated = "".join(f"{stamp}Z,{x:.7f}\n" for stamp, x in zip(stamps, values, strict=True))
    return {
        "plain": plain,
        "decimal commas": plain.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        "dates (no target)": "time,U (V)\n" + dated,
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")

        def best(text: str, read: Callable[[Path], object]) -> float:
            path.write_bytes(text.encode())
            return min(cpu_time(partial(read, path)) for _try in range(2))

        long, short = forms(ROWS), forms(ROWS // 10)
        peer = best(long["plain"], partial(np.loadtxt, delimiter=",", skiprows=1))
        for name, text in long.items():
            ours = best(text, read_table)
            growth = ours / best(short[name], read_table)
            print(
                f"{name}: {ours / peer:.1f} of loadtxt (target {TARGET}); {growth:.1f} of a tenth"
            )


if __name__ == "__main__":
    main()
