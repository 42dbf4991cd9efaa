"""The end of a run's events, without loading them all."""

from sqlalchemy import func, select

from . import schema
from .runs import Event, Run

_COLUMNS = schema.events.c


def last_events(run: Run, count: int) -> list[Event]:
    query = select(func.max(_COLUMNS.number)).where(_COLUMNS.run == run.id)
    with run.database.read() as connection:
        last = connection.execute(query).scalar() or 0
    return run.events(after=last - count)[-count:]


def last_of_each(run: Run, *kinds: str) -> list[Event]:
    """The latest event of each kind, subject and cause, oldest first."""
    latest = (
        select(func.max(_COLUMNS.number))
        .where(_COLUMNS.run == run.id, _COLUMNS.kind.in_(kinds))
        .group_by(_COLUMNS.kind, _COLUMNS.subject, _COLUMNS.cause)
    )
    query = (
        select(*(_COLUMNS[name] for name in Event._fields))
        .where(_COLUMNS.run == run.id, _COLUMNS.number.in_(latest))
        .order_by(_COLUMNS.number)
    )
    with run.database.read() as connection:
        return [Event(*row) for row in connection.execute(query)]


def active_alarms(run: Run) -> list[Event]:
    """The events that raised them. An alarm's name is the cause."""
    latest = {(e.cause, e.subject): e for e in last_of_each(run, "alarm", "cleared")}
    return [event for event in latest.values() if event.kind == "alarm"]
