"""A table of numbers, whatever file it came from."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.notice import Notice

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Column:
    """Its arrays have one entry for each row of the table."""

    name: str
    unit: str
    values: Floats  # NaN where there is no number
    step: float | None = None  # the weight of the last digit written
    u: Floats | None = None  # standard uncertainties, from a column of their own
    axis: bool = False  # a time or an index: something to fit against, never to average
    # What an instrument's own log adds. Ranges and resolutions are in `unit`, NaN if unknown.
    times: Floats | None = None  # seconds since 1970 if the table is `dated`, else from its start
    ranges: Floats | None = None
    resolutions: Floats | None = None
    statuses: NDArray[np.uint8] | None = None  # positions in vocabulary.reading.Status; 0 is ok
    function: str = ""
    heading: str = ""  # as the file has it, with its unit


@dataclass(frozen=True)
class Table:
    numeric: list[Column]
    rows: NDArray[np.intp] = field(repr=False)  # what a person calls each row: its line in the file
    notices: tuple[Notice, ...] = ()
    title: str = ""
    program: str = ""  # the format recognised, such as "Regressi"
    model: str = ""  # the catalogue's name for the instrument, if the file tells
    dated: bool = False
    attached: tuple[Column, ...] = ()  # the columns that became another's `u`

    def column(self, name: str) -> Column:
        columns = (*self.numeric, *self.attached)
        for fold in (str, str.casefold):
            wanted = fold(name.strip())
            found = [c for c in columns if wanted == fold(c.name)]
            if found := found or [c for c in columns if c.heading and wanted == fold(c.heading)]:
                return found[0]
        problem = _("There is no column of numbers named {name}.", name=quote(name))
        raise InputError(f"{problem} {suggest(name, [c.name for c in self.numeric])}")


@dataclass(frozen=True)
class ReadOptions:
    """What settles a file that could be read in two ways. None lets the reader decide."""

    decimal: str | None = None  # "point" or "comma"
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None  # of a workbook, or a Regressi page: a name, or a number from 1
    header: int | None = None  # the line of the names; 0 for none
    across: bool | None = None  # whether each series runs along a row
    dates: str | None = None  # "dmy" or "mdy"
    rows: str | None = None  # the lines to read, as in "2-41"
