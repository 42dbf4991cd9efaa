"""What meters' logs have in common: units, functions and flags that change from row to row."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...vocabulary.errors import InputError
from ...vocabulary.language import _
from ...vocabulary.reading import FUNCTION_UNITS, Status
from ...vocabulary.units import tidy_symbol
from ..table import Column, Floats
from .body import CODES

MAX_KINDS = 200

_FUNCTIONS = {
    "dcv": "vdc voltdc",
    "acv": "vac voltac",
    "dci": "adc ampdc",
    "aci": "aac ampac",
    "ohm": "ω ohm ohms",
    "freq": "hz hertz",
    "cap": "farad",
    "temp": "°c celsius",
}
_SPELLINGS = {word: name for name, words in _FUNCTIONS.items() for word in words.split()}
_UNITS = {"volt": "V", "amp": "A", "ampere": "A", "watt": "W", "second": "s", "kelvin": "K"}


class Kind(NamedTuple):
    unit: str
    function: str = ""
    label: str = ""  # what else tells it from the other readings: a channel, a mode


def kind(text: str, label: str = "") -> Kind:
    """From a unit as a logger spells it: "Volt DC", "V AC", "Vdc"."""
    if function := _SPELLINGS.get("".join(text.split()).casefold()):
        return Kind(FUNCTION_UNITS[function], function, label)
    unit = re.sub(r"( (AC|DC|RMS))+$", "", text)
    return Kind(_UNITS.get(unit.casefold()) or tidy_symbol(unit), "", label)


def flag(column: Column, status: Status, rows: Sequence[bool]) -> Column:
    """A row keeps the first status that it is given."""
    old = np.zeros(len(rows), np.uint8) if column.statuses is None else column.statuses
    return replace(column, statuses=np.where(np.array(rows) & (old == 0), CODES[status], old))


def by_kind(column: Column, kinds: Sequence[Kind]) -> list[Column]:
    """A column for each kind of reading, so that volts are never averaged with ohms."""
    codes = {each: code for code, each in enumerate(dict.fromkeys(kinds))}
    if len(codes) > MAX_KINDS:
        raise InputError(
            _(
                "The file mixes more than {limit} channels and units. Choose lines with --rows.",
                limit=MAX_KINDS,
            )
        )
    rows, columns = np.array([codes[each] for each in kinds]), []
    for each, code in codes.items():
        mine, statuses = rows == code, column.statuses
        name = "_".join(filter(None, (each.function or column.name, each.label)))
        columns.append(
            replace(
                column,
                name=name if len(codes) > 1 else column.name,
                unit=each.unit,
                function=each.function,
                values=np.where(mine, column.values, np.nan),
                ranges=_only(column.ranges, mine),
                resolutions=_only(column.resolutions, mine),
                statuses=None if statuses is None else statuses * mine,
            )
        )
    return columns


def _only(values: Floats | None, rows: np.ndarray) -> Floats | None:
    return None if values is None else np.where(rows, values, np.nan)
