"""The readings of one quantity that enter a result."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..vocabulary.reading import Scale, Status
from .store.exclusions import excluded
from .store.readings import Series


@dataclass(frozen=True)
class Selection:
    series: Series
    after: int
    columns: dict[str, NDArray[Any]]  # of the usable readings that were not excluded
    scales: dict[int, Scale]
    flagged: Counter[Status]
    reasons: dict[int, str]  # of those that were excluded

    def __len__(self) -> int:
        return len(self.columns["value"])

    def number(self, index: int) -> int:
        """What a person calls the reading at this index."""
        if "number" in self.columns:
            return int(self.columns["number"][index])
        return self.series.nth_usable(self.after, index) if self.flagged else self.after + index + 1

    def parts(self) -> Iterator[tuple[int, "Selection"]]:
        """Each group or sweep point, with no account of what it left out."""
        numbers, starts = np.unique(self.columns["part"], return_index=True)
        for number, start, end in zip(numbers, starts, [*starts[1:], None], strict=False):
            columns = {name: column[start:end] for name, column in self.columns.items()}
            yield int(number), replace(self, columns=columns, flagged=Counter(), reasons={})


def select(series: Series, after: int, until: int, more: Sequence[str] = ()) -> Selection:
    """The values, and only such other columns as are needed: each one costs time."""
    scales, reasons = series.scales(), excluded(series)
    needed = {"value": True, "scale": len(scales) > 1, "number": bool(reasons)}
    columns = series.usable([*{*filter(needed.get, needed), *more}], after, until)
    if reasons:
        aside = np.isin(columns["number"], list(reasons))
        reasons = {int(number): reasons[int(number)] for number in columns["number"][aside]}
        columns = {name: column[~aside] for name, column in columns.items()}
    return Selection(series, after, columns, scales, series.flagged(after, until), reasons)
