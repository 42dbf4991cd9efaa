"""A simulated instrument, served on loopback to the real libraries or to any other client."""

import math
import socket
from collections.abc import Mapping
from contextlib import suppress
from random import Random
from threading import Lock
from time import perf_counter
from typing import Self

from ..config.model import Model
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from .imperfections import Calibration, Noise
from .instrument import Clock, World
from .listener import HOST, Listener
from .protocols import instrument_class
from .signals import Signal

# The rest of a longer command is lost, as in a real input buffer.
MAX_COMMAND = 4096
_FRAME_SECONDS = (0.001, 3600.0)  # the least and the most between two frames, at any speed


class Simulator:
    """Serves from its creation until `close`. The instrument's state outlives its clients.

    `noise` is a standard deviation by function, in base units, and `correlation` that of one
    reading's noise with the next. `dial` is a handheld's function. `speed` multiplies the pace
    of the instrument's time, frames included.
    """

    def __init__(
        self,
        model: Model,
        signal: Signal,
        *,
        seed: int,
        noise: Mapping[str, float] | None = None,
        correlation: float = 0.0,
        dial: str | None = None,
        port: int = 0,
        speed: float = 1.0,
    ) -> None:
        _check(noise or {}, correlation, speed)
        name = f"{seed}/{model.id}"
        self._world = World(
            model=model,
            serial=f"SIM{Random(name).randrange(10**7):07d}",
            signal=signal,
            clock=Clock(speed),
            calibration=Calibration(model, seed),
            noise=Noise(name, noise or {}, correlation),
            dial=dial,
        )
        self._instrument = instrument_class(model)(self._world)
        self._lock = Lock()
        self._listener = Listener(port, self._serve)
        self.address = self._instrument.address.format(host=HOST, port=self._listener.port)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def close(self) -> None:
        self._listener.close()

    def cue(self, elapsed: float) -> None:
        """Begin a round at this simulated time. From then on, only a cue moves the time."""
        with self._lock:
            if self._world.clock.cued is None:
                self._world.noise.restart()  # how much was drawn so far is a matter of timing
            self._world.clock.cued = elapsed
            self._instrument.cue()

    def _serve(self, client: socket.socket) -> None:
        if seconds := self._instrument.frame_seconds:
            least, most = _FRAME_SECONDS
            self._stream(client, min(max(seconds / self._world.clock.speed, least), most))
        else:
            self._converse(client)

    def _converse(self, client: socket.socket) -> None:
        instrument, rest = self._instrument, b""
        while data := client.recv(MAX_COMMAND):
            *commands, rest = instrument.split(rest[:MAX_COMMAND] + data)
            for command in commands:
                with self._lock:
                    reply = instrument.answer(command)
                if reply:
                    self._send(client, reply)

    def _stream(self, client: socket.socket, seconds: float) -> None:
        due = perf_counter()
        while True:
            if (wait := due - perf_counter()) > 0:
                client.settimeout(wait)
                with suppress(TimeoutError):
                    if not client.recv(MAX_COMMAND):
                        return
                continue
            # Sent under the lock, so that no old display leaves after a cue. It must not block
            # there: a client that does not read loses frames, as on a serial port.
            client.setblocking(False)
            with self._lock, suppress(BlockingIOError):
                self._send(client, self._instrument.frame())
            due = perf_counter() + seconds

    def _send(self, client: socket.socket, data: bytes) -> None:
        """Every reply and every frame leaves here."""
        client.sendall(data)


def _check(noise: Mapping[str, float], correlation: float, speed: float) -> None:
    if not all(0 <= deviation < math.inf for deviation in noise.values()):
        raise InputError(_("A simulator's noise is a standard deviation. Give zero or more."))
    if not -1 < correlation < 1:
        raise InputError(_("Give a simulator's correlation above -1 and below 1."))
    if not 0 < speed < math.inf:
        raise InputError(_("Give a simulator's speed above zero; 1 is real time."))
