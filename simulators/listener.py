"""A loopback port that gives each client a thread, and closes at once."""

import os
import selectors
import socket
from collections.abc import Callable
from contextlib import suppress
from threading import Thread
from time import perf_counter

from ..vocabulary.errors import InputError
from ..vocabulary.language import _

HOST = "127.0.0.1"
_JOIN_SECONDS = 1.0
_LOOK_SECONDS = 0.1  # between tries to get the port back


class Listener:
    def __init__(self, port: int, serve: Callable[[socket.socket], None]) -> None:
        self._socket = _listen(port)
        self.port: int = self._socket.getsockname()[1]
        self.newest: socket.socket | None = None  # the last client to come
        self._serve = serve
        self._reopens = 0.0
        self._clients: dict[socket.socket, Thread] = {}
        # Closing a socket does not end a wait on it on every system, so this pair does.
        self._bell, self._ear = socket.socketpair()
        self._thread = Thread(target=self._run, name="simulator", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._bell.close()
        self._thread.join(_JOIN_SECONDS)
        for thread in self._disconnect():
            thread.join(_JOIN_SECONDS)

    def hang_up(self, seconds: float) -> None:
        """Disconnect every client, and refuse new ones for this long."""
        if seconds:
            self._reopens = max(self._reopens, perf_counter() + seconds)
            with suppress(OSError):  # closed already
                self._bell.send(b"!")
        self._disconnect()

    def _disconnect(self) -> list[Thread]:
        clients = self._clients.copy()
        for client in clients:
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)
        return list(clients.values())

    def _run(self) -> None:
        with self._ear, selectors.DefaultSelector() as selector:
            selector.register(self._ear, selectors.EVENT_READ)
            while self._accept(selector) and self._refuse(selector):
                pass

    def _accept(self, selector: selectors.BaseSelector) -> bool:
        """Until a hang-up; False once closed."""
        with self._socket:
            self._socket.setblocking(False)
            selector.register(self._socket, selectors.EVENT_READ)
            while all(key.fileobj is self._socket for key, _events in selector.select()):
                with suppress(OSError):  # the client has left already
                    self.newest = client = self._socket.accept()[0]
                    thread = Thread(
                        target=self._attend, args=(client,), name="simulator", daemon=True
                    )
                    self._clients[client] = thread
                    thread.start()
            selector.unregister(self._socket)
        return bool(self._ear.recv(64))

    def _refuse(self, selector: selectors.BaseSelector) -> bool:
        """Until it is time to listen again; False once closed."""
        while True:
            with socket.socket() as holder:
                with suppress(OSError):  # bound, so that the system gives the port to no other
                    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name == "posix")
                    holder.bind((HOST, self.port))
                while (left := self._reopens - perf_counter()) > 0:
                    if selector.select(min(left, 3600)) and not self._ear.recv(64):
                        return False
            with suppress(InputError):
                self._socket = _listen(self.port)
                return True
            self._reopens = perf_counter() + _LOOK_SECONDS

    def _attend(self, client: socket.socket) -> None:
        try:
            with client, suppress(OSError):
                client.setblocking(True)
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                if perf_counter() >= self._reopens:
                    self._serve(client)
        finally:
            del self._clients[client]


def _listen(port: int) -> socket.socket:
    if 0 <= port < 2**16:
        with suppress(OSError):
            return socket.create_server((HOST, port))
    raise InputError(
        _(
            "The simulator cannot listen on port {port}: it is in use or not allowed. Choose "
            "another from 1024 to 65535, or 0 for any free port.",
            port=port,
        )
    )
