"""How a run is doing, from the database alone."""

import time
from typing import Any

from ..acquisition.store import schema
from ..acquisition.store.database import Database, Location
from ..acquisition.store.latest_events import active_alarms, last_events, last_of_each
from ..acquisition.store.readings import Series, StoredReading, iso_time, series_of
from ..acquisition.store.runs import Event, Run, find_run, list_runs
from ..vocabulary.language import language
from ..vocabulary.reading import Status
from ..vocabulary.writing import choose_style

EVENTS = 5


def status(
    run: int | str | None = None, *, db: Location = None, lang: str | None = None
) -> list[dict[str, Any]]:
    """The status of that run; by default, of each one that is running, or else of the latest."""
    with language(choose_style(lang).lang), Database(db) as database:
        if run is not None:
            return [status_of(find_run(database, run))]
        unfinished = list_runs(database, schema.runs.c.outcome.is_(None))
        running = [one for one in unfinished if one.state == "running"]
        return [status_of(one) for one in running or list_runs(database, limit=1)]


def status_of(run: Run, now: int | None = None) -> dict[str, Any]:
    """`now` is a time of the store. The cost does not grow with the usable readings."""
    now = time.time_ns() // 1000 if now is None else now
    resumed, instruments = _links(run)
    quantities = [_quantity(series, now) for series in series_of(run)]
    alarms, events = active_alarms(run), last_events(run, EVENTS)
    since = iso_time(run.ended or (resumed.time if resumed else run.started))
    if run.state in ("interrupted", "unknown"):  # its last sign of life
        signs = [q["last"]["time"] for q in quantities if q["last"]]
        since = max([since, *signs, *(iso_time(event.time) for event in events)])
    return {
        "run": run.id,
        "title": run.title,
        "simulated": run.simulated,
        **(run.origin._asdict() if run.origin else {}),
        "state": run.state,
        "healthy": not alarms and all(one["link"] == "connected" for one in instruments),
        "started": iso_time(run.started),
        "since": since,
        "updated": iso_time(now),
        "instruments": instruments,
        "quantities": quantities,
        "alarms": [{"name": event.cause, **_event(event)} for event in alarms],
        "events": [{"kind": e.kind, "cause": e.cause, **_event(e)} for e in events],
    }


def links_of(run: Run) -> list[dict[str, Any]]:
    return _links(run)[1]


def last_delivered(series: Series, rows: int) -> StoredReading | None:
    """The latest of the first `rows` that is not a gap."""
    readings = (next(series.rows(number - 1, number)) for number in range(rows, 0, -1))
    return next((reading for reading in readings if reading.status != Status.GAP), None)


def _links(run: Run) -> tuple[Event | None, list[dict[str, Any]]]:
    """The latest resumption, and each instrument's link since."""
    links = last_of_each(run, "resumed", "lost", "retry", "gave-up", "back")
    resumed = next((event for event in reversed(links) if event.kind == "resumed"), None)
    links = links[links.index(resumed) + 1 :] if resumed else links
    return resumed, [_instrument(run, name, links) for name in run.bench.instruments]


def _instrument(run: Run, name: str, links: list[Event]) -> dict[str, Any]:
    own = [event for event in links if event.subject == name]
    if not own or own[-1].kind == "back":
        link = {"running": "connected", "unknown": "unknown"}.get(run.state, "closed")
        return {"name": name, "link": link, "cause": None, "since": None}
    began = next((event for event in reversed(own) if event.kind == "lost"), own[-1])
    link = "gave-up" if own[-1].kind == "gave-up" else "lost"
    return {"name": name, "link": link, "cause": own[-1].cause, "since": iso_time(began.time)}


def _quantity(series: Series, now: int) -> dict[str, Any]:
    rows = series.count()
    gaps, reading = series.flagged(0, rows)[Status.GAP], last_delivered(series, rows)
    last = reading.record() | {"age": max(0, now - reading.time) / 1e6} if reading else None
    return {"name": series.name, "count": rows - gaps, "gaps": gaps, "last": last}


def _event(event: Event) -> dict[str, Any]:
    return {"time": iso_time(event.time), "subject": event.subject, "message": event.message}
