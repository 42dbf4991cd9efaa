"""A stored run's readings as arrays."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..acquisition.store.database import Database, Location
from ..acquisition.store.runs import find_run
from ..exchange.writing.layout import COLUMNS, EXCLUDED, STATUSES
from ..exchange.writing.pages import Source, sources_of
from ..vocabulary.errors import MesurageError, quote, suggest
from ..vocabulary.language import _


@dataclass(frozen=True, eq=False)
class QuantityReadings:
    """One entry for each reading, gaps included. NaN stands where there is no number."""

    quantity: str
    unit: str
    time: NDArray[np.datetime64] = field(repr=False)  # UTC
    value: NDArray[np.float64]
    range: NDArray[np.float64] = field(repr=False)
    resolution: NDArray[np.float64] = field(repr=False)
    status: NDArray[np.str_] = field(repr=False)  # as in an export

    @property
    def excluded(self) -> NDArray[np.bool_]:
        return np.asarray(self.status == EXCLUDED)

    @property
    def usable(self) -> NDArray[np.bool_]:
        """True for the readings that enter a result."""
        return np.asarray(self.status == "ok")


class Readings(Mapping[str, QuantityReadings]):
    """The readings of a run, by the name of their quantity."""

    def __init__(self, run: int, simulated: bool, quantities: list[QuantityReadings]) -> None:
        self.run, self.simulated = run, simulated
        self._quantities = {one.quantity: one for one in quantities}

    def __getitem__(self, name: str) -> QuantityReadings:
        if name not in self._quantities:
            problem = _("No measured quantity is named {name}.", name=quote(str(name)))
            raise KeyError(f"{problem} {suggest(str(name), self._quantities)}")
        return self._quantities[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._quantities)

    def __len__(self) -> int:
        return len(self._quantities)

    def __repr__(self) -> str:
        counts = ", ".join(f"{name} ({len(one.value)})" for name, one in self.items())
        return f"<Readings {counts}" + (f" [{_('simulated')}]>" if self.simulated else ">")

    def to_frame(self) -> Any:
        """A pandas DataFrame with the rows and columns of a CSV export, and `excluded`."""
        try:
            pandas = import_module("pandas")
        except ImportError as error:
            raise MesurageError(
                _("A DataFrame needs pandas. Install it with: pip install pandas")
            ) from error
        frame = pandas.concat(
            pandas.DataFrame({key: getattr(one, key) for key in (*COLUMNS, "excluded")})
            for one in self.values()
        )
        frame["time"] = frame["time"].dt.tz_localize("UTC")
        frame = frame.sort_values("time", kind="stable", ignore_index=True)
        frame.attrs = {"run": self.run, "simulated": self.simulated}
        return frame


def readings(run: int | str = "last", *, db: Location = None) -> Readings:
    """A run's readings as NumPy arrays, by quantity."""
    with Database(db) as database:
        stored = find_run(database, run)
        return Readings(stored.id, stored.simulated, [_arrays(one) for one in sources_of(stored)])


def _arrays(source: Source) -> QuantityReadings:
    pages = list(source.pages())

    def column(name: str) -> NDArray[Any]:
        return np.concatenate([np.empty(0, np.int64), *(page[name] for page in pages)])

    numbers, which = np.unique(column("scale"), return_inverse=True)
    scales = [source.shown_scale(number)[:2] for number in numbers.tolist()]
    steps = np.array(scales, np.float64).reshape(-1, 2)
    return QuantityReadings(
        source.name,
        source.unit,
        column("time").astype("datetime64[us]"),
        column("value").astype(np.float64),
        steps[which, 0],
        steps[which, 1],
        np.array(STATUSES)[column("status")],
    )
