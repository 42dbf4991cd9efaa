"""The 34401A and the meters that speak its dialect."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from time import perf_counter
from typing import ClassVar

from ...config.model import Model
from ...vocabulary.reading import Reading, Scale, Setup, Status
from ..driver import Driver, LinkFault, doubted, read_each
from ..links.link import Link
from ..scpi import NO_NUMBER, Numbers, changed, check_errors, choice, not_a_word
from .burst import burst_size, spread, trigger

# The settings are confirmed after each batch, which costs four queries.
BATCH_SECONDS = 0.02
# When a fault prevents that, settings confirmed this recently are taken to have held.
TRUST_SECONDS = 2.0

_FORM = rb"[+-]\d\.\d{8}E[+-]\d\d"
NODES = {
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
    # These meters show at most 120 % of a range; more than this is a damaged reply.
    _most_of_range: ClassVar[float] = 1.25
    # The switches that make a reading something other than the input.
    _switches: tuple[str, ...] = ("CALC:STAT",)
    _function_form = r'"([A-Z][A-Z: ]+)"'

    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._numbers = Numbers(link, _FORM)
        self._setup: Setup | None = None
        self._span: float | None = None
        self._nplc: float | None = None
        self._confirmed = -math.inf
        self._node = ""
        self._seconds = 0.0  # the most that one reading takes
        if (remote := model.dialect.text("remote")) and self._takes_remote():
            link.write(remote)

    def prepare(self, setups: Sequence[Setup]) -> None:
        for setup in setups:
            self.model.check(setup)
            burst_size(self.model, setup, 1)
        for setup in reversed(setups):
            self._configure(setup)

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        return read_each(setups, lambda setup: self._batch(setup, 1)[0])

    def read_many(self, setup: Setup, limit: int) -> list[Reading]:
        return self._batch(setup, limit)

    def _farewell(self) -> Sequence[str]:
        local = self.model.dialect.text("local")
        return [local] if local and self._takes_remote() else []

    def _takes_remote(self) -> bool:
        """On GPIB the bus does remote and local, and these commands are errors."""
        address = self._link.address
        return not (address.kind == "visa" and "gpib" in address.target.lower())

    def _configure(self, setup: Setup) -> None:
        link, node = self._link, NODES[setup.function]
        integrates = setup.function in _INTEGRATING and bool(self.model.nplc)
        cycles = (setup.nplc or self.model.default_nplc or 0) if integrates else 25
        # Autozero doubles the integration time, and autorange can double it again.
        self._node, self._seconds = node, 4 * cycles / 50
        link.timeout = self._timeout or 3 + self._seconds
        link.write("*CLS")
        self._select(node)
        if self.model.functions[setup.function].ranges:
            link.write(f"{node}:RANG {setup.range:g}" if setup.range else f"{node}:RANG:AUTO ON")
        if integrates and setup.nplc:
            link.write(f"{node}:NPLC {setup.nplc:g}")
        for switch in self._switches:
            link.write(f"{switch.format(node=node)} OFF")
        check_errors(link, "SYST:ERR?")
        if (function := self._function()) != node.removesuffix(":DC"):
            raise changed(link, "FUNC", function, node)
        self._span = self._range(setup)
        self._nplc = self._cycles(node, setup.nplc) if integrates else None
        if self._maths():
            raise changed(link, "/".join(self._switches).format(node=node), "ON", "OFF")
        self._setup, self._confirmed = setup, perf_counter()

    def _select(self, node: str) -> None:
        self._link.write(f"CONF:{node}")  # also presets one sample on an immediate trigger

    def _batch(self, setup: Setup, limit: int) -> list[Reading]:
        """Nothing is returned until the replies that follow prove the link to be in step."""
        if setup != self._setup:
            self._configure(setup)
        taken: _Taken = []
        try:
            if (count := burst_size(self.model, setup, limit)) > 1:
                self._take_burst(setup, count, taken)
            else:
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
        exchange, parse = self._link.exchange, self._value
        span = self._span if setup.range else None
        end = perf_counter() + BATCH_SECONDS
        for _ in range(max(limit, 1)):
            value, now = parse(exchange("READ?")), perf_counter()
            taken.append((value, now, span))
            if not setup.range:  # under autorange, each reading has its own range
                taken[-1] = (value, now, self._range(setup))
            if now >= end:
                break

    def _take_burst(self, setup: Setup, count: int, taken: _Taken) -> None:
        link, span = self._link, self._span
        # A list names no range, so one reading chooses it and the burst is held there.
        if holds := span is not None and not setup.range:
            self._value(link.exchange("READ?"))
            span = self._range(setup)
            link.write(f"{self._node}:RANG {span:g}")
        start = perf_counter()
        reply = trigger(link, count, self._seconds)
        instants = spread(start, perf_counter(), count)
        taken += zip(self._numbers.readings(reply, count), instants, [span] * count, strict=True)
        link.write("SAMP:COUN 1")
        if holds:
            self._range(replace(setup, range=span))
            link.write(f"{self._node}:RANG:AUTO ON")

    def _value(self, reply: bytes) -> float:
        return self._numbers.reading(reply)

    def _judged(self, setup: Setup, taken: _Taken) -> list[Reading]:
        scales = {span: self._scale(span) for span in {span for _, _, span in taken}}
        counts, most = setup.function in ("freq", "period"), self._most_of_range
        return [_judge(value, scales[span], at, counts, most) for value, at, span in taken]

    def _salvage(self, setup: Setup, taken: _Taken, fault: LinkFault) -> list[Reading]:
        harmless = self._link.in_step and fault.cause in ("disconnected", "timeout", "garbled")
        until = self._confirmed + TRUST_SECONDS if harmless else -math.inf
        ranged = bool(self.model.functions[setup.function].ranges)
        return [
            one if one.instant <= until and (one.scale.range or not ranged) else doubted(one)
            for one in self._judged(setup, taken)
        ]

    def _confirm(self, setup: Setup) -> Status:
        node = NODES[setup.function]
        if self._function() != node.removesuffix(":DC"):
            return Status.WRONG_FUNCTION
        if setup.range:
            self._range(setup)
        if self._nplc:
            self._cycles(node, self._nplc)
        return Status.RELATIVE if self._maths() else Status.OK

    def _scale(self, span: float | None) -> Scale:
        known = self.model.functions[self._setup.function] if self._setup else None
        if span and known and known.resolutions:
            return Scale(span, known.resolutions[known.ranges.index(span)], self._nplc)
        ppm = self.model.nplc.get(self._nplc or 0)
        return Scale(span, float(f"{span * ppm / 1e6:.6g}") if span and ppm else None, self._nplc)

    def _function(self) -> str:
        reply = self._link.query("FUNC?")
        if not (found := re.fullmatch(self._function_form, reply)):
            raise not_a_word(self._link, reply)
        return found[1].removesuffix(":DC")

    def _range(self, setup: Setup) -> float | None:
        ranges = self.model.functions[setup.function].ranges
        if not ranges:
            return None
        name = f"{NODES[setup.function]}:RANG"
        found = self._held(name, setup.range)
        for span in ranges:
            if math.isclose(span, found, rel_tol=1e-6):
                return span
        raise self._link.stray(f"{name} {found:g}")

    def _cycles(self, node: str, wanted: float | None) -> float:
        return self._held(f"{node}:NPLC", wanted)

    def _held(self, name: str, wanted: float | None) -> float:
        found = self._setting(name)
        if wanted and not math.isclose(found, wanted, rel_tol=1e-6):
            raise changed(self._link, name, f"{found:g}", f"{wanted:g}")
        return found

    def _setting(self, name: str) -> float:
        return self._numbers.setting(f"{name}?")

    def _maths(self) -> bool:
        queries = (f"{switch.format(node=self._node)}?" for switch in self._switches)
        return any(choice(self._link, query, "0", "1") == "1" for query in queries)


def _judge(value: float, scale: Scale, instant: float, counts: bool, most: float) -> Reading:
    high = scale.range * most if scale.range else NO_NUMBER
    # A counter reads zero when it has no signal.
    if (0 if counts else -high) < value < high:
        return Reading(value, Status.OK, scale, instant)
    overload = abs(value) >= NO_NUMBER and not math.isclose(abs(value), 9.91e37, rel_tol=1e-4)
    return Reading(None, Status.OVERLOAD if overload else Status.INVALID, scale, instant)
