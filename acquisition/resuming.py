"""Going on with a run that was stopped or killed."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from ..config.bench import Bench
from ..vocabulary.errors import MesurageError
from ..vocabulary.language import _
from .store.database import Database
from .store.lock import RunLock
from .store.runs import Run, find_run, last_run_from


def claim_unfinished(
    database: Database, bench: Bench, source: str, simulated: bool, held: ExitStack
) -> Run | None:
    """The run to go on with, locked; None if this bench file has none."""
    # The bench's own lock settles a race between two processes that would each start a run.
    _hold(database, source, held)
    run = last_run_from(database, source)
    if run is None or run.state == "complete":
        return None
    _hold(database, run.uid, held)
    changes = [*_changes(run, bench), *["--simulate"] * (run.simulated != simulated)]
    if changes:
        raise MesurageError(
            _(
                "Run {run} cannot go on, because its bench has changed: {changes}. Undo that, or "
                "leave --resume out to start a new run.",
                run=run.id,
                changes=", ".join(changes),
            )
        )
    return find_run(database, run.id)


def _hold(database: Database, key: str, held: ExitStack) -> None:
    lock = RunLock(database, key)
    if not lock.take():
        raise MesurageError(
            _("Another process is already running this bench. Follow it with: mesurage status")
        )
    held.callback(lock.release)


def _changes(run: Run, bench: Bench) -> Iterator[str]:
    old = run.bench
    if old.schedule.group != bench.schedule.group:
        yield "schedule.group"
    if old.sweep and bench.sweep:
        for key in ("source", "setting", "channel", "values", "fixed"):
            if getattr(old.sweep, key) != getattr(bench.sweep, key):
                yield "sweep.set" if key == "setting" else f"sweep.{key}"
    elif old.sweep or bench.sweep:
        yield "sweep"
    if old.file.section("simulation").data != bench.file.section("simulation").data:
        yield "simulation"
    for name, instrument in bench.instruments.items():
        found = run.instruments.get(name)
        if found and instrument.model and instrument.model.id != found.model.id:
            yield f"instruments.{name}.model"
    for name in dict.fromkeys([*old.measured, *bench.measured]):
        if name not in old.measured or name not in bench.measured:
            yield f"quantities.{name}"
            continue
        before, now = _meaning(old, name), _meaning(bench, name)
        yield from (f"quantities.{name}.{key}" for key in before if before[key] != now[key])


def _meaning(bench: Bench, name: str) -> dict[str, Any]:
    """As it was understood, so that "10 V" may become 10."""
    quantity = bench.measured[name]
    return {
        "instrument": quantity.instrument,
        **vars(quantity.setup),
        "accuracy": quantity.accuracy,
        "every": quantity.every,
        "simulation": quantity.simulation,
    }
