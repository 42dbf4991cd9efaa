"""Lines over any transport. The first fault is final, so no reply can meet the wrong query."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from threading import Thread
from time import perf_counter, sleep

from ...config.address import Address
from ...config.model import Wiring
from ...vocabulary.errors import quote
from ...vocabulary.language import _
from ..driver import Cause, LinkFault
from ..trace import Note

MAX_LINE = 4096
BULK = 2**16
OPEN_SECONDS = 2.5
CLOSE_SECONDS = 0.5
# Windows does not interrupt a wait for Ctrl-C, so no single wait is longer than this.
WAIT_SECONDS = 0.1
# This many queued bytes may have filled a buffer. What it held back comes once it is emptied.
_BACKLOG = 2048
_REFILL_SECONDS = 0.05


class Link(ABC):
    """Subclasses move bytes, and may raise anything: the libraries share no base class."""

    note: Note | None = None  # set while a trace is kept

    def __init__(self, address: Address, wiring: Wiring, timeout: float) -> None:
        self.address, self.wiring, self.timeout = address, wiring, timeout
        self.identity = ""
        self.heard = False
        self.in_step = True  # until a reply is seen to answer another query, or none
        self._buffer = b""
        self._fault: LinkFault | None = None
        self._awaited = False
        self._closed = False
        self._open()

    @abstractmethod
    def _open(self) -> None: ...

    @abstractmethod
    def _send(self, data: bytes) -> None: ...

    @abstractmethod
    def _receive(self, wait: float) -> bytes:
        """A bounded number of bytes. It may give up early; with no wait, only what is there."""

    def _receive_bulk(self, wait: float) -> bytes:
        """The same in the middle of a long reply, for a transport that has a faster way."""
        return self._receive(wait)

    @abstractmethod
    def _release(self) -> None: ...

    def fail(self, cause: Cause, message: str) -> LinkFault:
        """Poison the link, and give the fault to raise."""
        self._fault = LinkFault(cause, message)
        if self.note and not self._closed:
            self.note("fault", cause=cause, message=message)
        return self._fault

    def garbled(self, reply: bytes | str) -> LinkFault:
        text = reply if isinstance(reply, str) else reply.decode("latin-1")
        return self.fail(
            "garbled",
            _(
                "{address} sent {reply}, which is not the reply expected. Check the cable, and "
                "that no other program uses the instrument.",
                address=self.address.typed,
                reply=quote(text),
            ),
        )

    def stray(self, reply: bytes | str) -> LinkFault:
        """A reply out of its turn: those before it may have been out of theirs."""
        self.in_step = False
        return self.garbled(reply)

    def write(self, command: str) -> None:
        self._check()
        try:
            self._put(command)
        except Exception as error:
            raise self._lost() from error

    def send(self, data: bytes) -> None:
        """Bytes as they are, with no terminator."""
        self._check()
        if self.note:
            self.note("send", data=data.decode("latin-1"))
        try:
            self._send(data)
        except Exception as error:
            raise self._lost() from error

    def query(self, command: str) -> str:
        """The reply to a command, on a link where nothing else was waiting."""
        self._buffer += self.receive(0)
        for line in self._buffer.split(self.wiring.reply_end):
            # An earlier connection's *IDN? may have been the one that was answered first.
            if not self.identity.encode("latin-1").startswith(line.strip()):
                raise self.stray(line)
        reply = self.exchange(command).decode("latin-1")
        deadline = perf_counter() + self.timeout
        while reply == self.identity:
            reply = self.line(deadline).decode("latin-1")
        return reply

    def exchange(self, command: str, limit: int = MAX_LINE) -> bytes:
        """A bare query, for fast loops. Trust it only once a later `query` is found in step."""
        self.write(command)
        return self.line(perf_counter() + self.timeout, limit)

    def line(self, deadline: float, limit: int = MAX_LINE) -> bytes:
        """The next whole line that is not blank. One of more than `limit` bytes is a fault."""
        self._awaited = True
        start = bytearray()
        while True:
            line, end, self._buffer = self._buffer.partition(self.wiring.reply_end)
            start += line
            if len(start) > limit:
                raise self.garbled(bytes(start[:MAX_LINE]))
            if not end:
                self._buffer = self._more(deadline, bulk=len(start) > MAX_LINE)
            elif line := bytes(start).strip():
                self._awaited = False
                return line
            else:
                start.clear()

    def take(self, count: int, deadline: float) -> bytes:
        """Exactly `count` raw bytes. The caller bounds a count that an instrument announced."""
        self._awaited = True
        parts, size = [self._buffer], len(self._buffer)
        while size < count:
            parts.append(self._more(deadline, bulk=count - size > MAX_LINE))
            size += len(parts[-1])
        data = b"".join(parts)
        self._buffer, self._awaited = data[count:], False
        return data[:count]

    def rest(self) -> bytes:
        """What has come beyond the bytes taken, without waiting."""
        data, self._buffer = self._buffer + self.receive(0), b""
        return data

    def receive(self, wait: float, *, bulk: bool = False) -> bytes:
        """Some bytes, or none. Call it again until your own deadline."""
        if self._fault:
            raise LinkFault(self._fault.cause, str(self._fault))
        try:
            data = self._receive_bulk(wait) if bulk else self._receive(wait)
        except LinkFault:
            raise
        except Exception as error:
            raise self._lost() from error
        if data:
            self.heard = True
            if self.note:
                self.note("receive" if wait else "queued", data=data.decode("latin-1"))
        return data

    def drain(self) -> bytes:
        """Drop what is queued, and give back its last byte."""
        last, self._buffer = self._buffer, b""
        deadline = perf_counter() + self.timeout
        dropped = 0
        while (data := self.receive(0)) or dropped >= _BACKLOG:
            if perf_counter() > deadline:
                raise self.garbled(data or last)
            if data:
                last, dropped = data, dropped + len(data)
            else:
                dropped = 0
                sleep(_REFILL_SECONDS)
        return last[-1:]

    def late(self) -> LinkFault:
        return self.fail(
            "timeout",
            _(
                "{address} did not answer within {time} ms. Check the cable and that the "
                "instrument is on, or allow a longer timeout.",
                address=self.address.typed,
                time=round(self.timeout * 1000),
            ),
        )

    def close(self, farewell: Sequence[str] = ()) -> None:
        """Send the last commands if they can go, even after a fault, and let go."""
        if self._closed:
            return
        self._closed = True
        self._lost()

        def leave() -> None:
            with suppress(Exception):
                for command in farewell:
                    self._put(command)
            with suppress(Exception):
                self._release()

        # The libraries wait for seconds on a dead peer; they may finish without us.
        thread = Thread(target=leave, name="mesurage-close", daemon=True)
        try:
            thread.start()
        except RuntimeError:  # the interpreter is shutting down
            leave()
        else:
            thread.join(CLOSE_SECONDS)
        if self.note:
            self.note("close")

    def _put(self, command: str) -> None:
        data = command.encode("ascii") + self.wiring.command_end
        if self.note:
            self.note("send", data=data.decode("latin-1"))
        self._send(data)

    def _more(self, deadline: float, bulk: bool) -> bytes:
        if (wait := deadline - perf_counter()) <= 0:
            raise self.late()
        return self.receive(wait, bulk=bulk)

    def _check(self) -> None:
        if self._fault:
            raise LinkFault(self._fault.cause, str(self._fault))
        if self._awaited:  # Ctrl-C cut a query short, and its reply is still to come
            raise self.late()

    def _lost(self) -> LinkFault:
        return self.fail(
            "disconnected",
            _(
                "The link to {address} was lost. Check the cable and that the instrument is on.",
                address=self.address.typed,
            ),
        )
