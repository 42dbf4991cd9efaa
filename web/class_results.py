"""Each group's latest result of an experiment, read from the store and pooled."""

import math
import threading
import time
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from ..acquisition.store.database import Database
from ..acquisition.store.exclusions import excluded
from ..acquisition.store.readings import series_of
from ..acquisition.store.runs import Run, find_run
from ..acquisition.truth import truth_of
from ..api.stored import results_of
from ..config.experiments import experiment
from ..publishing.fit_results import FitResults
from ..publishing.pooled import Entry, pooled_record
from ..publishing.result import Result
from ..vocabulary.errors import InputError
from ..vocabulary.writing import Style
from .classroom import Classroom, Group

TIME_SHARE = 0.1  # of one processor, for all the runs in progress: the groups' own pages come first
PATIENCE = 1.0  # seconds that one request gives them; the others wait for the next request


class _Kept(NamedTuple):
    version: object
    due: float
    entries: dict[str, Entry]


_KEPT: WeakKeyDictionary[Group, dict[int, _Kept]] = WeakKeyDictionary()
_WORKING = threading.Lock()  # a second page waits, then finds the work done


class _Request(NamedTuple):
    database: Database
    style: Style
    groups: int
    deadline: float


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
    with _WORKING:
        request = _Request(database, style, len(groups), time.monotonic() + PATIENCE)
        found = [_latest(group, chosen.id, seed, request) for group in groups]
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


def _latest(group: Group, shown: str, seed: int, request: _Request) -> Latest | None:
    """A run that has no result yet leaves the previous one on the board."""
    for attempt in reversed(group.attempts):
        if (attempt.experiment, attempt.circuit_seed) == (shown, seed):
            run = find_run(request.database, attempt.run)
            entries = _entries(_KEPT.setdefault(group, {}), run, request)
            if experiment(shown).main in entries:
                return Latest(group, run, entries)
    return None


def _entries(kept: dict[int, _Kept], run: Run, request: _Request) -> dict[str, Entry]:
    """Worked out again only after a change, and for a run in progress only once it is due."""
    version = (request.style, run.state, [excluded(series) for series in series_of(run)])
    last = kept.get(run.id)
    last = last if last and last.version == version else _Kept(version, 0.0, {})
    now = time.monotonic()
    if now < last.due or (run.state == "running" and now > request.deadline):
        return last.entries
    began = time.thread_time()
    try:
        results: Sequence[Result] = results_of(run, request.style)
    except InputError:  # too few points to fit: that group's own page says so
        results = ()
    fit = results.fit.solution if isinstance(results, FitResults) else None
    entries = {result.name: Entry.of(result, fit) for result in results if result.u > 0}
    pause = (time.thread_time() - began) * request.groups / TIME_SHARE
    due = time.monotonic() + pause if run.state == "running" else math.inf
    kept[run.id] = _Kept(version, due, entries)
    return entries
