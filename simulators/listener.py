"""A loopback port that gives each client a thread, and closes at once."""

import selectors
import socket
from collections.abc import Callable
from contextlib import suppress
from threading import Thread

from ..vocabulary.errors import InputError
from ..vocabulary.language import _

HOST = "127.0.0.1"
_JOIN_SECONDS = 1.0


class Listener:
    def __init__(self, port: int, serve: Callable[[socket.socket], None]) -> None:
        self._socket = _listen(port)
        self._socket.setblocking(False)
        self.port: int = self._socket.getsockname()[1]
        self._serve = serve
        self._clients: dict[socket.socket, Thread] = {}
        # Closing a socket does not end a wait on it on every system, so this pair does.
        self._bell, self._ear = socket.socketpair()
        self._thread = Thread(target=self._accept, name="simulator", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._bell.close()
        self._thread.join(_JOIN_SECONDS)
        for client, thread in self._clients.copy().items():
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)
            thread.join(_JOIN_SECONDS)

    def _accept(self) -> None:
        with self._socket, self._ear, selectors.DefaultSelector() as selector:
            selector.register(self._socket, selectors.EVENT_READ)
            selector.register(self._ear, selectors.EVENT_READ)
            while all(key.fileobj is self._socket for key, _events in selector.select()):
                with suppress(OSError):  # the client has left already
                    client = self._socket.accept()[0]
                    thread = Thread(
                        target=self._attend, args=(client,), name="simulator", daemon=True
                    )
                    self._clients[client] = thread
                    thread.start()

    def _attend(self, client: socket.socket) -> None:
        try:
            with client, suppress(OSError):
                client.setblocking(True)
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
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
