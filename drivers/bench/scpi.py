"""The 34401A and the meters that speak its dialect."""

import math
import re
from collections.abc import Sequence
from time import perf_counter

from ...config.model import Model
from ...vocabulary.reading import Reading, Scale, Setup, Status
from ..driver import Driver, LinkFault, doubted, read_each
from ..links.link import Link
from ..scpi import NO_NUMBER, Numbers, changed, check_errors, choice, not_a_word

# The settings are confirmed after each batch, which costs four queries.
BATCH_SECONDS = 0.02
# When a fault prevents that, settings confirmed this recently are taken to have held.
TRUST_SECONDS = 2.0
# These meters show at most 120 % of a range; more than this is a damaged reply.
_MOST_OF_RANGE = 1.25

_FORM = rb"[+-]\d\.\d{8}E[+-]\d\d"
_NODES = {
    "dcv": "VOLT:DC",
    "acv": "VOLT:AC",
    "dci": "CURR:DC",
    "aci": "CURR:AC",
    "ohm": "RES",
    "ohm4": "FRES",
    "freq": "FREQ",
    "period": "PER",
    "cap": "CAP",
    "temp": "TEMP",
}
_INTEGRATING = ("dcv", "dci", "ohm", "ohm4")

_Taken = list[tuple[float, float, float | None]]  # value, instant, range


class ScpiMeter(Driver):
    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._numbers = Numbers(link, _FORM)
        self._setup: Setup | None = None
        self._span: float | None = None
        self._nplc: float | None = None
        self._confirmed = -math.inf
        # On GPIB the bus does remote and local, and these commands are errors.
        self._on_gpib = link.address.kind == "visa" and "gpib" in link.address.target.lower()
        if (remote := model.dialect.text("remote")) and not self._on_gpib:
            link.write(remote)

    def prepare(self, setups: Sequence[Setup]) -> None:
        for setup in setups:
            self.model.check(setup)
        for setup in reversed(setups):
            self._configure(setup)

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        return read_each(setups, lambda setup: self._batch(setup, 1)[0])

    def read_many(self, setup: Setup, limit: int) -> list[Reading]:
        return self._batch(setup, limit)

    def _farewell(self) -> Sequence[str]:
        local = self.model.dialect.text("local")
        return [local] if local and not self._on_gpib else []

    def _configure(self, setup: Setup) -> None:
        link, node = self._link, _NODES[setup.function]
        integrates = setup.function in _INTEGRATING and bool(self.model.nplc)
        cycles = (setup.nplc or self.model.default_nplc or 0) if integrates else 25
        # Autozero doubles the integration time, and autorange can double it again.
        link.timeout = self._timeout or 3 + 4 * cycles / 50
        link.write("*CLS")
        link.write(f"CONF:{node}")  # also presets one sample on an immediate trigger
        if self.model.functions[setup.function].ranges:
            link.write(f"{node}:RANG {setup.range:g}" if setup.range else f"{node}:RANG:AUTO ON")
        if integrates and setup.nplc:
            link.write(f"{node}:NPLC {setup.nplc:g}")
        link.write("CALC:STAT OFF")
        check_errors(link, "SYST:ERR?")
        if (function := self._function()) != node.removesuffix(":DC"):
            raise changed(link, "FUNC", function, node)
        self._span = self._range(setup)
        self._nplc = self._cycles(node, setup.nplc) if integrates else None
        if self._maths():
            raise changed(link, "CALC:STAT", "ON", "OFF")
        self._setup, self._confirmed = setup, perf_counter()

    def _batch(self, setup: Setup, limit: int) -> list[Reading]:
        """Nothing is returned until the replies that follow prove the link to be in step."""
        if setup != self._setup:
            self._configure(setup)
        taken: _Taken = []
        try:
            self._take(setup, limit, taken)
            status = self._confirm(setup)
        except LinkFault as fault:
            fault.salvaged = [(setup, reading) for reading in self._salvage(setup, taken, fault)]
            raise
        if status is not Status.OK:
            self._setup = None  # the settings go again before the next reading
            return [Reading(None, status, Scale(), instant) for _, instant, _ in taken]
        self._confirmed = perf_counter()
        return self._judged(setup, taken)

    def _take(self, setup: Setup, limit: int, taken: _Taken) -> None:
        exchange, parse = self._link.exchange, self._numbers.reading
        span = self._span if setup.range else None
        end = perf_counter() + BATCH_SECONDS
        for _ in range(max(limit, 1)):
            value, now = parse(exchange("READ?")), perf_counter()
            taken.append((value, now, span))
            if not setup.range:  # under autorange, each reading has its own range
                taken[-1] = (value, now, self._range(setup))
            if now >= end:
                break

    def _judged(self, setup: Setup, taken: _Taken) -> list[Reading]:
        scales = {span: self._scale(span) for span in {span for _, _, span in taken}}
        counts = setup.function in ("freq", "period")
        return [_judge(value, scales[span], instant, counts) for value, instant, span in taken]

    def _salvage(self, setup: Setup, taken: _Taken, fault: LinkFault) -> list[Reading]:
        harmless = self._link.in_step and fault.cause in ("disconnected", "timeout", "garbled")
        until = self._confirmed + TRUST_SECONDS if harmless else -math.inf
        ranged = bool(self.model.functions[setup.function].ranges)
        return [
            one if one.instant <= until and (one.scale.range or not ranged) else doubted(one)
            for one in self._judged(setup, taken)
        ]

    def _confirm(self, setup: Setup) -> Status:
        node = _NODES[setup.function]
        if self._function() != node.removesuffix(":DC"):
            return Status.WRONG_FUNCTION
        if setup.range:
            self._range(setup)
        if self._nplc:
            self._cycles(node, self._nplc)
        return Status.RELATIVE if self._maths() else Status.OK

    def _scale(self, span: float | None) -> Scale:
        ppm = self.model.nplc.get(self._nplc or 0)
        return Scale(span, float(f"{span * ppm / 1e6:.6g}") if span and ppm else None, self._nplc)

    def _function(self) -> str:
        reply = self._link.query("FUNC?")
        if not (found := re.fullmatch(r'"([A-Z][A-Z: ]+)"', reply)):
            raise not_a_word(self._link, reply)
        return found[1].removesuffix(":DC")

    def _range(self, setup: Setup) -> float | None:
        ranges = self.model.functions[setup.function].ranges
        if not ranges:
            return None
        name = f"{_NODES[setup.function]}:RANG"
        found = self._held(name, setup.range)
        for span in ranges:
            if math.isclose(span, found, rel_tol=1e-6):
                return span
        raise self._link.stray(f"{name} {found:g}")

    def _cycles(self, node: str, wanted: float | None) -> float:
        return self._held(f"{node}:NPLC", wanted)

    def _held(self, name: str, wanted: float | None) -> float:
        found = self._numbers.setting(f"{name}?")
        if wanted and not math.isclose(found, wanted, rel_tol=1e-6):
            raise changed(self._link, name, f"{found:g}", f"{wanted:g}")
        return found

    def _maths(self) -> bool:
        return choice(self._link, "CALC:STAT?", "0", "1") == "1"


def _judge(value: float, scale: Scale, instant: float, counts: bool) -> Reading:
    high = scale.range * _MOST_OF_RANGE if scale.range else NO_NUMBER
    # A counter reads zero when it has no signal.
    if (0 if counts else -high) < value < high:
        return Reading(value, Status.OK, scale, instant)
    overload = abs(value) >= NO_NUMBER and not math.isclose(abs(value), 9.91e37, rel_tol=1e-4)
    return Reading(None, Status.OVERLOAD if overload else Status.INVALID, scale, instant)
