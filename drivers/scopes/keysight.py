"""The commands of the Keysight InfiniiVision 1000 X and 2000 X."""

from collections.abc import Sequence

import numpy as np

from ...vocabulary.reading import Setup
from ...vocabulary.waveform import Waveform
from ..scpi import Numbers, changed, check_errors, choice
from .blocks import read_block
from .replies import register, result, screen, setting
from .scope import HEIGHT, Channel, Scope, channels_of
from .timing import nearest

_FORM = rb"[+-]\d+(\.\d+)?E[+-]\d\d"  # as in +40.0E+00 and +10E+00
_QUERIES = {
    "vpp": "VPP? ",
    "vrms": "VRMS? DISP,DC,",  # the guide contradicts itself on the defaults
    "vmean": "VAV? DISP,",
    "max": "VMAX? ",
    "min": "VMIN? ",
    "freq": "FREQ? ",
    "period": "PER? ",
    "phase": "PHAS? ",
    "delay": "DEL? ",
}
_TRANSFER = (":WAV:FORM BYTE", ":WAV:UNS 1", ":WAV:POIN:MODE NORM", ":WAV:POIN 1000")
_MOST_POINTS = 65536
_RUNNING = 8
_HOLE, _CLIPPED_LOW, _CLIPPED_HIGH = 0, 1, 255
_PEAK_DETECT = 1


class KeysightScope(Scope):
    _running = _triggered = False

    def _apply(self, setups: Sequence[Setup]) -> None:
        shown = sorted({number for setup in setups for number in channels_of(setup)})
        commands = [
            "*CLS",
            *(f":CHAN{number}:DISP 1" for number in shown),
            *(f":CHAN{s.channel}:PROB {s.probe:g}" for s in setups if s.probe),
            *(f":CHAN{s.channel}:COUP {s.coupling.upper()}" for s in setups if s.coupling),
            *(f":CHAN{s.channel}:SCAL {s.range / HEIGHT:g}" for s in setups if s.range),
            *(f":CHAN{s.channel}:OFFS {s.offset:g}" for s in setups if s.offset is not None),
            *(f":TIM:SCAL {s.timebase:g}" for s in setups if s.timebase),
            *(":MEAS:DEF DEL,+1,+1" for s in setups if s.function == "delay"),
        ]
        for command in dict.fromkeys(commands):
            self._link.write(command)
        check_errors(self._link, ":SYST:ERR?")

    def _ask(self, query: str, *, signed: bool = False) -> float:
        return setting(self._link, self._link.query(query), signed=signed)

    def _channel(self, number: int) -> Channel:
        if self._flag(f":CHAN{number}:INV?"):
            raise changed(self._link, f"CH{number} Invert", "ON", "OFF")
        return Channel(
            self._ask(f":CHAN{number}:SCAL?"),
            self._ask(f":CHAN{number}:OFFS?", signed=True),
            self._ask(f":CHAN{number}:PROB?"),
            choice(self._link, f":CHAN{number}:COUP?", "DC", "AC").lower(),
        )

    def _timebase(self) -> float:
        return self._ask(":TIM:SCAL?")

    def _flag(self, query: str) -> bool:
        return choice(self._link, query, "0", "+0", "1", "+1").endswith("1")

    def _arm(self, deadline: float) -> None:
        # A single acquisition does not complete an average.
        if choice(self._link, ":ACQ:TYPE?", "NORM", "AVER", "HRES", "PEAK") == "AVER":
            raise changed(self._link, "Acquire", "Average", "Normal")
        self._link.write(":STOP")
        for query in ("*OPC?", ":AER?", ":TER?"):  # reading the two latches clears them
            self._flag(query)
        self._triggered = False
        self._link.write(":SING")
        self._wait(lambda: self._flag(":AER?"), deadline)

    def _finished(self) -> bool:
        """Stopped from the panel before any trigger, it would still show the old record."""
        self._running = bool(register(self._link, self._link.query(":OPER:COND?")) & _RUNNING)
        self._triggered = self._triggered or (not self._running and self._flag(":TER?"))
        return self._triggered and not self._running

    def _force(self) -> None:
        if self._running:
            self._link.write(":TRIG:FORC")
            self._triggered = True  # whether this sets the latch is not documented

    def _measure(self, item: str, channels: tuple[int, ...]) -> float | None:
        sources = ",".join(f"CHAN{number}" for number in channels)
        reply = self._link.query(f":MEAS:{_QUERIES[item]}{sources}")
        value = result(Numbers(self._link, _FORM).reading(reply.encode("latin-1")))
        if value is None or item not in ("phase", "delay"):
            return value
        # The first rising edges of the two channels may belong to different cycles.
        turn = 360 if item == "phase" else self._measure("period", channels[:1])
        return nearest(value, turn) if turn else None

    def _waveform(self, channel: int) -> Waveform:
        link = self._link
        for command in (f":WAV:SOUR CHAN{channel}", *_TRANSFER):
            link.write(command)
        check_errors(link, ":SYST:ERR?")
        preamble = link.query(":WAV:PRE?")
        fields = [setting(link, text, signed=True) for text in preamble.split(",")]
        if len(fields) != 10:
            raise link.garbled(preamble)
        form, kind, points, _count, interval, start, first, step, origin, zero = fields
        if kind == _PEAK_DETECT:  # it sends pairs of extremes, not samples
            raise changed(link, "Acquire", "Peak", "Normal")
        codes = np.frombuffer(read_block(link, ":WAV:DATA?", limit=_MOST_POINTS), np.uint8)
        taken = np.flatnonzero(codes != _HOLE)
        whole = len(taken) and taken[-1] - taken[0] + 1 == len(taken)
        if form or len(codes) != points or min(interval, step) <= 0 or not whole:
            raise link.garbled(preamble)
        codes = codes[taken]
        return Waveform(
            channel,
            start + (int(taken[0]) - first) * interval,
            interval,
            (codes.astype(np.float64) - zero) * step + origin,
            screen(self._channel(channel), step),
            bool(np.isin(codes, (_CLIPPED_LOW, _CLIPPED_HIGH)).any()),
        )

    def _farewell(self) -> Sequence[str]:
        return (":RUN",)
