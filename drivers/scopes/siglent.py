"""The Siglent SDS1000X-E's commands."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ...vocabulary.reading import FUNCTION_UNITS, Scale, Setup
from ...vocabulary.waveform import Waveform
from ..scpi import changed, not_a_word
from .blocks import read_block
from .replies import NUMBER, register, result, screen, setting
from .scope import HEIGHT, Channel, channels_of
from .timing import TraceTimedScope

_ITEMS = {
    "vpp": "PKPK",
    "vrms": "RMS",
    "vmean": "MEAN",
    "max": "MAX",
    "min": "MIN",
    "freq": "FREQ",
    "period": "PER",
}
_COUPLINGS = {"D1M": "dc", "A1M": "ac", "GND": "gnd"}
_STATES = ("STOP", "ARM", "READY", "TRIG'D", "AUTO")
# The published results: 4.20E+00, 5.024000E+02 and 3.6E-9.
_RESULT = r"[+-]?\d\.(?:\d{2,}E[+-]\d\d|\d+E-\d)"
_NO_RESULT = "****"
_NEW_SIGNAL = 1
_MOST_POINTS = 14_000  # a longer record is thinned by the scope
_RAILS = (-128, 127)


class SiglentScope(TraceTimedScope):
    _acquired, _state = False, ""

    def _apply(self, setups: Sequence[Setup]) -> None:
        """It sets its error bit on commands that work, so only the read-back is trusted."""
        shown = sorted({number for setup in setups for number in channels_of(setup)})
        words = {coupling: word for word, coupling in _COUPLINGS.items()}
        commands = [
            *(f"C{number}:TRA ON" for number in shown),  # a hidden trace ignores VDIV
            *(f"C{s.channel}:ATTN {s.probe:g}" for s in setups if s.probe),
            *(f"C{s.channel}:CPL {words[s.coupling]}" for s in setups if s.coupling),
            *(f"C{s.channel}:VDIV {s.range / HEIGHT:.3E}" for s in setups if s.range),
            # The offset is added to the signal, so it is minus the centre of the screen.
            *(f"C{s.channel}:OFST {0 - s.offset:.3E}" for s in setups if s.offset is not None),
            *(f"TDIV {s.timebase:.3E}" for s in setups if s.timebase),
        ]
        for command in dict.fromkeys(commands):
            self._link.write(command)

    def _number(self, query: str, unit: str, name: str = "") -> str:
        """Header and unit come together or not at all. Another unit, such as "mV", is a fault."""
        reply = self._link.query(query)
        text = _bare(query, reply)
        number, due = _RESULT if name else NUMBER, unit if text != reply else ""
        form = rf"{name}(?:({number}){due}|\*{{4}}(?:{unit})?)"
        if not (found := re.fullmatch(form, text, re.ASCII | re.IGNORECASE)):
            raise self._link.garbled(reply)
        return found[1] or _NO_RESULT

    def _ask(self, query: str, unit: str = "", *, signed: bool = False) -> float:
        return setting(self._link, self._number(query, unit), signed=signed)

    def _word(self, query: str, *known: str) -> str:
        if (word := _bare(query, self._link.query(query)).upper()) not in known:
            raise not_a_word(self._link, word)
        return word

    def _channel(self, number: int) -> Channel:
        if self._word(f"C{number}:INVS?", "OFF", "ON") == "ON":
            raise changed(self._link, f"CH{number} Invert", "ON", "OFF")
        return Channel(
            self._ask(f"C{number}:VDIV?", "V"),
            0 - self._ask(f"C{number}:OFST?", "V", signed=True),
            self._ask(f"C{number}:ATTN?"),
            _COUPLINGS[self._word(f"C{number}:CPL?", *_COUPLINGS)],
        )

    def _timebase(self) -> float:
        return self._ask("TDIV?", "S")

    def _scale(self, setup: Setup, channel: Channel, timebase: float) -> Scale:
        scale = super()._scale(setup, channel, timebase)
        if FUNCTION_UNITS[setup.function] == "V":
            return scale
        # A fast timebase has fewer samples than the screen has points.
        sample = 1 / self._ask("SARA?", "Sa/s")
        return scale._replace(resolution=max(scale.resolution or 0, float(f"{sample:.9g}")))

    def _new_signal(self) -> bool:
        """Reading the latch clears it."""
        reply = _bare("INR?", self._link.query("INR?"))
        return bool(register(self._link, reply) & _NEW_SIGNAL)

    def _arm(self, deadline: float) -> None:
        # An average carries earlier acquisitions into this one.
        if _bare("ACQW?", self._link.query("ACQW?")).startswith("AVERAGE"):
            raise changed(self._link, "Acquire", "Average", "Normal")
        self._link.write("STOP")
        self._wait(lambda: self._word("SAST?", *_STATES) == "STOP", deadline)
        self._new_signal()
        self._acquired = False
        self._link.write("TRMD SINGLE")

    def _finished(self) -> bool:
        self._acquired = self._acquired or self._new_signal()
        self._state = self._word("SAST?", *_STATES)
        return self._acquired and self._state == "STOP"

    def _force(self) -> None:
        if self._state == "READY":  # in any other state, this would start again
            self._link.write("TRMD SINGLE")

    def _value(self, item: str, channel: int) -> float | None:
        name = _ITEMS[item]
        text = self._number(f"C{channel}:PAVA? {name}", FUNCTION_UNITS.get(item, "V"), f"{name},")
        return None if text == _NO_RESULT else result(float(text))

    def _waveform(self, channel: int) -> Waveform:
        link, settings = self._link, self._channel(channel)
        start = -self._width / 2 * self._timebase() - self._ask("TRDL?", "S", signed=True)
        rate, points = self._ask("SARA?", "Sa/s"), self._ask(f"SANU? C{channel}", "pts")
        stride = math.ceil(points / _MOST_POINTS)
        link.write(f"WFSU SP,{stride},NP,0,FP,0")
        data = read_block(link, f"C{channel}:WF? DAT2", limit=2 * _MOST_POINTS, trailer=2)
        # The count has three figures. A stride that was ignored would stretch the time axis.
        if not data or abs(len(data) - points / stride) > 1 + 0.01 * len(data):
            raise link.garbled(data)
        codes, step = np.frombuffer(data, np.int8), settings.volts_per_division / self._codes
        volts = codes.astype(np.float64) * step + settings.centre
        clipped = bool(np.isin(codes, _RAILS).any())
        return Waveform(channel, start, stride / rate, volts, screen(settings, step), clipped)

    def _farewell(self) -> Sequence[str]:
        return ("TRMD AUTO",)


def _bare(query: str, reply: str) -> str:
    """Only the header of this very query is removed."""
    return reply.removeprefix(query.partition("?")[0] + " ")
