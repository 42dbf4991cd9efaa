"""What a run has to tell a broker. The store is the queue: only a position in it is kept."""

import time
from typing import Any, NamedTuple

from ...acquisition.store.latest_events import active_alarms, last_events
from ...acquisition.store.readings import Follower, iso_time, series_of
from ...acquisition.store.runs import Event, Run
from ...config.broker import topic_level
from ..as_json import as_json
from .rolling import Snapshot

BATCH = 100
MOST_BEHIND = 10_000  # readings of one quantity; beyond it the oldest are left out
MOST_EVENTS_BEHIND = 500
# A former run's will can arrive late, and would otherwise stand for the whole of this one.
STATUS_SECONDS = 30.0


class Message(NamedTuple):
    topic: str
    payload: str
    retain: bool = False


class Messages:
    """Those of one run, from the readings after `seen` and the events to come."""

    def __init__(self, run: Run, prefix: str, seen: dict[str, int]) -> None:
        self._run = run
        # Apart, so that a rehearsal never replaces the retained result of the real bench.
        self._prefix = f"{prefix}/simulated" if run.simulated else prefix
        self._series, self._follower = series_of(run), Follower(run, seen)
        self._event = self._last_event()
        self._result: Snapshot | None = None
        self._alarms_due, self._status_due = True, 0.0
        self.skipped = 0

    def status(self, state: str | None) -> Message:
        """With no state it is the will: a dead program and a cut cable look the same."""
        status = "online" if state == "running" else "offline"
        return self._message("status", {"status": status, "state": state}, retain=True)

    def start_again(self) -> None:
        """A broker that has restarted may have forgotten what it retained."""
        self._result, self._alarms_due, self._status_due = None, True, 0.0

    def retained(self, result: Snapshot | None, *, running: bool) -> list[Message]:
        """Those that have changed."""
        messages = []
        if self._alarms_due:
            active = [_alarm(event) for event in active_alarms(self._run)]
            messages.append(self._message("alarms", {"alarms": active}, retain=True))
            self._alarms_due = False
        # Until this run has a reading, the former run's result is still the last one.
        if result and result is not self._result and _has_readings(result):
            record = {k: v for k, v in result.as_dict().items() if k not in ("groups", "points")}
            messages.append(self._message("result", record, retain=True))
            self._result = result
        if running and time.monotonic() >= self._status_due:
            messages.insert(0, self.status("running"))
            self._status_due = time.monotonic() + STATUS_SECONDS
        return messages

    def alarms(self) -> list[Message]:
        if (last := self._last_event()) == self._event:
            return []
        events = self._run.events(after=max(self._event, last - MOST_EVENTS_BEHIND))
        self._event = events[-1].number
        changes = [event for event in events if event.kind in ("alarm", "cleared")]
        self._alarms_due |= bool(changes)
        return [
            self._message(f"alarms/{topic_level(one.cause)}", {"event": one.kind} | _alarm(one))
            for one in changes
        ]

    def readings(self) -> list[Message]:
        seen = self._follower.seen
        for series in self._series:
            excess = max(0, series.count() - seen[series.name] - MOST_BEHIND)
            seen[series.name] += excess
            self.skipped += excess
        before = dict(seen)
        try:
            fresh = list(self._follower.fresh(BATCH))
        except BaseException:
            seen.update(before)
            raise
        return [
            self._message(
                f"readings/{topic_level(one.quantity)}", one.record() | {"number": one.number}
            )
            for one in fresh
        ]

    def is_reading(self, message: Message) -> bool:
        return message.topic.startswith(f"{self._prefix}/readings/")

    def unread(self) -> int:
        return sum(one.count() - self._follower.seen[one.name] for one in self._series)

    def _last_event(self) -> int:
        return max((event.number for event in last_events(self._run, 1)), default=0)

    def _message(self, topic: str, record: dict[str, Any], *, retain: bool = False) -> Message:
        about = {"run": self._run.id, "title": self._run.title, "simulated": self._run.simulated}
        return Message(f"{self._prefix}/{topic}", as_json(record | about), retain)


def _alarm(event: Event) -> dict[str, Any]:
    when = iso_time(event.time)
    return {"alarm": event.cause, "subject": event.subject, "text": event.message, "time": when}


def _has_readings(result: Snapshot) -> bool:
    return any(quantity["count"] for quantity in result.status["quantities"])
