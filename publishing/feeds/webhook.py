"""JSON posted to a web address, from a thread that nothing waits for."""

import json
import logging
import socket
import threading
from base64 import b64encode
from collections import deque
from collections.abc import Mapping
from contextlib import closing, suppress
from contextvars import copy_context
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import unquote_to_bytes, urlsplit, urlunsplit

from ...config.masking import origin_of
from ...vocabulary.language import _
from ...vocabulary.version import VERSION

TIMEOUT_SECONDS = 5.0
RETRY_SECONDS = (1.0, 5.0, 20.0)
EXIT_SECONDS = 3.0
MAX_QUEUED = 100  # beyond it the oldest go, since the latest tell the present state

log = logging.getLogger("mesurage")


class Webhook:
    def __init__(self, url: str) -> None:
        self._url, self._origin = urlsplit(url), origin_of(url)
        self._queue: deque[bytes] = deque(maxlen=MAX_QUEUED)
        self._changed = threading.Condition()
        self._closing = threading.Event()
        self._undelivered = 0
        self._failing = False
        self._thread = threading.Thread(
            target=copy_context().run, args=(self._send_all,), name="webhook", daemon=True
        )
        self._thread.start()

    def send(self, record: Mapping[str, object]) -> None:
        with self._changed:
            self._queue.append(json.dumps(record).encode("ascii"))
            self._undelivered += 1
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closing.set()
            self._changed.notify()
        self._thread.join(EXIT_SECONDS)
        with self._changed:
            self._queue.clear()
            self._failing = True  # the thread has nothing more to say
        if count := self._undelivered:
            message = _("Messages that did not reach {host}: {n}.", host=self._origin, n=count)
            log.warning("%s", message)

    def _send_all(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._queue or self._closing.is_set())
                if not self._queue:
                    return
                body = self._queue.popleft()
            if self._deliver(body):
                with self._changed:
                    self._undelivered -= 1

    def _deliver(self, body: bytes) -> bool:
        for pause in (*RETRY_SECONDS, None):
            try:
                code = self._post(body)
            except (OSError, HTTPException, ValueError) as error:
                # The text of an error may repeat the address, or the server's echo of it.
                code, reason = 0, type(error).__name__
            else:
                reason = f"HTTP {code}"
            if 200 <= code < 300:
                self._failing = False
                return True
            self._complain(reason)
            refused = 300 <= code < 500 and code not in (408, 429)
            if refused or pause is None or self._closing.wait(pause):
                break
        return False

    def _complain(self, reason: str) -> None:
        if not self._failing:
            self._failing = True
            message = _(
                "The webhook at {host} failed ({reason}). Check its address. The run goes on.",
                host=self._origin,
                reason=reason,
            )
            log.warning("%s", message)

    def _post(self, body: bytes) -> int:
        """The status alone: no redirect is followed, and no body is read."""
        url = self._url
        kind = HTTPSConnection if url.scheme == "https" else HTTPConnection
        headers = {"Content-Type": "application/json", "User-Agent": f"mesurage/{VERSION}"}
        if url.username is not None:
            pair = unquote_to_bytes(f"{url.username}:{url.password or ''}")
            headers["Authorization"] = "Basic " + b64encode(pair).decode("ascii")
        target = urlunsplit(("", "", url.path or "/", url.query, ""))
        port = url.port or kind.default_port
        with closing(kind(url.hostname or "", port, timeout=TIMEOUT_SECONDS)) as connection:
            connection.connect()
            # A socket's own timeout never ends a reply that trickles in.
            deadline = threading.Timer(TIMEOUT_SECONDS, _cut, (connection.sock,))
            deadline.daemon = True
            deadline.start()
            try:
                connection.request("POST", target, body, headers)
                with connection.getresponse() as response:
                    return response.status
            finally:
                deadline.cancel()


def _cut(link: socket.socket) -> None:
    with suppress(OSError):
        link.shutdown(socket.SHUT_RDWR)
