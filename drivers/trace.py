"""A record of all that crosses the links, one JSON object per line."""

import json
import logging
import os
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from functools import partial
from itertools import count
from pathlib import Path
from threading import Lock
from typing import TextIO

from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.text import system_reason
from ..vocabulary.version import VERSION

MAX_BYTES = 50 * 2**20
# Past four fifths of the limit, traffic is kept only just before a fault, which may come days on.
_TRAFFIC_SHARE = 0.8
_BEFORE_FAULT = 40
_START = '{"trace": 1, '

Note = Callable[..., None]  # an event's name, then its fields


class _Trace:
    def __init__(self, file: TextIO, limit: int) -> None:
        self._file, self._limit = file, limit
        self._size = 0
        self._numbers = count(1)
        self._recent: deque[str] = deque(maxlen=_BEFORE_FAULT)
        self._lock = Lock()
        self._write(f'{_START}"mesurage": "{VERSION}"}}\n')

    def follow(self, address: str) -> Note:
        return partial(self._note, next(self._numbers), address)

    def close(self) -> None:
        with self._lock, suppress(OSError):
            self._file.close()

    def _note(self, link: int, address: str, event: str, **fields: object) -> None:
        time = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%S.%fZ}"
        head = {"time": time, "link": link, "address": address}
        line = json.dumps(head | {"event": event} | fields) + "\n"
        with self._lock:
            full = self._recent or self._size + len(line) > self._limit * _TRAFFIC_SHARE
            if full and "data" in fields:
                if not self._recent:
                    self._write(json.dumps(head | {"event": "full"}) + "\n")
                self._recent.append(line)
                return
            if event == "fault" and self._recent:
                self._write("".join(self._recent))
                self._recent.clear()
                self._recent.append("")  # still full
            self._write(line)

    def _write(self, text: str) -> None:
        if self._file.closed or self._size + len(text) > self._limit:
            return
        self._size += len(text)
        try:
            self._file.write(text)
            self._file.flush()
        except OSError as error:  # a full disk must not cost a reading
            with suppress(OSError):
                self._file.close()
            logging.getLogger("mesurage").warning(
                _("The trace stops here ({reason}).", reason=system_reason(error))
            )


_current: ContextVar[_Trace | None] = ContextVar("trace", default=None)


@contextmanager
def tracing(path: str | os.PathLike[str] | None, limit: int = MAX_BYTES) -> Iterator[None]:
    """Record the links opened in this context. With no path, do nothing."""
    if path is None:
        yield
        return
    trace = _Trace(_create(Path(path)), limit)
    token = _current.set(trace)
    try:
        yield
    finally:
        _current.reset(token)
        trace.close()


def follow(address: str) -> Note | None:
    """Where a new link writes its events, if a trace is being kept."""
    trace = _current.get()
    return trace.follow(address) if trace else None


def _create(path: Path) -> TextIO:
    try:
        if path.is_file():
            with path.open("rb") as earlier:
                if earlier.read(len(_START)) not in (b"", _START.encode()):
                    raise InputError(
                        _("{path} exists and is not a trace. Choose another name.", path=path)
                    )
        return path.open("w", encoding="ascii", newline="\n")
    except OSError as error:
        raise InputError(
            _(
                "{path} cannot be written ({reason}). Check its folder, or choose another name.",
                path=path,
                reason=system_reason(error),
            )
        ) from error
