"""A file becomes a run like any other."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import NDArray

from ..acquisition.importing import Imported, store_run
from ..acquisition.store.database import Database, Location
from ..acquisition.store.schema import STATUS_CODES
from ..analysis.interval import Floats
from ..analysis.typed_series import TypedSeries, read_amount
from ..config.bench_file import read_bench
from ..config.catalogue import load_model
from ..config.section import Section
from ..exchange.table import Column, Table
from ..publishing.results import Results
from ..vocabulary.errors import InputError
from ..vocabulary.language import LANGUAGES, _, language
from ..vocabulary.notice import Notice
from ..vocabulary.reading import FUNCTION_UNITS, Status
from ..vocabulary.units import parse_unit
from ..vocabulary.writing import choose_style
from .columns import OVERLOAD, ReadKeywords, Tabular, choose_columns, file_name, load_table, usable
from .fit_units import read_unit
from .import_times import timing
from .logs import Instrument, Log, read_log
from .stored import results_of
from .typed_limits import function_on

MOST_UNCERTAINTIES = 5000  # different ones in a column: each is a scale of the run
_ASSUMED = ("range-assumed", "resolution-assumed")


class _Quantity(NamedTuple):
    name: str
    instrument: dict[str, Any]  # its sections of a bench file
    keys: dict[str, Any]
    readings: Imported
    notices: list[Notice]


def import_file(
    path: Tabular,
    *,
    column: str | Sequence[str] = (),
    title: str | None = None,
    unit: str = "",
    model: str | None = None,
    function: str | None = None,
    accuracy: str | None = None,
    range: str | float | None = None,
    resolution: str | float | None = None,
    db: Location = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
    **reading: Unpack[ReadKeywords],
) -> Results:
    """Store the columns of a file as a run, and give its results; `run` is its number.

    `path` may also be "-" for standard input, a data frame or a mapping of columns. The instrument
    is described as for `series`.
    """
    with language(lang if lang in LANGUAGES else None):
        style = choose_style(lang, convention, notation, k, coverage)
        instrument = Instrument(accuracy, range, resolution, model, function)
        table = load_table(path, reading)
        columns = choose_columns(table, [column] if isinstance(column, str) else column)
        times = timing(table, columns)
        asked = [(one, instrument, unit) for one in columns]
        asked += [(axis, Instrument(), "") for axis in times.kept]
        found = [_quantity(table, *one, at) for one, at in zip(asked, times.stamps, strict=True)]
        found = [*found[len(columns) :], *found[: len(columns)]]  # a fit takes the first as x
        if len({one.name for one in found}) < len(found):
            raise InputError(_("Two columns have the same name. Rename one."))
        data = {
            "title": title or table.title or file_name(path),
            "instruments": {one.name: one.instrument for one in found},
            "quantities": {one.name: one.keys for one in found},
        }
        bench = read_bench(Section(data, ""))
        notices = [*table.notices, *times.notices, *(n for one in found for n in one.notices)]
        notices = list(dict.fromkeys(notices))
        with Database(db, create=True) as database:
            readings = {one.name: one.readings for one in found}
            return results_of(store_run(database, bench, readings, times.started, notices), style)


def _quantity(
    table: Table, column: Column, instrument: Instrument, unit: str, times: NDArray[np.int64]
) -> _Quantity:
    typed, log = read_log(table, column, unit, instrument.unit)
    model = instrument.catalogued(log)
    function = instrument.function or column.function
    function = function or (function_on(model, typed) if model else "other")
    function = function if model or instrument.function or _holds(function, typed) else "other"
    ranges, resolutions, notices = _scales(typed, log, replace(instrument, function=function))
    if (log.u[typed.kept] > 0).any():
        notices += instrument.u_notices(column.name, log.u[typed.kept])
    name, symbol = column.name, FUNCTION_UNITS[function] or typed.unit.symbol
    stored, own = read_unit(symbol), read_unit(column.unit or typed.unit.symbol)
    factor = read_unit(typed.unit.symbol).factor_to(stored)
    values = column.values
    if own != stored:
        values = values * own.factor_to(stored) + own.convert(0.0, stored)
    if not _is_known(symbol):
        name, symbol = f"{name} ({symbol})", ""
    statuses = _statuses(column)
    values = np.where(np.abs(column.values) < OVERLOAD * (1 - 1e-6), values, np.nan)
    rows = np.flatnonzero(usable(column) | (statuses > 0))
    u = _few(log.u, name, notices)
    amounts = (x[rows] * factor for x in (ranges, resolutions, u))
    readings = Imported(rows, times[rows], values[rows], statuses[rows], *amounts)
    keys = {"instrument": name, "function": function, "unit": symbol}
    if instrument.accuracy is not None:
        keys["accuracy"] = instrument.accuracy
    meter = {"address": "manual", "model": instrument.model or (log.model if model else "manual")}
    return _Quantity(name, meter, keys, readings, notices)


def _scales(
    typed: TypedSeries, log: Log, instrument: Instrument
) -> tuple[Floats, Floats, list[Notice]]:
    """The range and the resolution of each row, settled as `series` settles them."""
    ranges, resolutions = log.ranges.copy(), np.nan_to_num(log.resolutions, nan=typed.digit)
    rows, notices = np.flatnonzero(typed.kept), list[Notice]()
    for here, limit in instrument.by_scale(typed, log, described=True):
        ranges[rows[here]] = limit.range or np.nan
        resolutions[rows[here]] = limit.resolution or typed.digit
        notices += [notice for notice in limit.specification.notices if notice.code in _ASSUMED]
    if instrument.range is not None:
        ranges[np.isnan(ranges)] = read_amount(instrument.range, typed.unit, "--range")
    return ranges, resolutions, notices


def _statuses(column: Column) -> NDArray[np.uint8]:
    size = np.abs(column.values)
    marked = np.where(
        np.isclose(size, OVERLOAD), STATUS_CODES[Status.OVERLOAD], STATUS_CODES[Status.INVALID]
    )
    found = np.where(size >= OVERLOAD * (1 - 1e-6), marked, 0).astype(np.uint8)
    return found if column.statuses is None else np.where(column.statuses, column.statuses, found)


def _few(u: Floats, name: str, notices: list[Notice]) -> Floats:
    if len(np.unique(u)) <= MOST_UNCERTAINTIES:
        return u
    message = _("The uncertainties of {name} are stored to three figures.", name=name)
    notices.append(Notice("u-rounded", message))
    step = 10 ** (np.floor(np.log10(np.where(u > 0, u, 1))) - 2)
    return np.asarray(np.rint(u / step) * step)


def _holds(function: str, typed: TypedSeries) -> bool:
    """Whether a meter read by eye, which has no scope's functions, can have given these values."""
    alike = parse_unit(FUNCTION_UNITS[function]).dimension == typed.unit.dimension
    return alike and function in load_model("manual").functions


def _is_known(symbol: str) -> bool:
    try:
        parse_unit(symbol)
    except InputError:
        return False
    return True
