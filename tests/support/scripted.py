"""A loopback server that plays a transcript. It knows nothing of any instrument."""

import socket
import struct
import threading
import time
from contextlib import suppress

CLOSE, RESET = object(), object()


def wait_until(condition, seconds=10):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.002)


def split_at(data, position):
    return (data[:position], 0.003, data[position:])


class ScriptedServer:
    """`script` maps a command to a step, or to a list of steps whose last one repeats.

    A step is text (sent with `end`), bytes (sent bare), a pause in seconds, CLOSE, RESET, or a
    tuple of steps. Other commands get no reply. `stream` is a step, or such a list, played
    unasked every `period` seconds. Both can be changed while the server runs.
    """

    def __init__(self, script=(), *, end=b"\n", stream=(), period=0.01):
        self.script = {command: _copy(steps) for command, steps in dict(script).items()}
        self.stream = _copy(stream)
        self.received = []
        self.clients = []
        self.departures = 0
        self._end, self._period = end, period if stream else None
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.settimeout(0.05)
        self._stopped = threading.Event()
        self.port = self._listener.getsockname()[1]
        self.address = f"TCPIP::127.0.0.1::{self.port}::SOCKET"
        self.serial_address = f"socket://127.0.0.1:{self.port}"
        _start(self._accept)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self._stopped.set()
        for client in self.clients:
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)

    def send(self, step):
        """Play a step now, to the latest client."""
        wait_until(lambda: self.clients)
        self._play(self.clients[-1], step)

    def _accept(self):
        with self._listener:
            while not self._stopped.is_set():
                with suppress(TimeoutError):
                    client, _ = self._listener.accept()
                    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self.clients.append(client)
                    _start(self._answer, client)
                    if self._period:
                        _start(self._broadcast, client)

    def _answer(self, client):
        with suppress(OSError), client, client.makefile("rb") as lines:
            for line in lines:
                command = line.decode("latin-1").strip()
                self.received.append(command)
                self._play(client, _next(self.script.get(command, ())))
        self.departures += 1

    def _broadcast(self, client):
        with suppress(OSError):
            while not self._stopped.wait(self._period):
                self._play(client, _next(self.stream))

    def _play(self, client, step):
        if isinstance(step, tuple):
            for part in step:
                self._play(client, part)
        elif isinstance(step, str):
            client.sendall(step.encode("latin-1") + self._end)
        elif isinstance(step, bytes):
            client.sendall(step)
        elif step is CLOSE:
            client.shutdown(socket.SHUT_WR)
        elif step is RESET:
            client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            raise ConnectionResetError
        else:
            self._stopped.wait(step)


def _copy(steps):
    return list(steps) if isinstance(steps, list) else steps


def _next(steps):
    if not isinstance(steps, list):
        return steps
    return steps.pop(0) if len(steps) > 1 else steps[0]


def _start(target, *args):
    threading.Thread(target=target, args=args, daemon=True).start()
