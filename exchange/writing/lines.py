"""One line for each reading: CSV, CSV for a French spreadsheet, and JSON."""

import codecs
import json
from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from ...vocabulary.reading import Scale
from .layout import COLUMNS, as_text
from .pages import Batch, Source, in_time_order

Around = tuple[str, str]  # what stands between the time and the value, and after the value


class Dialect(NamedTuple):
    start: bytes
    separator: str
    decimal: str
    newline: str


PLAIN = Dialect(b"", ",", ".", "\n")
FRENCH = Dialect(codecs.BOM_UTF8, ";", ",", "\r\n")


def write_csv(sources: list[Source], file: BinaryIO, dialect: Dialect) -> None:
    start, separator, decimal, newline = dialect

    def text(cell: str) -> str:
        cell = as_text(cell)
        # Both separators are quoted: a spreadsheet may split on the other one.
        return '"' + cell.replace('"', '""') + '"' if set(cell) & set(',;"\t\r\n') else cell

    def label(source: Source, scale: Scale, status: str) -> Around:
        steps = ("" if x is None else repr(x).replace(".", decimal) for x in scale[:2])
        after = separator.join(["", text(source.unit), *steps, status])
        return separator + text(source.name) + separator, after + newline

    file.write(start + (separator.join(COLUMNS) + newline).encode())
    for batch in in_time_order(sources, label):
        times, values = _times(batch), _values(batch, "")
        if dialect is FRENCH:  # with a T or a Z, a spreadsheet sees no date
            times = times.replace("T", " ").replace("Z", "").replace(".", decimal)
            values = values.replace(".", decimal)
        file.write("".join(_lines(times, values, batch)).encode())


def write_json(sources: list[Source], head: Mapping[str, Any], file: BinaryIO) -> None:
    def label(source: Source, scale: Scale, status: str) -> Around:
        rest = dict(zip(COLUMNS[3:], (source.unit, *scale[:2], status), strict=True))
        return f'", "quantity": {json.dumps(source.name)}, "value": ', ", " + json.dumps(rest)[1:]

    file.write(json.dumps({**head, "readings": []}, allow_nan=False).removesuffix("]}").encode())
    opening = ',\n{"time": "'
    for index, batch in enumerate(in_time_order(sources, label)):
        lines = opening + opening.join(_lines(_times(batch), _values(batch, "null"), batch))
        file.write((lines if index else lines.removeprefix(",")).encode())
    file.write(b"\n]}\n")


# A column is one text, so that a dialect changes all its cells at once.
def _times(batch: Batch[Around]) -> str:
    stamps = np.datetime_as_string(batch.times.astype("datetime64[us]"), timezone="UTC")
    return "\n".join(stamps.tolist())


def _values(batch: Batch[Around], missing: str) -> str:
    values = np.where(np.isfinite(batch.values), batch.values, np.nan)
    return "\n".join(map(repr, values.tolist())).replace("nan", missing)


def _lines(times: str, values: str, batch: Batch[Around]) -> Iterator[str]:
    rows = zip(times.split("\n"), values.split("\n"), batch.labels, strict=True)
    return (f"{time}{before}{value}{after}" for time, value, (before, after) in rows)
