"""The commands of the Tektronix TDS1000, TDS2000 and TBS1000, up to the TBS1000B."""

import re
from collections.abc import Sequence

import numpy as np

from ...vocabulary.reading import Setup
from ...vocabulary.waveform import Waveform
from ..scpi import Numbers, changed, check_errors, not_a_word
from .blocks import read_block
from .replies import register, result, screen, setting
from .scope import HEIGHT, Channel, channels_of
from .timing import TraceTimedScope

_FORM = rb"-?\d\.\d+E-?\d\d?"  # as in 1.400003433E-1
_TYPES = {
    "vpp": "PK2",
    "vrms": "CRM",  # over the first cycle
    "vmean": "MEAN",
    "max": "MAXI",
    "min": "MINI",
    "freq": "FREQ",
    "period": "PERI",
}
_POINTS = 2500
_TRANSFER = ("DAT:ENC RIB", "DAT:WID 1", "DAT:STAR 1", f"DAT:STOP {_POINTS}")
_STATES = ("ARMED", "READY", "TRIGGER", "AUTO", "SAVE", "SCAN", "ARM", "REA", "TRIG", "SAV")
_HEADER = re.compile(r"^:?[A-Z][A-Z0-9_:]* ")
_POWER_ON = 128
_RAIL = 127


class TektronixScope(TraceTimedScope):
    def _apply(self, setups: Sequence[Setup]) -> None:
        shown = sorted({number for setup in setups for number in channels_of(setup)})
        commands = [
            "*CLS",
            "HEAD OFF",
            "TRIG:MAI:MOD NORM",  # in auto mode a slow timebase scans, with a blank division
            *(f"SEL:CH{number} ON" for number in shown),
            *(f"CH{s.channel}:PRO {s.probe:g}" for s in setups if s.probe),
            *(f"CH{s.channel}:COUP {s.coupling.upper()}" for s in setups if s.coupling),
            *(f"CH{s.channel}:SCA {s.range / HEIGHT:g}" for s in setups if s.range),
            *(f"HOR:MAI:SCA {s.timebase:g}" for s in setups if s.timebase),
        ]
        for command in dict.fromkeys(commands):
            self._link.write(command)
        self._check_events()
        for number, offset in {s.channel: s.offset for s in setups if s.offset is not None}.items():
            # The position is in divisions, of the scale as the scope rounded it.
            divisions = 0 - offset / self._ask(f"CH{number}:SCA?")
            self._link.write(f"CH{number}:POS {divisions:g}")
            self._check_events()

    def _failed(self) -> bool:
        """Whether anything went wrong since the last call."""
        status = register(self._link, self._link.query("*ESR?"))
        if status & _POWER_ON:
            raise changed(self._link, "Power-on", "1", "0")
        return bool(status)

    def _check_events(self) -> None:
        if self._failed():  # the queue opens only once the register is read
            check_errors(self._link, "ALLE?")

    def _ask(self, query: str, *, signed: bool = False) -> float:
        return setting(self._link, _bare(self._link.query(query)), signed=signed)

    def _word(self, query: str, *known: str) -> str:
        if (word := _bare(self._link.query(query))) not in known:
            raise not_a_word(self._link, word)
        return word

    def _channel(self, number: int) -> Channel:
        if self._word(f"CH{number}:INV?", "OFF", "0", "ON", "1") in ("ON", "1"):
            raise changed(self._link, f"CH{number} Invert", "ON", "OFF")
        scale = self._ask(f"CH{number}:SCA?")
        return Channel(
            scale,
            float(f"{0 - scale * self._ask(f'CH{number}:POS?', signed=True):.9g}"),
            self._ask(f"CH{number}:PRO?"),
            self._word(f"CH{number}:COUP?", "DC", "AC", "GND").lower(),
        )

    def _timebase(self) -> float:
        return self._ask("HOR:MAI:SCA?")

    def _arm(self, deadline: float) -> None:
        self._failed()  # so that an old event is not held against a new reading
        for command in ("ACQ:STATE OFF", "ACQ:STOPA SEQ", "ACQ:STATE ON"):
            self._link.write(command)

    def _finished(self) -> bool:
        """*OPC? would block, and leave no way to force a trigger."""
        idle = self._word("BUSY?", "0", "1") == "0"
        return idle and self._word("TRIG:STATE?", *_STATES).startswith("SAV")

    def _force(self) -> None:
        self._link.write("TRIG FORC")

    def _value(self, item: str, channel: int) -> float | None:
        self._link.write(f"MEASU:IMM:SOU CH{channel}")
        self._link.write(f"MEASU:IMM:TYP {_TYPES[item]}")
        reply = _bare(self._link.query("MEASU:IMM:VAL?"))
        value = result(Numbers(self._link, _FORM).reading(reply.encode("latin-1")))
        # A failed measurement can read 0.0E0. An extreme is kept, as it only shows clipping.
        failed = self._failed() and item not in ("min", "max")
        return None if failed or (value == 0 and item in ("freq", "period")) else value

    def _waveform(self, channel: int) -> Waveform:
        link = self._link
        for command in (f"DAT:SOU CH{channel}", *_TRANSFER):
            link.write(command)
        preamble = link.query("WFMP?")
        fields = [_bare(text) for text in preamble.split(";")]
        if len(fields) != 16 or fields[:4] != ["1", "8", "BIN", "RI"]:
            raise link.garbled(preamble)
        if fields[7] != "Y":  # it sends pairs of extremes, not samples
            raise changed(link, "Acquire", "Peak", "Sample")
        points, interval, step = (setting(link, fields[place]) for place in (5, 8, 12))
        start, origin, zero = (setting(link, fields[place], signed=True) for place in (10, 13, 14))
        codes = np.frombuffer(read_block(link, "CURV?", limit=_POINTS), np.int8).astype(np.float64)
        if len(codes) != points:
            raise link.garbled(preamble)
        volts = (codes - zero) * step + origin
        scale, clipped = screen(self._channel(channel), step), bool(abs(codes).max() >= _RAIL)
        return Waveform(channel, start, interval, volts, scale, clipped)

    def _farewell(self) -> Sequence[str]:
        return ("TRIG:MAI:MOD AUTO", "ACQ:STOPA RUNST", "ACQ:STATE ON")


def _bare(reply: str) -> str:
    """The factory settings put the headers back."""
    return _HEADER.sub("", reply)
