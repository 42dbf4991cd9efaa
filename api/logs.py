"""Type B of a column, from what its file and the user say of the instrument."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..acquisition.flags import flag_notices
from ..analysis.interval import Floats
from ..analysis.type_b import Limit
from ..analysis.typed_series import TypedSeries, read_amount, read_column
from ..config.catalogue import load_model
from ..config.model import Model
from ..config.specification import Conditions
from ..exchange.table import Column, Table
from ..vocabulary.accuracy import Accuracy, Specification
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.reading import FUNCTION_UNITS, Scale, Status
from .fit_units import read_unit
from .typed_limits import typed_limit

Stretch = tuple[NDArray[np.bool_], Limit]  # which of the values, and their limit


class Log(NamedTuple):
    """What a file adds to each value given, in the unit of the series. NaN where unknown."""

    ranges: Floats
    resolutions: Floats
    u: Floats
    lines: NDArray[np.intp]
    function: str = ""
    model: str = ""


def read_log(
    table: Table, column: Column, unit: str = "", default_unit: str = ""
) -> tuple[TypedSeries, Log]:
    """In the column's own unit, unless another is asked for."""
    codes = np.zeros(len(column.values), np.uint8) if column.statuses is None else column.statuses
    own = column.unit or unit or default_unit or FUNCTION_UNITS.get(column.function, "")
    try:
        typed = read_column(np.where(codes, np.nan, column.values), own, column.step, unit)
    except InputError as error:
        raise InputError(_("{where}: {problem}", where=column.name, problem=error)) from error
    counts = zip(Status, np.bincount(codes).tolist(), strict=False)
    flagged = Counter[Status]({status: n for status, n in counts if n and status != Status.OK})
    left_out = Counter(typed.left_out) + Counter({s.value: n for s, n in flagged.items()})
    del left_out[Status.GAP.value]
    notices = (*typed.notices, *flag_notices(column.name, flagged, len(typed.values)))
    same = not unit or unit == own
    factor = 1.0 if same else read_unit(own).factor_to(read_unit(typed.unit.symbol))
    ranges, resolutions, u = (
        np.full(len(codes), np.nan) if amounts is None else amounts * factor
        for amounts in (column.ranges, column.resolutions, column.u)
    )
    log = Log(ranges, resolutions, u, table.rows, column.function, table.model)
    return replace(typed, left_out=dict(left_out), notices=notices), log


def join_logs(logs: Sequence[Log]) -> Log:
    functions = {log.function for log in logs}
    return Log(
        np.concatenate([log.ranges for log in logs]),
        np.concatenate([log.resolutions for log in logs]),
        np.concatenate([log.u for log in logs]),
        np.concatenate([log.lines for log in logs]),
        functions.pop() if len(functions) == 1 else "",
        logs[0].model,
    )


@dataclass(frozen=True)
class Instrument:
    """What the user says of it, which comes before what a file says."""

    accuracy: str | None = None
    range: str | float | None = None
    resolution: str | float | None = None
    model: str | None = None
    function: str | None = None
    conditions: Conditions = Conditions()  # noqa: RUF009 - it is frozen

    @property
    def unit(self) -> str:
        if self.function is not None and self.function not in FUNCTION_UNITS:
            text = quote(self.function)
            problem = _("{option} cannot be {text}.", option="--function", text=text)
            raise InputError(f"{problem} {suggest(self.function, FUNCTION_UNITS)}")
        return FUNCTION_UNITS.get(self.function or "", "")

    def catalogued(self, log: Log | None) -> Model | None:
        if self.model:
            return load_model(self.model)
        if log and log.model and self.accuracy is None:
            with suppress(InputError):  # a file may name a model that this catalogue lacks
                model = load_model(log.model)
                if model.kind != "oscilloscope" and log.function in model.functions:
                    return model
        return None

    def limits(
        self, name: str, typed: TypedSeries, log: Log | None, *, described: bool = False
    ) -> tuple[list[Limit], list[Notice]]:
        u = log.u[typed.kept] if log else np.empty(0)
        if not (u > 0).any():
            return [limit for _here, limit in self.by_scale(typed, log, described=described)], []
        if self.accuracy is not None:
            return [limit for _here, limit in self.by_scale(typed, log)], self.u_notices(name, u)
        mean, size = float(typed.values.mean()), float(np.abs(typed.values).mean())
        stated = Specification(Accuracy(absolute=float(np.nanmean(u))), "user")
        return [Limit(len(u), mean, size, None, None, stated, law="normal")], self.u_notices(
            name, u
        )

    def u_notices(self, name: str, u: Floats) -> list[Notice]:
        if self.accuracy is not None:
            message = _(
                "--accuracy takes the place of the file's uncertainties of {name}.", name=name
            )
            return [Notice("u-column-replaced", message)]
        said = [
            _(
                "The file gives the standard uncertainty of each value of {name}. Their mean is "
                "counted as type B, which does not average out.",
                name=name,
            )
        ]
        if missing := int(np.isnan(u).sum()):
            said.append(_("Values that have none: {n}.", n=missing))
        if self.model:
            said.append(_("The model's accuracy was NOT added to it."))
        return [Notice("u-column", " ".join(said))]

    def by_scale(
        self, typed: TypedSeries, log: Log | None, *, described: bool = False
    ) -> list[Stretch]:
        """One limit for each range and resolution that the values were read on."""
        model, function = self.catalogued(log), self.function or (log.function if log else None)
        spans = _each(typed, self.range, "--range", log.ranges if log else None)
        steps = _each(typed, self.resolution, "--resolution", log.resolutions if log else None)
        found = []
        for span in np.unique(spans).tolist():
            for step in np.unique(steps[spans == span]).tolist():
                here = (spans == span) & (steps == step)
                limit = typed_limit(
                    replace(typed, values=typed.values[here]),
                    self.accuracy,
                    Scale(span or None, step or None),
                    model,
                    function,
                    self.conditions,
                    described=described or not here.all(),
                )
                found += [(here, limit)] if limit else []
        return found


def _each(typed: TypedSeries, given: str | float | None, option: str, own: Floats | None) -> Floats:
    """For each value; 0 where it is unknown."""
    if given is None and own is not None:
        return np.nan_to_num(own[typed.kept])
    amount = 0.0 if given is None else read_amount(given, typed.unit, option)
    return np.full(len(typed.values), amount)
