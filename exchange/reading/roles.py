"""Which columns are uncertainties, and which are times or indices."""

import re
from dataclasses import replace

import numpy as np

from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.notice import Notice
from ...vocabulary.units import parse_unit
from ..table import Column, Floats, Table
from .cells import at_cell

_UNCERTAINTY = re.compile(
    r"(?:u|σ|(?i:sigma|incertitude(?:[- ]type)?(?: sur| de)?|incert|uncertainty(?: of| on)?))"
    r"(?: ?\((.+)\)|[_ ](.+))|[uσ](.+)|(.+)_(?:u|sigma|unc)"
)
_ALONE = re.compile(r"u|incertitudes?(?:[- ]type)?|uncertainty")
_INDEX = re.compile(
    r"|#|n ?[°ºo]\.?.*|num(?:[ée]ro|ber)?|ind(?:ex|ice)|id"
    r"|essai|iteration|trial|sample|point|reading #",
    re.I,
)
_TIME = re.compile(r"t|(?i:time(?:stamp)?|temps|date|heure|horodatage|elapsed.*|epoch|unix.*)")


def attach_uncertainties(table: Table) -> Table:
    columns = {column.name: column for column in table.numeric}
    attached, notices = [], list(table.notices)
    for position, column in enumerate(table.numeric):
        owner = _owner(column, position, table.numeric, columns)
        if owner is None or (u := _in_unit_of(column, owner)) is None:
            continue
        if (u < 0).any():
            row = int(table.rows[np.argmax(u < 0)])
            raise at_cell(row, column.name, _("An uncertainty cannot be negative. Correct it."))
        columns[owner.name] = replace(owner, u=u)
        attached.append(columns.pop(column.name))
        if column.name in ("u", f"u{owner.name}"):  # uR may also be the voltage across R
            message = _(
                "Column {column} was taken for the standard uncertainty of {name}. "
                "If it is not, rename it.",
                column=quote(column.name),
                name=quote(owner.name),
            )
            notices.append(Notice("uncertainty-assumed", message))
    numeric = list(columns.values())
    return replace(table, numeric=numeric, attached=tuple(attached), notices=tuple(notices))


def _owner(
    column: Column, position: int, order: list[Column], columns: dict[str, Column]
) -> Column | None:
    if found := _UNCERTAINTY.fullmatch(column.name):
        name = next(filter(None, found.groups()))
        near = [key for key in columns if key.casefold() == name.casefold() and not found[3]]
        if owner := columns.get(near[0] if len(near) == 1 else name):
            return owner if owner.u is None else None
    # A lone u is a voltage in most files, so only the whole word counts.
    if position and column.name != "u" and _ALONE.fullmatch(column.name.lower()):
        owner = columns.get(order[position - 1].name)
        return owner if owner and owner.u is None and len(column.name) > 1 else None
    return None


def _in_unit_of(u: Column, owner: Column) -> Floats | None:
    if u.unit == "%" != owner.unit:
        return u.values * np.abs(owner.values) / 100
    if u.unit in ("", owner.unit):
        return u.values
    try:
        return u.values * parse_unit(u.unit).factor_to(parse_unit(owner.unit))
    except InputError as error:
        if u.name == f"u{owner.name}" or u.name == f"u_{owner.name}":
            return None
        raise InputError(_("{where}: {problem}", where=quote(u.name), problem=error)) from error


def mark_axes(table: Table, unnamed: set[str]) -> Table:
    """Only beside other columns: a column on its own is what was measured."""
    if len(table.numeric) < 2:
        return table
    columns, times, dated = [], table.numeric[0].times, table.dated
    for position, column in enumerate(table.numeric):
        name = "" if column.name in unnamed else column.name
        clock = bool(_TIME.fullmatch(name) or not (name or position)) and _ticks(column, name)
        index = bool(_INDEX.fullmatch(name)) and _counts(column.values)
        if clock and times is None:
            if not column.unit and name and 1e9 < column.values[0] < 4e9:
                times, dated = column.values, True
            elif column.unit and parse_unit(column.unit).dimension == parse_unit("s").dimension:
                times = column.values * parse_unit(column.unit).scale
        columns.append(replace(column, axis=True) if clock or index else column)
    if all(column.axis for column in columns):
        columns[-1] = table.numeric[-1]
    return replace(table, numeric=[replace(c, times=times) for c in columns], dated=dated)


def _counts(values: Floats) -> bool:
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _ticks(column: Column, name: str) -> bool:
    """Timed falls or periods may rise by chance, but not for long, nor from zero."""
    values = column.values[~np.isnan(column.values)]
    steps = np.diff(values)
    if len(values) < 2 or (steps < 0).any() or 2 * np.count_nonzero(steps) <= len(steps):
        return False
    if not name:
        return len(values) >= 20
    return bool(len(values) >= 12 or values[0] == 0 or values[0] > 1e9 or name.lower() == "date")
