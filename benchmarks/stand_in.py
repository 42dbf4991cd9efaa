"""A loopback SCPI meter that never serves one value twice. It shares no code with Mesurage."""

import random
import socket
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

FAULTS = (
    *("drop", "silence", "late", "cut", "garble"),
    *("restart", "quiet restart", "impostor", "overload", "dial"),
)
QUERIES = ("READ?", "FUNC?", "VOLT:DC:RANG?", "VOLT:DC:NPLC?", "CALC:STAT?")
OVERLOAD = "+9.90000000E+37"
NPLC = 1  # not the factory's, so that a restart changes what a reading means
_IDENTITY = "Keysight Technologies,34465A,MY0000000{},A.03.00-02.40-03.00-00.52-02-01"


@dataclass
class Served:
    """One answer to READ?, and the state of the meter that made it."""

    value: float
    function: str
    range: float
    nplc: float
    impostor: bool
    intact: bool = True
    received: bool = False  # the client went on to another query


class StandIn:
    """`plan` lists faults, each with the query that it strikes. They come one at a time."""

    def __init__(
        self,
        plan: Iterable[tuple[str, str]] = (),
        *,
        seed: int = 0,
        pause: float = 0,
        on_reading: Callable[[Served], None] | None = None,
    ) -> None:
        self.log: list[Served] = []
        self.struck: Counter[str] = Counter()
        self.finished = threading.Event()  # readings have come back after the last fault
        self._plan, self._random, self._pause = list(plan), random.Random(seed), pause
        self._on_reading = on_reading or self.log.append
        self._count, self._calm = 0, 3  # calm: readings still to serve before the next fault
        self._owed = b""  # as behind a serial gateway, it reaches whoever asks next
        self._impostor = self._impostor_next = False
        self._last: Served | None = None
        self._reset()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.settimeout(0.1)
        self.address = f"TCPIP::127.0.0.1::{self._listener.getsockname()[1]}::SOCKET"
        self._closed = False
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._closed = True
        self._thread.join(5)

    def bench(self, folder: Path, *, fixed: bool, schedule: str = "", timeout: float = 5) -> Path:
        path = folder / "bench.toml"
        path.write_text(
            f'[instruments.meter]\naddress = "{self.address}"\ntimeout = {timeout}\n'
            f'[quantities.U]\ninstrument = "meter"\nfunction = "dcv"\nnplc = {NPLC}\n'
            f"{'range = 10' if fixed else ''}\n[schedule]\n{schedule}\n",
            encoding="utf-8",
        )
        return path

    def _reset(self) -> None:
        self._function, self._auto, self._range, self._nplc = "VOLT", True, 10.0, 10.0
        self._configured = False

    def _serve(self) -> None:
        with self._listener:
            while not self._closed:
                with suppress(OSError):
                    self._talk(self._listener.accept()[0])

    def _talk(self, client: socket.socket) -> None:
        self._impostor, self._impostor_next, self._last = self._impostor_next, False, None
        with client, client.makefile("rb") as lines:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for line in lines:
                command = line.decode().strip()
                if not command.endswith("?"):
                    self._obey(*command.split())
                    continue
                if self._last:
                    self._last.received, self._last = self._last.intact, None
                owed, self._owed = self._owed, b""
                client.sendall(owed + self._reply(command))

    def _obey(self, header: str, argument: str = "") -> None:
        if header == "CONF:VOLT:DC":
            self._reset()
            self._configured = True
        elif header == "VOLT:DC:RANG":
            self._auto, self._range = False, float(argument)
        elif header == "VOLT:DC:NPLC":
            self._nplc = float(argument)

    def _reply(self, query: str) -> bytes:
        fault = self._due(query)
        if fault in ("restart", "quiet restart", "impostor"):
            self._reset()
            self._impostor_next = fault == "impostor"
        elif fault == "dial":
            self._function, self._configured = "RES", False
        if fault in ("drop", "restart", "impostor"):
            raise ConnectionResetError
        text = self._measure(fault == "overload") if query == "READ?" else self._setting(query)
        whole = text.encode() + b"\n"
        sent = self._damage(whole, fault) if fault else whole
        if self._last:
            self._last.intact = sent == whole
        return sent

    def _due(self, query: str) -> str | None:
        if self._calm > 0:
            self._calm -= query == "READ?" and self._configured
        elif not self._plan:
            self.finished.set()
        elif query == self._plan[-1][1]:
            fault = self._plan.pop()[0]
            self.struck[fault] += 1
            self._calm = self._random.randint(1, 8)
            return fault
        return None

    def _damage(self, reply: bytes, fault: str) -> bytes:
        place = self._random.randrange(len(reply) - 1)
        if fault == "garble":
            return reply[:place] + self._random.choice((b"", b"\xff", b"#")) + reply[place + 1 :]
        if fault == "cut":
            self._owed = reply[place + 1 :]
            return reply[: place + 1]
        if fault == "late":
            self._owed = reply
        return b"" if fault in ("late", "silence") else reply

    def _measure(self, overload: bool) -> str:
        if self._pause:
            time.sleep(self._pause)
        if self._auto:
            self._range = self._random.choice((1.0, 10.0, 100.0))
        self._count += 1
        digits = self._count * 6_180_339 % 10**7  # each one once in ten million
        text = OVERLOAD if overload else f"{(0.2 + digits * 1e-9) * self._range:+.8E}"
        self._last = Served(float(text), self._function, self._range, self._nplc, self._impostor)
        self._on_reading(self._last)
        return text

    def _setting(self, query: str) -> str:
        return {
            "*IDN?": _IDENTITY.format(int(self._impostor)),
            "SYST:ERR?": '+0,"No error"',
            "FUNC?": f'"{self._function}"',
            "VOLT:DC:RANG?": f"{self._range:+.8E}",
            "VOLT:DC:NPLC?": f"{self._nplc:+.8E}",
            "CALC:STAT?": "0",
        }[query]
