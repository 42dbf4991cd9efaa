"""A loopback 34465A that costs as little as Python allows, so that it hides no client's cost."""

import random
import socket
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from itertools import cycle, islice
from typing import Self

_REPLIES = {
    b"*IDN?": b"Keysight Technologies,34465A,MY00000001,A.03.00-02.40-03.00-00.52-02-01\n",
    b"SYST:ERR?": b'+0,"No error"\n',
    b"FUNC?": b'"VOLT"\n',
    b"VOLT:DC:RANG?": b"+1.00000000E+01\n",
    b"VOLT:DC:NPLC?": b"+1.00000000E+01\n",
    b"CALC:STAT?": b"0\n",
}
_NOISE = random.Random(1)
_VALUES = [b"%+.8E" % _NOISE.gauss(5, 1e-4) for _ in range(10_007)]


class InstantMeter:
    """Serves one client. `notes` holds what `probe` gave when each of `marks` readings was due."""

    def __init__(
        self,
        marks: Collection[int] = (),
        probe: Callable[[], float] = time.perf_counter,
        delay: float = 0,
    ) -> None:
        self.notes: list[float] = []
        self._marks, self._probe, self._delay = frozenset(marks), probe, delay
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"TCPIP::127.0.0.1::{self._listener.getsockname()[1]}::SOCKET"
        threading.Thread(target=self._serve, daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._listener.close()

    def _serve(self) -> None:
        with suppress(OSError), self._listener.accept()[0] as client:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._talk(client)

    def _talk(self, client: socket.socket) -> None:
        values, served, samples, rest = cycle(_VALUES), 0, 1, b""
        while data := client.recv(4096):
            *commands, rest = (rest + data).split(b"\n")
            for command in commands:
                if command == b"READ?":
                    if served in self._marks:
                        self.notes.append(self._probe())
                    if self._delay:
                        time.sleep(self._delay)
                    served += samples
                    reply = next(values) if samples == 1 else b",".join(islice(values, samples))
                    client.sendall(reply + b"\n")
                elif command.startswith(b"SAMP:COUN "):
                    samples = int(command.split()[1])
                elif command.endswith(b"?"):
                    client.sendall(_REPLIES[command])
