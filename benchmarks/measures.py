"""What the rows of the speed table share."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One line of the table, as it is printed."""

    work: str
    peers: str  # what was measured beside Mesurage, in the same run
    figure: str
    target: str
    met: bool


# By the name that selects them on the command line. One measurement may give several rows.
Rows = dict[str, Callable[[], list[Row]]]
