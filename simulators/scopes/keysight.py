"""The Keysight InfiniiVision's commands."""

from functools import partial

import numpy as np

from ..scpi import Handler, ignore, keyword, number
from .panel import Panel, block, centred
from .scope import MIDDLE_CODE

_ITEMS = {"VPP": "vpp", "VMAX": "max", "VMIN": "min", "FREQuency": "freq", "PERiod": "period"}
_REFERENCE = 128
_RUNNING, _WAITING = 8, 32


class KeysightScope(Panel):
    source_form = "CHANnel#"

    def reset(self) -> None:
        super().reset()
        self._armed, self._source = False, 1

    def handlers(self) -> dict[str, Handler]:
        measures = {f"MEASure:{f}?": partial(self._measure, item) for f, item in _ITEMS.items()}
        return {
            **super().handlers(),
            **measures,
            "MEASure:VAVerage?": self._mean,
            "MEASure:VRMS?": self._rms,
            "MEASure:PHASe?": partial(self._measure, "phase"),
            "MEASure:DELay?": self._delay,
            "MEASure:DEFine": ignore,
            "RUN": self._run,
            "STOP": self._stop,
            "SINGle": self._single,
            "TRIGger:FORCe": self._force,
            "AER?": self._take_armed,
            "TER?": lambda: f"{self._take_latch():+d}",
            "OPERegister:CONDition?": lambda: f"{_RUNNING * self._running | _WAITING:+d}",
            "CHANnel#:DISPlay": self._show,
            "CHANnel#:DISPlay?": lambda n: f"{self._channel(n).shown:d}",
            "CHANnel#:SCALe": self._set_scale,
            "CHANnel#:SCALe?": lambda n: _written(self._channel(n).scale),
            "CHANnel#:OFFSet": lambda n, volts: self._set_centre(n, number(volts)),
            "CHANnel#:OFFSet?": lambda n: _written(self._channel(n).centre),
            "CHANnel#:PROBe": self._set_probe,
            "CHANnel#:PROBe?": lambda n: _written(self._channel(n).probe),
            "CHANnel#:COUPling": self._set_coupling,
            "CHANnel#:COUPling?": lambda n: self._channel(n).coupling.upper(),
            "CHANnel#:INVert?": lambda _suffix: "0",
            "ACQuire:TYPE?": lambda: "NORM",
            "TIMebase:SCALe": self._set_timebase,
            "TIMebase:SCALe?": lambda: _written(self._scope.timebase),
            "TIMebase:POSition": lambda seconds: self._set_position(number(seconds)),
            "TIMebase:POSition?": lambda: _written(self._scope.position),
            "WAVeform:SOURce": self._set_source,
            "WAVeform:FORMat": partial(_only, "BYTE"),
            "WAVeform:UNSigned": partial(_only, "1"),
            "WAVeform:POINts:MODE": partial(_only, "NORMal"),
            "WAVeform:POINts": ignore,
            "WAVeform:PREamble?": self._preamble,
            "WAVeform:DATA?": self._data,
        }

    def _single(self) -> None:
        super()._single()
        self._armed = True

    def _take_armed(self) -> str:
        armed, self._armed = self._armed, False
        return f"{armed:+d}"

    def _set_coupling(self, suffix: str, coupling: str) -> None:
        self._channel(suffix).coupling = keyword(coupling, ("DC", "AC")).lower()

    def _measure(self, item: str, first: str = "CHAN1", second: str = "CHAN2") -> str:
        return _written(self._result(item, self._named(first), self._named(second)))

    def _mean(self, interval: str, source: str) -> str:
        _only("DISPlay", interval)
        return self._measure("vmean", source)

    def _rms(self, interval: str, kind: str, source: str) -> str:
        _only("DISPlay", interval)
        _only("DC", kind)
        return self._measure("vrms", source)

    def _delay(self, first: str = "CHAN1", second: str = "CHAN2") -> str:
        """From one first rising edge to the other, though they be of different cycles."""
        channels = self._named(first), self._named(second)
        if (delay := self._result("delay", *channels)) is None:
            return _written(None)
        early, late = map(self._scope.trace, channels)
        period = early.period() or 1.0
        return _written(delay + period * round((late.edges[0] - early.edges[0] - delay) / period))

    def _set_source(self, name: str) -> None:
        self._source = self._named(name)

    def _preamble(self) -> str:
        trace = self._trace(self._source)
        times = f"{trace.interval:+.8E},{self._start(trace):+.8E},+0"
        volts = f"{trace.step:+.8E},{(MIDDLE_CODE - trace.zero) * trace.step:+.8E},+{_REFERENCE}"
        return f"+0,+0,+{len(trace.codes)},+1,{times},{volts}"

    def _data(self) -> str:
        codes = (centred(self._trace(self._source)) + _REFERENCE).clip(1, 255)  # 0 is a hole
        return block(codes.astype(np.uint8).tobytes(), 8)


def _only(form: str, text: str) -> None:
    """For a setting of which one value is simulated."""
    keyword(text, (form,))


def _written(value: float | None) -> str:
    """The exponent is a multiple of three, as in +40.0E+00."""
    if value is None:
        return "+9.9E+37"
    power = int(f"{value:e}".partition("e")[2]) // 3 * 3
    return f"{value / 10**power:+.6g}E{power:+03d}"
