"""Each group's latest result of an experiment, read from the store and pooled."""

import time
from collections import Counter
from functools import lru_cache
from typing import Any, NamedTuple

from ..acquisition.store.database import Database
from ..acquisition.store.exclusions import excluded
from ..acquisition.store.readings import series_of
from ..acquisition.store.runs import Run, find_run
from ..acquisition.truth import truth_of
from ..api.stored import results_of
from ..config.experiments import experiment
from ..publishing.pooled import Entry, pooled_record
from ..vocabulary.errors import InputError
from ..vocabulary.language import language
from ..vocabulary.writing import Style
from .classroom import MAX_GROUPS, Classroom, Group

REFRESH = 3.0  # seconds for which the result of a run in progress is kept


class Latest(NamedTuple):
    group: Group
    run: Run
    entries: dict[str, Entry]  # by the result's name


def busiest_experiment(classroom: Classroom) -> str | None:
    """The one that the most groups have run on today's circuit."""
    counts = Counter(
        name
        for group in classroom.groups()
        if not group.removed
        for name in dict.fromkeys(
            one.experiment for one in group.attempts if one.circuit_seed == classroom.circuit_seed
        )
    )
    return counts.most_common(1)[0][0] if counts else None


def pooled(
    classroom: Classroom, database: Database, shown: str, result: str | None, style: Style
) -> dict[str, Any] | None:
    """None until a group has a result. The true value is not even computed until it is revealed."""
    chosen, seed = experiment(shown), classroom.circuit_seed
    groups = [group for group in classroom.groups() if not group.removed]
    found = [_latest(group, database, chosen.id, seed, style) for group in groups]
    latest = [one for one in found if one]
    names = list(dict.fromkeys(name for one in latest for name in one.entries))
    name = result if result in names else chosen.main
    latest = [one for one in latest if name in one.entries]
    if not latest:
        return None
    revealed = (chosen.id, seed) in classroom.revealed
    truth = truth_of(chosen.bench(), seed).get(name) if revealed else None
    record = pooled_record([one.entries[name] for one in latest], truth, style)
    for row, (group, run, _entries) in zip(record["results"], latest, strict=True):
        row |= {"group": group.id, "name": group.name, "run": run.id, "state": run.state}
    return record | {"names": names}


def _latest(group: Group, database: Database, shown: str, seed: int, style: Style) -> Latest | None:
    """A run that has no result yet leaves the previous one on the board."""
    for attempt in reversed(group.attempts):
        if (attempt.experiment, attempt.circuit_seed) == (shown, seed):
            run = find_run(database, attempt.run)
            entries = _entries(run, _version(run), style)
            if experiment(shown).main in entries:
                return Latest(group, run, entries)
    return None


def _version(run: Run) -> object:
    """What changes whenever the run's results must be computed again."""
    if run.state == "running":
        return time.monotonic() // REFRESH
    return tuple(tuple(excluded(series)) for series in series_of(run))


@lru_cache(maxsize=8 * MAX_GROUPS)
def _entries(run: Run, _version: object, style: Style) -> dict[str, Entry]:
    try:
        with language(style.lang):
            results = results_of(run, style)
    except InputError:  # too few points to fit: that group's own page says so
        return {}
    return {result.name: Entry.of(result) for result in results if result.u > 0}
