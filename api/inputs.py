"""A quantity, however it is given: typed, as numbers, as an earlier result or as a stored run."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from typing import Any
from uuid import uuid4

from ..analysis.arrangement import order_of
from ..analysis.evaluation import Evaluation
from ..analysis.series import evaluate_series
from ..analysis.statements import RELATIVE
from ..analysis.typed import parse_quantity
from ..analysis.typed_series import read_series
from ..publishing.result import Result
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from ..vocabulary.notice import Notice
from ..vocabulary.units import Unit

Quantity = str | float | Result | Sequence[Any] | Any  # also an array of readings
Location = str | os.PathLike[str] | None

STORED = re.compile(r"\s*(?:run|acquisition)\s+([0-9]{1,18}|last)(?:\.(\S+))?\s*", re.IGNORECASE)


def read_input(
    item: Quantity,
    *,
    name: str,
    db: Location = None,
    unit: Unit | None = None,
    bare_law: str = "normal",
    independent: bool = False,
) -> Evaluation:
    """`item` comes without its "NAME =". `unit` is the one to assume where it gives none."""
    if isinstance(item, Result):
        return _earlier(item.evaluation, name, item.run, item.simulated)
    if isinstance(item, str):
        if found := STORED.fullmatch(item):
            return _stored(found[1].lower(), found[2], name, db, independent)
        return parse_quantity(item, name, unit, bare_law=bare_law)
    if isinstance(item, tuple | Real):
        read = parse_quantity(_as_typed(item, name), name, unit, bare_law=bare_law)
        return replace(read, notices=())  # numbers hold no slip of typing
    if isinstance(item, list | range) or hasattr(item, "__array__"):
        return _readings(item, name, unit, independent)
    raise _unreadable(name)


def is_simulated(evaluation: Evaluation) -> bool:
    return any(notice.code == "simulated" for notice in evaluation.notices)


def _as_typed(item: Any, name: str) -> str:
    parts = list(item) if isinstance(item, tuple) else [item]
    unit = parts.pop() if len(parts) > 1 and isinstance(parts[-1], str) else ""
    numbers = all(isinstance(x, Real) and not isinstance(x, bool) for x in parts)
    if not (numbers and 0 < len(parts) < 3 and all(abs(x) < 1e300 for x in parts)):
        raise _unreadable(name)
    if len(parts) == 2 and unit.strip() in RELATIVE:  # 45 % ± 2 % would be ambiguous
        return f"({float(parts[0])!r} ± {float(parts[1])!r}) {unit}"
    return " ± ".join(f"{float(x)!r} {unit}" for x in parts)


def _readings(values: Any, name: str, unit: Unit | None, independent: bool) -> Evaluation:
    typed = read_series(values, "", unit.symbol if unit else "")
    evaluation = evaluate_series(
        name,
        typed.unit,
        typed.values,
        [],
        key=uuid4().hex,
        left_out=typed.left_out,
        independent=independent,
        numbers=typed.number,
        order=order_of(typed.values),
    )
    message = _(
        "{name} is a list of readings, so only its scatter counts. To add the instrument's "
        "accuracy, pass the result of series().",
        name=name,
    )
    return replace(
        evaluation,
        typed=_("mean of {n} readings", n=len(typed.values)),
        notices=(*typed.notices, Notice("type-a-only", message), *evaluation.notices),
    )


def _stored(run: str, wanted: str | None, name: str, db: Location, independent: bool) -> Evaluation:
    from ..acquisition.results import evaluate_run
    from ..acquisition.store.database import Database
    from ..acquisition.store.runs import UNFINISHED, find_run
    from ..config.bench import Method

    with Database(db) as database:
        stored = find_run(database, run)
        findings = evaluate_run(stored, method=Method(independent=independent))
        number, simulated, state = stored.id, stored.simulated, stored.state
        names = list(stored.bench.measured)
        if stored.bench.sweep:
            from .sweeps import fitted_parameters

            findings = fitted_parameters(stored, findings, independent)
            names = [x.name for x in findings.evaluations] or names
    names = list(dict.fromkeys([*names, *(x.name for x in findings.evaluations)]))
    chosen = wanted or (names[0] if len(names) == 1 else name)
    found = next((x for x in findings.evaluations if x.name == chosen), None)
    if found is None:
        problem = _("Run {run} has no result named {name}.", run=number, name=quote(chosen))
        if chosen in names:
            raise InputError(" ".join([problem, *(n.message for n in findings.notices)]))
        example = _("Name it as in: run {run}.{name}", run=number, name=names[0])
        raise InputError(f"{problem} {suggest(chosen, names)} {example}")
    if state in UNFINISHED:
        message = _("Run {run} has not ended: its readings so far were used.", run=number)
        found = replace(found, notices=(*found.notices, Notice(f"run-{state}", message)))
    return _earlier(found, name, number, simulated)


def _earlier(evaluation: Evaluation, name: str, run: int | None, simulated: bool) -> Evaluation:
    origin = _("the earlier result {name}", name=evaluation.name)
    if run is not None:
        origin = _("{name} of run {run}", name=evaluation.name, run=run)
    notices = evaluation.notices
    if simulated and not is_simulated(evaluation):
        message = _("{name} comes from a simulator, not from a real instrument.", name=name)
        notices += (Notice("simulated", message),)
    return replace(
        evaluation,
        name=name,
        typed=origin,
        notices=notices,
        monte_carlo=None,
        comparison=None,
        conformity=None,
    )


def _unreadable(name: str) -> InputError:
    return InputError(
        _(
            "{name} cannot be read. Give a text, a finite number, a (value, u) pair, a list of "
            "readings or an earlier result.",
            name=name,
        )
    )
