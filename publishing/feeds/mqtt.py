"""A run's feed to an MQTT broker, from a thread that no reading waits for."""

import logging
import math
import threading
import time
from contextlib import closing
from contextvars import copy_context
from typing import TYPE_CHECKING

from ...acquisition.store.runs import Run
from ...config.broker import Broker
from ...vocabulary.errors import InputError, StoreError
from ...vocabulary.language import _
from .mqtt_messages import Message, Messages
from .rolling import Snapshot

if TYPE_CHECKING:
    from .mqtt_link import Link

TICK_SECONDS = 0.1  # one batch in each, which bounds what the feed takes from the pollers
RETRY_SECONDS = (0.5, 1.0, 2.0, 5.0)
EXIT_SECONDS = 5.0
NOTICE_SECONDS = 1.0  # the end of that time is kept for the offline notice

log = logging.getLogger("mesurage")


class MqttFeed:
    def __init__(self, broker: Broker) -> None:
        try:
            from . import mqtt_link
        except ImportError as error:
            problem = _(
                "An MQTT feed needs one more package. Install it with {command}, or take mqtt "
                "out of [publish].",
                command='pip install "mesurage[mqtt]"',
            )
            raise InputError(problem) from error
        self._links, self._broker = mqtt_link, broker
        self._thread: threading.Thread | None = None
        self._result: Snapshot | None = None
        self._unconfirmed: list[Message] = []
        self._outcome: str | None = None
        self._ended, self._deadline = threading.Event(), math.inf
        self._failures, self._complaint = 0, ""
        self._told_of_skipping = self._complete = False

    def start(self, run: Run, seen: dict[str, int]) -> None:
        """From the readings after `seen`. Later calls do nothing."""
        if not self._thread:
            self._messages = Messages(run, self._broker.prefix, seen)
            # The same at each reconnection, so that the broker drops a half-dead connection first.
            self._name = f"mesurage{run.uid[:15]}"
            self._thread = threading.Thread(
                target=copy_context().run, args=(self._keep_connected,), name="mqtt", daemon=True
            )
            self._thread.start()

    def show(self, result: Snapshot) -> None:
        self._result = result

    def finish(self, outcome: str) -> None:
        """Send what is left, the last result and the offline notice, if there is time."""
        self._outcome, self._deadline = outcome, time.monotonic() + EXIT_SECONDS
        self._ended.set()
        if not self._thread:
            return
        self._thread.join(EXIT_SECONDS)
        host, messages = self._broker.origin, self._messages
        if not self._complete:
            log.warning("%s", _("The last result may not have reached {host}.", host=host))
        unconfirmed = sum(map(messages.is_reading, list(self._unconfirmed)))
        if count := messages.skipped + messages.unread() + unconfirmed:
            text = _(
                "Readings that {host} did not confirm: {n}. They are in the database.",
                host=host,
                n=count,
            )
            log.warning("%s", text)

    def close(self) -> None:
        """Unless the feed was finished, the broker then sends the will."""
        self._deadline = -math.inf
        self._ended.set()

    def _late(self, margin: float = 0.0) -> bool:
        return time.monotonic() + margin > self._deadline

    def _keep_connected(self) -> None:
        while not self._late():
            last_try = self._ended.is_set()
            try:
                self._connect_and_send()
                return
            except (self._links.LinkError, StoreError) as error:
                self._complain(str(error))
            except Exception as error:  # its text might repeat what was sent
                self._complain(type(error).__name__)
            if last_try:
                return
            self._ended.wait(RETRY_SECONDS[min(self._failures, len(RETRY_SECONDS) - 1)])
            self._failures += 1

    def _connect_and_send(self) -> None:
        messages = self._messages
        link = self._links.Link(self._broker, self._name, messages.status(None), self._late)
        with closing(link):
            link.open()
            messages.start_again()
            while True:
                began, ended = time.monotonic(), self._ended.is_set()
                busy = self._send_news(link, running=not ended)
                self._report_progress()
                if ended and (not busy or self._late(NOTICE_SECONDS)):
                    break
                link.idle(0)
                self._ended.wait(max(0.0, began + TICK_SECONDS - time.monotonic()))
                if self._late():
                    return
            link.send([messages.status(self._outcome)])
            self._complete = True
            link.leave()

    def _send_news(self, link: "Link", *, running: bool) -> bool:
        """Whether there were readings. The backlog comes last, so that it holds up no alarm."""
        messages = self._messages
        link.send(messages.retained(self._result, running=running))
        link.send(self._unconfirmed)  # left by a connection that broke
        self._unconfirmed = messages.alarms()
        link.send(self._unconfirmed)
        link.send(messages.retained(self._result, running=running))
        self._unconfirmed = messages.readings()
        busy = bool(self._unconfirmed)
        link.send(self._unconfirmed)
        return busy

    def _report_progress(self) -> None:
        host = self._broker.origin
        if self._complaint:
            log.info("%s", _("The broker at {host} takes messages again.", host=host))
        self._failures, self._complaint = 0, ""
        if self._messages.skipped and not self._told_of_skipping:
            self._told_of_skipping = True
            text = _(
                "The feed to {host} is too far behind, and leaves out its oldest readings. They "
                "are in the database.",
                host=host,
            )
            log.warning("%s", text)

    def _complain(self, reason: str) -> None:
        if reason != self._complaint and not self._late():
            self._complaint = reason
            text = _(
                "The feed to {host} is down: {reason}. Check the broker and its address. The run "
                "goes on.",
                host=self._broker.origin,
                reason=reason.rstrip("."),
            )
            log.warning("%s", text)
