"""Alarms on a limit or on lost contact. Each is raised once, and cleared once."""

import math
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..analysis.interval import Floats
from ..config.monitoring import Alarm, ContactAlarm, LimitAlarm
from ..vocabulary.language import _
from ..vocabulary.reading import Status
from ..vocabulary.writing import write_number
from .session import Session
from .store.latest_events import active_alarms
from .store.readings import Series

OFF_SCALE = (Status.OVERLOAD, Status.CLIPPED)
MAX_READ = 50_000  # readings in memory at once


class Change(NamedTuple):
    kind: str  # "alarm" or "cleared"
    alarm: str
    subject: str
    message: str


class Limit:
    def __init__(self, alarm: LimitAlarm, unit: str, active: bool) -> None:
        self.alarm, self.active, self._unit = alarm, active, unit

    def check(self, values: Floats) -> Iterator[Change]:
        """NaN stands for an overload. Excursions within one call count as one."""
        alarm = self.alarm
        # Rounded, or 0.3 - 0.1 would leave a reading of 0.2 outside.
        low = float(f"{alarm.below + alarm.hysteresis:.14g}")
        high = float(f"{alarm.above - alarm.hysteresis:.14g}")
        beyond = np.flatnonzero(~((values >= alarm.below) & (values <= alarm.above)))
        if len(beyond) and not self.active:
            self.active = True
            yield _raised(alarm.name, alarm.quantity, self._fault(values[beyond[0]]))
        since = values[beyond[-1] + 1 :] if len(beyond) else values
        if self.active and len(inside := since[(since >= low) & (since <= high)]):
            self.active = False
            news = _("{name} is back at {value}.", name=alarm.quantity, value=self._say(inside[0]))
            yield _cleared(alarm.name, alarm.quantity, news)

    def _fault(self, value: float) -> str:
        name, above, below = self.alarm.quantity, self.alarm.above, self.alarm.below
        if math.isnan(value):
            return _("{name} is beyond the instrument's range.", name=name)
        facts = {"name": name, "value": self._say(value)}
        if value > above:
            return _("{name} read {value}, above {limit}.", limit=self._say(above), **facts)
        return _("{name} read {value}, below {limit}.", limit=self._say(below), **facts)

    def _say(self, value: float) -> str:
        return write_number(float(value), 10, self._unit)


class Contact:
    def __init__(self, alarm: ContactAlarm, active: bool) -> None:
        self.alarm, self.active = alarm, active
        self._since: float | None = None  # when the facts began to contradict `active`

    def check(self, troubled: bool, now: float) -> Iterator[Change]:
        alarm, name = self.alarm, self.alarm.instrument
        if troubled == self.active:
            self._since = None
            return
        self._since = now if self._since is None else self._since
        if now - self._since < (alarm.lost if troubled else alarm.hold):
            return
        self.active, self._since = troubled, None
        if troubled:
            span = write_number(alarm.lost, 4, "s")
            news = _("{name} has given no usable reading for {time}.", name=name, time=span)
            yield _raised(alarm.name, name, news)
        else:
            yield _cleared(alarm.name, name, _("{name} gives readings again.", name=name))


class Alarms:
    """The alarms of a run. A resumed one finds them as it left them."""

    def __init__(self, alarms: Sequence[Alarm], session: Session) -> None:
        self._session = session
        run = session.run
        active = {(event.cause, event.subject) for event in active_alarms(run)}
        self._limits: list[Limit] = []
        self._contacts: list[Contact] = []
        watched = set()
        for alarm in alarms:
            if isinstance(alarm, LimitAlarm):
                key = alarm.name, alarm.quantity
                self._limits.append(Limit(alarm, run.series[alarm.quantity][1], key in active))
                watched.add(alarm.quantity)
            else:
                key = alarm.name, alarm.instrument
                self._contacts.append(Contact(alarm, key in active))
                watched.update(q.name for q in session.bench.read_on(alarm.instrument))
            active.discard(key)
        self._removed = sorted(active)
        self._series = [Series(run, name) for name in run.series if name in watched]
        self._seen = {name: session.earlier.get(name, 0) for name in watched}
        self._usable: dict[str, bool] = {}  # whether the latest rows held a usable reading

    def check(self) -> Iterator[Change]:
        """What has changed with the readings committed since the last call."""
        while self._removed:
            yield _cleared(*self._removed.pop(), _("The bench no longer has this alarm."))
        for series in self._series:
            count = series.count()
            for after in range(self._seen[series.name], count, MAX_READ):
                yield from self._read(series, after, min(after + MAX_READ, count))
        for contact in self._contacts:
            if (troubled := self._troubled(contact.alarm.instrument)) is not None:
                yield from contact.check(troubled, time.monotonic())

    def _read(self, series: Series, after: int, until: int) -> Iterator[Change]:
        flagged = series.flagged(after, until)
        limits = [limit for limit in self._limits if limit.alarm.quantity == series.name]
        if limits:
            values = _values(series, after, until, any(flagged[status] for status in OFF_SCALE))
            for limit in limits:
                yield from limit.check(values)
        self._usable[series.name] = flagged.total() < until - after
        self._seen[series.name] = until

    def _troubled(self, instrument: str) -> bool | None:
        """None until there is news. A wait that the schedule asks for is no trouble."""
        poller = next(p for p in self._session.pollers if p.station.name == instrument)
        if poller.lost_since is not None:
            return True
        count = self._session.bench.schedule.count or math.inf
        usable = [self._usable.get(name) for name, done in poller.delivered.items() if done < count]
        return True if False in usable else None if None in usable or not usable else False


def _values(series: Series, after: int, until: int, off_scale: bool) -> Floats:
    if not off_scale:
        return series.usable(["value"], after, until)["value"]
    rows = (row for row in series.rows(after, until) if row.status in (Status.OK, *OFF_SCALE))
    return np.array([row.value if row.status == Status.OK else math.nan for row in rows], float)


def _raised(alarm: str, subject: str, news: str) -> Change:
    return Change("alarm", alarm, subject, _("Alarm {alarm}: {news}", alarm=alarm, news=news))


def _cleared(alarm: str, subject: str, news: str) -> Change:
    message = _("Alarm {alarm} cleared: {news}", alarm=alarm, news=news)
    return Change("cleared", alarm, subject, message)
