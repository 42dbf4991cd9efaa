"""An instrument that suffers faults. No dialect is known here, so every model has them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from random import Random
from threading import TIMEOUT_MAX, Event, Lock, Thread

from ..config.faults import Fault
from ..config.model import Model
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.reading import Setup
from .damage import cut, garble
from .imperfections import Calibration
from .instrument import World
from .listener import Listener
from .occasions import Occasions
from .protocols import instrument_class
from .signals import Drive
from .unit import Unit

_KEYS = ("dial", "hold", "rel")
# These change a reading, so they begin before it is taken. The others strike as it leaves.
_AT_THE_FRONT = ("overload", *_KEYS)
_DAMAGE = {"cut": cut, "garble": garble}


def check_fault(model: Model, fault: Fault) -> None:
    if fault.kind in _KEYS and fault.kind not in instrument_class(model).keys:
        raise InputError(
            _(
                "The simulator of the {model} has no {key} key. Choose another fault.",
                model=model.name,
                key=fault.kind.upper(),
            )
        )
    if fault.function:
        model.check(Setup(fault.function))


class FaultyUnit(Unit):
    """Readings and time count from `start`; before it, nothing goes wrong."""

    def __init__(self, world: World, faults: Sequence[Fault], seed: int, lock: Lock) -> None:
        super().__init__(world)
        for fault in faults:
            check_fault(world.model, fault)
        self._world, self._faults, self._lock = world, faults, lock
        self._own = self.instrument
        self._chance = Random(f"{seed}/damage")
        self._seed = seed
        self._stopped = Event()
        self._plan: list[Occasions] = []
        self._line: dict[str, tuple[Fault, float]] = {}  # by kind, with its end
        self._front: dict[str, tuple[float, int]] = {}  # by kind: its end and its last reading

    def start(self, listener: Listener) -> None:
        self._listener, self._world.terminals.readings = listener, 0
        for number, fault in enumerate(self._faults):
            self._plan.append(occasions := Occasions(fault, Random(f"{self._seed}/{number}")))
            if fault.at:
                self._later(fault.at, partial(self._ripen, occasions))

    def stop(self) -> None:
        self._stopped.set()

    def answer(self, command: bytes) -> bytes:
        return self._transmit(self._work(lambda: self.instrument.answer(command)))

    def frame(self) -> bytes:
        return self._transmit(self._work(lambda: self.instrument.frame()))

    def cue(self) -> None:
        self._work(lambda: self.instrument.cue())

    def _work(self, act: Callable[[], bytes | None]) -> bytes:
        terminals, now = self._world.terminals, self._world.clock.running()
        for kind, (end, last) in list(self._front.items()):
            if now >= end and terminals.readings >= last:
                del self._front[kind]
                self._release(kind)
        self._strike(terminals.readings + 1, front=True)
        data = act()
        self._strike(terminals.readings, front=False)
        return data or b""

    def _strike(self, reading: int, *, front: bool) -> None:
        for occasions in self._plan:
            if (occasions.fault.kind in _AT_THE_FRONT) == front and occasions.strikes(reading):
                self._begin(occasions.fault, reading)

    def _ripen(self, occasions: Occasions) -> None:
        occasions.ripe = True
        if occasions.timed:
            fault = occasions.fault
            self._begin(fault, 0 if fault.duration else self._world.terminals.readings + 1)

    def _begin(self, fault: Fault, reading: int) -> None:
        """At the front, it lasts at least until this reading is taken."""
        end = self._world.clock.running() + fault.duration
        if fault.kind in _AT_THE_FRONT:
            self._front[fault.kind] = (end, reading)
            self._press(fault)
        elif fault.kind == "drop":
            self._listener.hang_up(fault.duration / self._world.clock.speed)
        elif fault.kind == "restart":
            self._restart(fault, end)
        elif fault.kind == "impostor":
            self._replace(fault)
        else:
            self._line[fault.kind] = (fault, end)

    def _press(self, fault: Fault) -> None:
        if fault.kind == "overload":
            self._world.terminals.overloaded = True
        else:
            self.instrument.press(fault.kind, fault.function)

    def _release(self, kind: str) -> None:
        if kind == "overload":
            self._world.terminals.overloaded = False
        else:
            self._own.release(kind)
            self.instrument.release(kind)

    def _restart(self, fault: Fault, end: float) -> None:
        fresh = type(self.instrument)(self.instrument.world)
        if self.instrument is self._own:
            self._own = fresh
        self.instrument = fresh
        if not fault.keeps_link:
            self._listener.hang_up(fault.duration / self._world.clock.speed)
        elif fault.duration:
            self._line["silent"] = (fault, end)

    def _replace(self, fault: Fault) -> None:
        """Another unit of the model, with its own serial number and calibration error."""
        world = self._world
        serial = world.serial[:-1] + ("1" if world.serial.endswith("0") else "0")
        calibration = Calibration(world.model, self._seed + 1)
        other = replace(world, serial=serial, calibration=calibration, drive=Drive())
        impostor = type(self._own)(other)
        self.instrument = impostor
        self._listener.hang_up(0)

        def give_back() -> None:
            if self.instrument.world is impostor.world:
                self.instrument = self._own
                self._listener.hang_up(0)

        self._later(fault.duration, give_back)

    def _transmit(self, data: bytes) -> bytes:
        """A fault with no duration spoils one reply."""
        for kind, (fault, end) in list(self._line.items()):
            if fault.duration and self._world.clock.running() >= end:
                del self._line[kind]
            elif data:
                if not fault.duration:
                    del self._line[kind]
                if kind in _DAMAGE:
                    data = _DAMAGE[kind](data, self._chance)
                else:
                    data = self._delay(data, fault.delay) if kind == "late" else b""
        return data

    def _delay(self, data: bytes, seconds: float) -> bytes:
        """The instrument is busy meanwhile. As on a serial line, reconnecting is no escape."""
        asker = self._listener.newest
        self._wait(seconds)
        if (newest := self._listener.newest) is None or newest is asker:
            return data
        with suppress(OSError):
            newest.sendall(data)
        return b""

    def _later(self, seconds: float, act: Callable[[], None]) -> None:
        def wait_and_act() -> None:
            if self._wait(seconds):
                with self._lock:
                    act()

        Thread(target=wait_and_act, name="simulator", daemon=True).start()

    def _wait(self, seconds: float) -> bool:
        """False if the simulator closed first."""
        return not self._stopped.wait(min(seconds / self._world.clock.speed, TIMEOUT_MAX / 2))
