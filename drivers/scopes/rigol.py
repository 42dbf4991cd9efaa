"""The commands of Rigol's DS1000Z and DHO800."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...config.model import Model
from ...vocabulary.language import _
from ...vocabulary.reading import Scale, Setup
from ...vocabulary.waveform import Waveform
from ..links.link import Link
from ..scpi import NO_NUMBER, Numbers, changed, check_errors, choice, not_a_word
from .blocks import read_block
from .scope import HEIGHT, Channel, Scope, channels_of

# Few replies were captured, so the number of decimals is left open.
_FORM = rb"[+-]?\d\.\d+(e[+-]\d\d|E[+-]?\d\d?)"  # the DS1000Z's, or the DHO800's
_FIELD = r"[+-]?\d{1,12}(\.\d{1,20})?([eE][+-]?\d\d?)?"
_ITEMS = {
    "vpp": "VPP",
    "vrms": "VRMS",
    "vmean": "VAVG",
    "max": "VMAX",
    "min": "VMIN",
    "freq": "FREQ",
    "period": "PER",
    "phase": "RPH",
    "delay": "RDEL",
}
_PAIRED = ("phase", "delay")
_RUN = (":TRIG:SWE AUTO", ":RUN")


class Preamble(NamedTuple):
    format: float  # 0 for bytes, 1 for words
    type: float
    points: float
    averages: float
    xinc: float
    xorigin: float
    xref: float
    yinc: float
    yorigin: float  # in codes, where Keysight's is in volts
    yref: float

    def volts(self, codes: NDArray[np.integer]) -> NDArray[np.float64]:
        return (codes.astype(np.float64) - self.yorigin - self.yref) * self.yinc


def read_preamble(reply: str) -> Preamble | None:
    if not re.fullmatch(",".join([_FIELD] * len(Preamble._fields)), reply, re.ASCII):
        return None
    return Preamble(*map(float, reply.split(",")))


class RigolScope(Scope):
    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._numbers = Numbers(link, _FORM)
        self._six_decimals = False
        self._bytes = 2 if (model.dialect.positive("bits") or 8) > 8 else 1
        self._items = _ITEMS | {key: model.dialect.text(key) or _ITEMS[key] for key in _PAIRED}

    def _apply(self, setups: Sequence[Setup]) -> None:
        shown = sorted({number for setup in setups for number in channels_of(setup)})
        commands = [
            "*CLS",
            *(f":CHAN{number}:DISP 1" for number in shown),
            *(f":CHAN{s.channel}:PROB {s.probe:g}" for s in setups if s.probe),
            *(f":CHAN{s.channel}:COUP {s.coupling.upper()}" for s in setups if s.coupling),
            *(f":CHAN{s.channel}:SCAL {s.range / HEIGHT:g}" for s in setups if s.range),
            # Rigol's offset is added to the signal, so it is minus the centre of the screen.
            *(f":CHAN{s.channel}:OFFS {0 - s.offset:g}" for s in setups if s.offset is not None),
            *(f":TIM:MAIN:SCAL {s.timebase:g}" for s in setups if s.timebase),
            *(f":MEAS:ITEM {self._item(s.function, channels_of(s))}" for s in setups),
        ]
        for command in dict.fromkeys(commands):
            self._link.write(command)
        check_errors(self._link, ":SYST:ERR?")

    def _channel(self, number: int) -> Channel:
        if choice(self._link, f":CHAN{number}:INV?", "0", "1") == "1":
            raise changed(self._link, f"CH{number} Invert", "ON", "OFF")
        return Channel(
            self._numbers.setting(f":CHAN{number}:SCAL?"),
            0 - self._numbers.setting(f":CHAN{number}:OFFS?", signed=True),
            self._numbers.setting(f":CHAN{number}:PROB?"),
            choice(self._link, f":CHAN{number}:COUP?", "DC", "AC", "GND").lower(),
        )

    def _timebase(self) -> float:
        return self._numbers.setting(":TIM:MAIN:SCAL?")

    def _arm(self, deadline: float) -> None:
        # An average carries earlier acquisitions into this one.
        if not (mode := self._link.query(":ACQ:TYPE?")).isalpha():
            raise not_a_word(self._link, mode)
        if mode.upper().startswith("AVER"):
            raise changed(self._link, "Acquire", "Average", "Normal")
        # A stopped scope still reads STOP while it arms, so it is first seen running.
        for command in _RUN:
            self._link.write(command)
        self._wait(lambda: not self._finished(), deadline)
        self._link.write(":SING")

    def _finished(self) -> bool:
        return choice(self._link, ":TRIG:STAT?", "TD", "WAIT", "RUN", "AUTO", "STOP") == "STOP"

    def _force(self) -> None:
        self._link.write(":TFOR")

    def _measure(self, item: str, channels: tuple[int, ...]) -> float | None:
        reply = self._link.query(f":MEAS:ITEM? {self._item(item, channels)}")
        if reply.lower() == "measure error!":
            return None
        value = self._numbers.reading(reply.encode("latin-1"))
        if abs(value) >= NO_NUMBER:
            return None
        # Every published value has six decimals. An instrument that has used them is held to it.
        if re.search(r"\.\d{6}[eE]", reply):
            self._six_decimals = True
        elif self._six_decimals:
            raise self._link.garbled(reply)
        return value

    def _waveform(self, channel: int) -> Waveform:
        points, form = round(self._width * self._samples), ("BYTE", "WORD")[self._bytes - 1]
        for words in (f"SOUR CHAN{channel}", "MODE NORM", f"FORM {form}", "STAR 1"):
            self._link.write(f":WAV:{words}")
        self._link.write(f":WAV:STOP {points}")
        head = read_preamble(reply := self._link.query(":WAV:PRE?"))
        if not head or head.format != self._bytes - 1 or head.yinc <= 0:
            raise self._link.garbled(reply)
        data = read_block(self._link, ":WAV:DATA?", limit=points * self._bytes)
        # Which part of the screen a short record covers is not documented.
        if len(data) != points * self._bytes or head.xinc <= 0:
            raise self._link.fail(
                "garbled",
                _(
                    "{address} sent an incomplete record. Check its trigger, and set its "
                    "horizontal position back to zero.",
                    address=self._link.address.typed,
                ),
            )
        codes, shown = np.frombuffer(data, f"<u{self._bytes}"), self._channel(channel)
        span, step = shown.volts_per_division * HEIGHT, shown.volts_per_division / self._codes
        scale = Scale(span, step, offset=shown.centre, probe=shown.probe)
        clipped = bool(codes.min() == 0 or codes.max() == 256**self._bytes - 1)
        return Waveform(channel, head.xorigin, head.xinc, head.volts(codes), scale, clipped)

    def _farewell(self) -> Sequence[str]:
        return _RUN

    def _item(self, item: str, channels: tuple[int, ...]) -> str:
        return ",".join([self._items[item], *(f"CHAN{number}" for number in channels)])
