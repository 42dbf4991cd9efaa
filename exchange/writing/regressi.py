"""Text for Regressi, which takes a column `sigma_U` for the uncertainty of U."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import itemgetter
from typing import BinaryIO

import numpy as np

from ...acquisition.limits import limits_of
from ...acquisition.results import evaluate_parts
from ...acquisition.store.runs import Run
from ...analysis.interval import Floats
from ...analysis.uncertain import DIVISORS
from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ...vocabulary.text import printable
from ...vocabulary.writing import CONVENTIONS
from .layout import SIMULATED, as_text
from .pages import Page, Source

MOST_QUANTITIES = 15  # Regressi reads 32 columns: the time, and two for each
Row = tuple[int, list[str]]  # a time; the values, then their uncertainties


def write_regressi(run: Run, sources: list[Source], file: BinaryIO) -> None:
    if len(sources) > MOST_QUANTITIES:
        raise InputError(
            _(
                "Regressi reads at most {most} quantities with their uncertainties, and this run "
                "has {n}. Use --format xlsx or csv.",
                most=MOST_QUANTITIES,
                n=len(sources),
            )
        )
    file.write(_head(run, sources))
    parted = run.bench.schedule.group or run.bench.sweep
    rows = _groups(run, sources) if parted else _rounds(run, sources)
    for time, cells in rows:
        file.write(("\t".join([f"{(time - run.started) / 1e6:.6f}", *cells]) + "\r\n").encode())


def _head(run: Run, sources: list[Source]) -> bytes:
    names = [as_text(printable(source.name)) for source in sources]
    units = [as_text(printable(source.unit)) for source in sources]
    time = "t"
    while time in names:
        time += "t"
    lines = [
        *[_(SIMULATED)] * run.simulated,  # a first line with no tab is a comment
        "\t".join([time, *names, *(f"sigma_{name}" for name in names)]),
        "\t".join(["s", *units, *units]),
    ]
    text = "\r\n".join(lines) + "\r\n"
    # Without the mark, a Windows program takes UTF-8 for its own code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _groups(run: Run, sources: list[Source]) -> Iterator[Row]:
    for part in evaluate_parts(run, rules=CONVENTIONS["gum"]):
        found = {one.name: one.estimate for one in part.evaluations}
        estimates = [found.get(source.name) for source in sources]
        values = ["" if one is None else repr(float(one.value)) for one in estimates]
        yield part.time, values + ["" if one is None else _sigma(one.u) for one in estimates]


def _rounds(run: Run, sources: list[Source]) -> Iterator[Row]:
    """Only quantities with the same period are read in the same rounds."""
    paces = defaultdict(list)
    for column, source in enumerate(sources):
        paces[run.bench.measured[source.name].every].append(_usable(run, source, column))
    rows = (_paired(heapq.merge(*streams), len(sources)) for streams in paces.values())
    return heapq.merge(*rows, key=itemgetter(0))


def _paired(readings: Iterable[tuple[int, int, int, float, float]], width: int) -> Iterator[Row]:
    current, when, cells = None, 0, list[str]()
    for turn, time, column, value, u in readings:
        if turn != current or cells[column]:
            if cells:
                yield when, cells
            current, when, cells = turn, time, [""] * (2 * width)
        cells[column], cells[width + column] = repr(value), _sigma(u)
    if cells:
        yield when, cells


def _usable(run: Run, source: Source, column: int) -> Iterator[tuple[int, int, int, float, float]]:
    for whole in source.pages():
        if len(page := whole[whole["status"] == 0]):
            turns, times, values = (page[key].tolist() for key in ("round", "time", "value"))
            u = _uncertainties(run, source, page).tolist()
            yield from zip(turns, times, [column] * len(page), values, u, strict=True)


def _uncertainties(run: Run, source: Source, page: Page) -> Floats:
    """The type B uncertainty of each reading taken alone."""
    numbers, which = np.unique(page["scale"], return_inverse=True)
    scales = dict(enumerate(source.scales[number] for number in numbers.tolist()))
    quantity, terms = run.bench.measured[source.name], []
    for limit in limits_of(run, quantity, page["value"], which.astype(float), scales):
        accuracy = limit.specification.accuracy
        floor = accuracy.limit(0, limit.range, limit.resolution)
        graduation = accuracy.analogue * (limit.resolution or 0) / 2 / DIVISORS["rect"]
        terms.append((accuracy.of_reading / limit.divisor, floor / limit.divisor, graduation))
    gains, floors, graduations = np.array(terms)[which].T
    u: Floats = np.hypot(gains * np.abs(page["value"]) + floors, graduations)
    return u


def _sigma(u: float) -> str:
    """An unknown uncertainty is left blank: zero would claim an exact value."""
    return f"{u:.9g}" if u else ""
