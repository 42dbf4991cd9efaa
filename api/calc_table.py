"""Formulas applied to each row of a table."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Unpack

import numpy as np

from ..acquisition.points import Variable
from ..analysis.evaluation import Evaluation
from ..analysis.formula.parser import canonical_name
from ..analysis.formula.tree import CONSTANTS, Formula
from ..analysis.propagation import propagate_all
from ..analysis.rows import Propagated, Rows, propagate_rows
from ..analysis.student import coverage_factor
from ..analysis.typed import split_name
from ..analysis.uncertain import Uncertain
from ..exchange.columns_csv import write_columns
from ..exchange.table import Column, Table
from ..publishing.row_results import RowResults
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import LANGUAGES, _, language
from ..vocabulary.notice import Notice
from ..vocabulary.numbers import NUMBER
from ..vocabulary.writing import choose_style, write_result
from .calc import Units, earlier_inputs, read_inputs, unused_inputs, wanted_units
from .columns import (
    ReadKeywords,
    Tabular,
    file_name,
    is_uncertainty_of,
    listed,
    load_table,
    only_rows,
    usable,
)
from .fit_axes import find_column
from .fit_uncertainty import Meter, from_column, from_table, from_text
from .fit_units import read_unit
from .inputs import Location, Quantity
from .links import Correlations, link_inputs
from .statements import Statements, sort_statements

Item = str | Mapping[str, Quantity]


class _Binding(NamedTuple):
    """An input that is a column, with the uncertainty that was typed for it, if any."""

    column: Column
    uncertainty: str = ""


class _Input(NamedTuple):
    rows: Rows
    origin: str
    notices: Sequence[Notice]


def calc_table(
    table: Tabular,
    *items: Item,
    output: str | os.PathLike[str] | None = None,
    unit: Units | None = (),
    correlate: Correlations | None = (),
    independent: bool = False,
    db: Location = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
    **reading: Unpack[ReadKeywords],
) -> RowResults:
    """`calc` on each row of a file, a data frame or a mapping of columns.

    A column is an input under its own name, with its column of uncertainties; "U = U ± 0.1 V"
    gives it one. Other inputs are shared by all the rows. `output` names a CSV file to write.

    >>> calc_table({"T (s)": [2.0, 4.0]}, "f = 1/T", "T = T ± 0.08 s").u["f"].tolist()
    [0.02, 0.005]
    """
    with language(lang if lang in LANGUAGES else None):
        style = choose_style(lang, convention, notation, k, coverage)
        if output and file_name(table) and Path(output).resolve() == Path(str(table)).resolve():
            raise InputError(_("That file is the table itself. Choose another name."))
        if output and Path(output).suffix.lower() not in ("", ".csv", ".txt"):
            raise InputError(_("The results are written as CSV. End the name with .csv."))
        read = load_table(table, reading)
        statements, bindings = _sort(items, read)
        shared = read_inputs(statements.inputs, db, "normal", independent)
        shared = link_inputs(shared, earlier_inputs(statements.inputs), correlate or (), False)
        inputs = {name: _input(name, one, read) for name, one in bindings.items()}
        columns = {name: one.rows for name, one in inputs.items()}
        formulas, units = statements.formulas, wanted_units(unit or (), statements.formulas)
        found = propagate_rows(formulas, columns, shared, units)
        notices = [*read.notices, *(n for x in inputs.values() for n in x.notices)]
        notices += [n for x in shared.values() for n in x.notices]
        notices += [*_doubts(formulas, columns, shared, units, found), *_by_row(found, read)]
        notices += unused_inputs(statements._replace(inputs={**statements.inputs, **bindings}))
        working = [f"{name} = {formula.text}" for name, formula in formulas.items()]
        working += [_("For {name}: {remark}", name=n, remark=x.origin) for n, x in inputs.items()]
        standard = replace(style, k=None, coverage=None)
        for name, x in shared.items():
            text = write_result(name, x.estimate.value, x.estimate.u, x.unit.symbol, standard)
            working.append(_("On every row: {quantity}.", quantity=text))
            notices += [_shared_error(name)] if x.estimate.u and output else []
        if style.coverage:
            # One factor for the whole table: that of the least known input, which is never too low.
            dof = min((x.estimate.dof for x in shared.values()), default=np.inf)
            style = replace(style, k=coverage_factor(style.coverage, dof))
        outputs = {name: one.rows for name, one in found.items()}
        if output:
            _write(read, columns | outputs, Path(output))
        title = file_name(table)
        return RowResults(outputs, read.rows, style, title=title, working=working, notices=notices)


def _sort(items: Sequence[Item], table: Table) -> tuple[Statements, dict[str, _Binding]]:
    names = [column.name for column in table.numeric]
    bindings: dict[str, _Binding] = {}
    others = []
    for item in items:
        name, text = split_name(item) if isinstance(item, str) else ("", "")
        heading, *typed = re.split(r"±|\+/?[-−]", text, maxsplit=1)
        if not (column := find_column(heading, names)) or not (name or typed):
            others.append(item)
        elif (name := canonical_name(name or column)) in bindings:
            raise InputError(_("{name} is given twice. Give each its own name.", name=name))
        else:
            bindings[name] = _Binding(table.column(column), "".join(typed).strip())
    statements = sort_statements(others)
    for name in (*statements.inputs, *statements.formulas):
        if name in bindings or (name in statements.inputs and find_column(name, names)):
            raise InputError(_("{name} is a column already. Give this another name.", name=name))
    for name in (n for formula in statements.formulas.values() for n in formula.names):
        if name in bindings or name in statements.inputs or name in statements.formulas:
            continue
        if column := find_column(name, names):
            bindings[name] = _Binding(table.column(column))
        elif name not in CONSTANTS:
            problem = _("There is no column of numbers named {name}.", name=quote(name))
            raise InputError(f"{problem} {suggest(name, names)}")
    if not bindings:
        raise InputError(_("No formula uses a column. They are: {names}.", names=", ".join(names)))
    return statements, bindings


def _input(name: str, binding: _Binding, table: Table) -> _Input:
    column, text = binding
    kept = usable(column)
    if not kept.any():
        raise InputError(_("{path} holds no numbers. Check that it is the right file.", path=name))
    own = from_table(replace(table, rows=table.rows[kept]), only_rows(column, kept), True)
    found: Variable = own
    if other := find_column(text, [one.name for one in table.numeric]):
        spread = only_rows(table.column(other), kept)
        found = from_column(own, from_table(table, spread, True), "normal")
    elif text and not (column.u is not None and is_uncertainty_of(text, column.name)):
        # As for any input of calc, a percentage alone is a standard uncertainty.
        text += " normal" * bool(re.fullmatch(rf"{NUMBER}\s*%", text))
        found = from_text(own, text, "normal", Meter(), independent=True)
    values, u = np.full((2, len(kept)), np.nan)
    values[kept], u[kept] = found.points.values, found.points.total_u
    notices = list(own.notices) if found is own else []
    if not found.origin and not column.axis:
        message = _(
            'The column {name} has no uncertainty, and was taken as exact. Give one as in "{name} '
            '= {column} ± 0.1".',
            name=name,
            column=column.name,
        )
        notices.append(Notice("column-exact", message))
    origin = found.origin or _("No uncertainty is given.")
    return _Input(Rows(read_unit(column.unit), values, u), origin, notices)


def _doubts(
    formulas: Mapping[str, Formula],
    columns: Mapping[str, Rows],
    shared: Mapping[str, Evaluation],
    units: Mapping[str, str],
    found: Mapping[str, Propagated],
) -> list[Notice]:
    """What calc says of the formulas themselves, on the last row that has every result."""
    whole = np.flatnonzero(np.isfinite([one.rows.values for one in found.values()]).all(axis=0))
    if not len(whole):
        return []
    row = {
        name: Evaluation(name, x.unit, Uncertain(float(x.values[whole[-1]])))
        for name, x in columns.items()
    }
    results = propagate_all(formulas, {**row, **shared}, units)
    return [n for result in results for n in result.notices if n.code != "first-order-fails"]


def _by_row(found: Mapping[str, Propagated], table: Table) -> Iterator[Notice]:
    for name, (rows, curved) in found.items():
        if (lost := np.isnan(rows.values)).any():
            message = _(
                "{name} has no value on these rows ({n}): {rows}. Look for an empty or flagged "
                "cell, a division by zero, or the root or logarithm of a negative number.",
                name=name,
                n=int(lost.sum()),
                rows=listed(table.rows[lost]),
            )
            if lost.all():
                raise InputError(message)
            yield Notice("rows-without-value", message)
        if curved.any():
            message = _(
                "The formula of {name} is far from linear on these rows, so their uncertainty is "
                "unreliable: {rows}. Use calc --mc on each of them.",
                name=name,
                rows=listed(table.rows[curved]),
            )
            yield Notice("first-order-fails", message)


def _shared_error(name: str) -> Notice:
    message = _(
        "The error of {name} is the same on every row, which the file cannot say: a fit of it "
        "would take the rows as independent.",
        name=name,
    )
    return Notice("rows-correlated", message)


def _write(table: Table, computed: Mapping[str, Rows], path: Path) -> None:
    columns = {
        canonical_name(c.name): replace(c, values=np.where(usable(c), c.values, np.nan))
        for c in table.numeric
    }
    for name, (unit, values, u) in computed.items():
        columns[name] = Column(name, unit.symbol, values, u=u if (u > 0).any() else None)
    write_columns(list(columns.values()), path)
