"""A simulated instrument, served on loopback to the real libraries or to any other client."""

import math
import socket
from collections.abc import Mapping, Sequence
from contextlib import suppress
from random import Random
from threading import Lock
from time import perf_counter
from typing import TYPE_CHECKING, Self

from ..config.faults import Fault
from ..config.model import Model
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from .faults import FaultyUnit
from .imperfections import Calibration, Noise
from .instrument import Clock, World
from .listener import HOST, Listener
from .signals import Drive, Signal
from .unit import Unit

if TYPE_CHECKING:
    from .rfc2217 import Bridge

    Client = socket.socket | Bridge

# The rest of a longer command is lost, as in a real input buffer.
MAX_COMMAND = 4096
_FRAME_SECONDS = (0.001, 3600.0)  # the least and the most between two frames, at any speed


class Simulator:
    """Serves from its creation until `close`. The instrument's state outlives its clients.

    `noise` is a standard deviation by function, in base units, and `correlation` that of one
    reading's noise with the next. `dial` is a handheld's function. `speed` multiplies the pace
    of the instrument's time, frames and faults included. If it `awaits_cue`, its faults count
    from the first cue, so that they spare the first connection. With `rfc2217`, clients reach
    it through a serial port whose settings matter. A source writes what it puts out to `drive`.
    A `noise_seed` gives the same unit other noise.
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
        faults: Sequence[Fault] = (),
        awaits_cue: bool = False,
        rfc2217: bool = False,
        drive: Drive | None = None,
        noise_seed: int | None = None,
    ) -> None:
        _check(noise or {}, correlation, speed)
        self.rfc2217, self.drive = rfc2217, drive or Drive()
        name = f"{seed}/{model.id}"
        stream = name if noise_seed is None else f"{name}/{noise_seed}"
        self._world = World(
            model=model,
            serial=f"SIM{Random(name).randrange(10**7):07d}",
            signal=signal,
            clock=Clock(speed),
            calibration=Calibration(model, seed),
            noise=Noise(stream, noise or {}, correlation),
            dial=dial,
            drive=self.drive,
        )
        self._lock, self._awaits_cue = Lock(), awaits_cue
        world = self._world
        self._unit = FaultyUnit(world, faults, seed, self._lock) if faults else Unit(world)
        with self._lock:
            self._listener = Listener(port, self._serve)
            if not awaits_cue:
                self._unit.start(self._listener)

    @property
    def address(self) -> str:
        form = "rfc2217://{host}:{port}" if self.rfc2217 else self._unit.instrument.address
        return form.format(host=HOST, port=self._listener.port)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def close(self) -> None:
        self._unit.stop()
        self._listener.close()

    def cue(self, elapsed: float) -> None:
        """Begin a round at this simulated time. From then on, only a cue moves the time."""
        with self._lock:
            if self._world.clock.cued is None:
                self._world.noise.restart()  # how much was drawn so far is a matter of timing
                if self._awaits_cue:
                    self._unit.start(self._listener)
            self._world.clock.cued = elapsed
            self._unit.cue()

    def _serve(self, peer: socket.socket) -> None:
        client: Client = peer
        if self.rfc2217:
            from .rfc2217 import Bridge

            client = Bridge(peer, self._world.model.wiring)
        if seconds := self._unit.instrument.frame_seconds:
            least, most = _FRAME_SECONDS
            self._stream(client, min(max(seconds / self._world.clock.speed, least), most))
        else:
            self._converse(client)

    def _converse(self, client: "Client") -> None:
        unit, rest = self._unit, b""
        while data := client.recv(MAX_COMMAND):
            *commands, rest = unit.instrument.split(rest[:MAX_COMMAND] + data)
            for command in commands:
                with self._lock:
                    reply = unit.answer(command)
                if reply:
                    client.sendall(reply)

    def _stream(self, client: "Client", seconds: float) -> None:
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
                client.sendall(self._unit.frame())
            due = perf_counter() + seconds


def _check(noise: Mapping[str, float], correlation: float, speed: float) -> None:
    if not all(0 <= deviation < math.inf for deviation in noise.values()):
        raise InputError(_("A simulator's noise is a standard deviation. Give zero or more."))
    if not -1 < correlation < 1:
        raise InputError(_("Give a simulator's correlation above -1 and below 1."))
    if not 0 < speed < math.inf:
        raise InputError(_("Give a simulator's speed above zero; 1 is real time."))
