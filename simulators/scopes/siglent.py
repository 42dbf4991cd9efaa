"""The Siglent SDS1000X-E's commands, with their headers and units."""

import numpy as np

from ..scpi import Handler, keyword, number
from .panel import Panel, block, centred

_ITEMS = {
    "PKPK": ("vpp", "V"),
    "RMS": ("vrms", "V"),
    "MEAN": ("vmean", "V"),
    "MAX": ("max", "V"),
    "MIN": ("min", "V"),
    "FREQ": ("freq", "Hz"),
    "PER": ("period", "S"),
}
_COUPLINGS = {"dc": "D1M", "ac": "A1M", "gnd": "GND"}
_TRIGGER_READY = 8192


class SiglentScope(Panel):
    source_form = "C#"

    def reset(self) -> None:
        super().reset()
        self._headers, self._stride = True, 1

    def handlers(self) -> dict[str, Handler]:
        reply, channel = self._reply, self._channel
        return {
            **{form: call for form, call in super().handlers().items() if form.startswith("*")},
            "CHDR": self._set_headers,
            "STOP": self._stop,
            "TRMD": self._set_mode,
            "INR?": lambda: reply("INR", str(self._take_latch() | _TRIGGER_READY * self._running)),
            "SAST?": lambda: reply("SAST", self._state()),
            "C#:TRA": self._show,
            "C#:VDIV": self._set_scale,
            "C#:VDIV?": lambda n: reply(f"C{n}:VDIV", f"{channel(n).scale:.2E}", "V"),
            "C#:OFST": self._set_offset,
            "C#:OFST?": lambda n: reply(f"C{n}:OFST", f"{0 - channel(n).centre:.2E}", "V"),
            "C#:ATTN": self._set_probe,
            "C#:ATTN?": lambda n: reply(f"C{n}:ATTN", f"{channel(n).probe:g}"),
            "C#:CPL": self._set_coupling,
            "C#:CPL?": lambda n: reply(f"C{n}:CPL", _COUPLINGS[channel(n).coupling]),
            "C#:INVS?": lambda n: reply(f"C{n}:INVS", "OFF"),
            "ACQW?": lambda: reply("ACQW", "SAMPLING"),
            "TDIV": self._set_timebase,
            "TDIV?": lambda: reply("TDIV", f"{self._scope.timebase:.2E}", "S"),
            "TRDL": lambda seconds: self._set_position(0 - number(seconds)),
            "TRDL?": lambda: reply("TRDL", f"{0 - self._scope.position:.2E}", "S"),
            "SARA?": lambda: reply("SARA", f"{self._rate():.2E}", "Sa/s"),
            "SANU?": lambda _source: reply("SANU", f"{self._scope.points:.2E}", "pts"),
            "C#:PAVA?": self._measure,
            "WFSU": self._set_transfer,
            "C#:WF?": self._data,
        }

    def _reply(self, header: str, text: str, unit: str = "") -> str:
        return f"{header} {text}{unit}" if self._headers else text

    def _set_headers(self, style: str) -> None:
        self._headers = keyword(style, ("OFF", "SHORT")) == "SHORT"

    def _set_mode(self, mode: str) -> None:
        if keyword(mode, ("AUTO", "SINGLE")) == "AUTO":
            self._run()
        elif self._once:  # sent again while it waits, it forces a trigger
            self._force()
        else:
            self._single()

    def _state(self) -> str:
        if self._once or not self._running:
            return "Ready" if self._once else "Stop"
        return "Trig'd" if self._scope.triggers() else "Auto"

    def _rate(self) -> float:
        return self._scope.samples_per_division / self._scope.timebase

    def _set_scale(self, suffix: str, volts: str) -> None:
        if self._channel(suffix).shown:
            super()._set_scale(suffix, volts)

    def _set_offset(self, suffix: str, volts: str) -> None:
        self._set_centre(suffix, 0 - number(volts))
        self._show(suffix, "ON")

    def _set_coupling(self, suffix: str, word: str) -> None:
        names = {word: name for name, word in _COUPLINGS.items()}
        self._channel(suffix).coupling = names[keyword(word, names)]
        self._show(suffix, "ON")

    def _measure(self, suffix: str, parameter: str) -> str:
        name = keyword(parameter, _ITEMS)
        item, unit = _ITEMS[name]
        value = self._result(item, self._named(f"C{suffix}"))
        text = "****" if value is None else f"{value:.2E}"
        return self._reply(f"C{suffix}:PAVA", f"{name},{text}", unit)

    def _set_transfer(self, name: str, stride: str, *_others: str) -> None:
        keyword(name, ("SP",))
        self._stride = round(min(max(number(stride), 1), self._scope.points))

    def _data(self, suffix: str, part: str) -> str:
        keyword(part, ("DAT2",))
        codes = centred(self._trace(self._named(f"C{suffix}")))[:: self._stride]
        data = np.where(codes <= -127, -128, codes.clip(max=127)).astype(np.int8).tobytes()
        return self._reply(f"C{suffix}:WF", f"DAT2,{block(data, 9)}\n")  # so two line feeds
