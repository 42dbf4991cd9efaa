"""What watches a run that is left alone: its alarms, its rolling result and its feeds."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from contextvars import copy_context
from functools import partial
from pathlib import Path

from ..acquisition.alarms import Alarms
from ..acquisition.session import Session
from ..acquisition.store.readings import iso_time
from ..acquisition.store.runs import Run, find_run
from ..config.bench import Bench
from ..config.broker import read_broker
from ..config.central import read_central
from ..config.monitoring import Alarm, Publishing, read_alarms, read_publishing
from ..publishing.feeds.mqtt import MqttFeed
from ..publishing.feeds.rolling import Snapshot, render
from ..vocabulary.errors import InputError, MesurageError
from ..vocabulary.files import replacing
from ..vocabulary.language import _
from ..vocabulary.writing import Style
from .status import status_of
from .stored import results_of
from .sync import CentralCopy

ALARM_SECONDS = 0.2
TIME_SHARE = 0.05  # the most that updating the result may take
LAST_UPDATE_SECONDS = 10.0  # how long the end of a run waits for an update under way
LAST_TRIES = 5

log = logging.getLogger("mesurage")

# Called on the supervising thread many times a second, then with True once the run has closed.
Watcher = Callable[[Session, bool], None]
Sender = Callable[[dict[str, object]], None]


@contextmanager
def monitoring(bench: Bench, style: Style) -> Iterator[list[Watcher]]:
    """The watchers that the bench asks for. Its mistakes are found on entry."""
    publishing, alarms = read_publishing(bench), read_alarms(bench)
    watchers: list[Watcher] = []
    senders: list[Sender] = []
    with ExitStack() as stack:
        if publishing.webhook and not alarms:
            log.warning("%s", _("The webhook will get nothing: the bench has no alarm."))
        elif publishing.webhook:
            from ..publishing.feeds.webhook import Webhook

            senders.append(stack.enter_context(closing(Webhook(publishing.webhook))).send)
        broker = read_broker(bench)
        feed = stack.enter_context(closing(MqttFeed(broker))) if broker else None
        if publishing.files or feed:
            watchers.append(stack.enter_context(closing(_RollingResult(publishing, style, feed))))
        if feed:  # after the last result is made, and before the first alarm is raised
            watchers.append(partial(_follow, feed))
        if alarms:
            watchers.append(_AlarmWatcher(alarms, senders))
        if central := read_central(bench):
            watchers.append(stack.enter_context(closing(CentralCopy(*central))))
        yield watchers


def _follow(feed: MqttFeed, session: Session, final: bool) -> None:
    feed.start(session.run, session.earlier)
    if final:
        feed.finish(find_run(session.run.database, session.run.id).state)


class _Guard:
    """Keeps a failure from the run, and logs it once until the work succeeds again."""

    def __init__(self) -> None:
        self.failing = False

    @contextmanager
    def __call__(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if not self.failing:
                problem = str(error) if isinstance(error, MesurageError) else repr(error)
                log.warning("%s", _("Monitoring failed, but not the run: {why}", why=problem))
            self.failing = True
        else:
            self.failing = False


class _AlarmWatcher:
    def __init__(self, asked: Sequence[Alarm], senders: Sequence[Sender]) -> None:
        self._asked, self._senders = asked, senders
        self._alarms: Alarms | None = None
        self._guard, self._due = _Guard(), 0.0

    def __call__(self, session: Session, final: bool) -> None:
        # Once the instruments have finished, any call may be the last that can record.
        if final or (time.monotonic() < self._due and not session.wait(0)):
            return
        with self._guard():
            self._alarms = self._alarms or Alarms(self._asked, session)
            for kind, alarm, subject, message in self._alarms.check():
                session.recorder.note(kind, message, subject=subject, cause=alarm)
                run, now = session.run, iso_time(session.clock.now())
                about = {"run": run.id, "title": run.title, "simulated": run.simulated, "time": now}
                for send in self._senders:
                    send(
                        {"event": kind, "alarm": alarm, "subject": subject, "text": message} | about
                    )
        self._due = time.monotonic() + ALARM_SECONDS


class _RollingResult:
    """Updates have their own thread, so that a slow disk holds up no alarm."""

    def __init__(self, publishing: Publishing, style: Style, feed: MqttFeed | None) -> None:
        self._publishing, self._style, self._feed = publishing, style, feed
        self._guard, self._guards = _Guard(), {path: _Guard() for path in publishing.files}
        self._thread: threading.Thread | None = None
        self._ended = threading.Event()

    def __call__(self, session: Session, final: bool) -> None:
        if final:
            self.close()
            with _Guard()():
                self._finish(find_run(session.run.database, session.run.id))
        elif not self._thread:
            with self._guard():
                work = (self._keep_current, session.run)
                thread = threading.Thread(target=copy_context().run, args=work, daemon=True)
                thread.start()
                self._thread = thread

    def close(self) -> None:
        if not self._ended.is_set():
            self._ended.set()
            if self._thread:
                self._thread.join(LAST_UPDATE_SECONDS)

    def _keep_current(self, run: Run) -> None:
        pause, window = 0.0, self._publishing.window
        while not self._ended.wait(min(pause, threading.TIMEOUT_MAX)):
            began = time.monotonic()
            with self._guard():
                results = results_of(run, self._style, last=window)
                snapshot = Snapshot(results, status_of(run), window)
                if self._feed and not self._ended.is_set():
                    self._feed.show(snapshot)
                for path, guard in self._guards.items():
                    if self._ended.is_set():
                        return
                    with guard():
                        self._write(path, snapshot, run)
            spent = time.monotonic() - began
            pause = max(self._publishing.every, spent / TIME_SHARE) - spent

    def _finish(self, run: Run) -> None:
        snapshot = Snapshot(results_of(run, self._style), status_of(run), None)
        if self._feed:
            self._feed.show(snapshot)
        for path in self._guards:
            with _Guard()():
                for left in reversed(range(LAST_TRIES)):
                    try:
                        self._write(path, snapshot, run)
                        break
                    except MesurageError:  # on Windows, a reader blocks the replacement
                        if not left:
                            raise
                        time.sleep(0.1)

    def _write(self, path: Path, snapshot: Snapshot, run: Run) -> None:
        if path.resolve() == run.database.path:
            raise InputError(_("That file is the database itself. Choose another name."))
        content = render(snapshot, path.suffix.lower(), self._publishing.every)
        with replacing(path) as file:
            file.write(content)
