"""A run's readings as files for other programs. They stream, in constant memory."""

import csv
import json
from collections.abc import Iterable, Mapping
from typing import Any, TextIO

from ..acquisition.store.readings import StoredReading

COLUMNS = ("time", "quantity", "value", "unit", "range", "resolution", "status")


def write_csv(readings: Iterable[StoredReading], file: TextIO) -> None:
    writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(r.record() | {"quantity": as_text(r.quantity)} for r in readings)


def write_json(readings: Iterable[StoredReading], head: Mapping[str, Any], file: TextIO) -> None:
    file.write(json.dumps({**head, "readings": []}, allow_nan=False).removesuffix("]}"))
    for index, reading in enumerate(readings):
        file.write(("," if index else "") + "\n" + json.dumps(reading.record()))
    file.write("\n]}\n")


def as_text(cell: str) -> str:
    """A spreadsheet would take these for the start of a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
