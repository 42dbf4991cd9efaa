"""Siglent's SDG generators: lists of names and values, in which a mistake passes in silence."""

from functools import partial

from ..scpi import Handler, number
from .scpi import ScpiSource

_SETTINGS = {"FRQ": "frequency", "AMP": "amplitude", "OFST": "offset"}
_MODES = ("MDWV", "SWWV", "BTWV")


class SiglentGenerator(ScpiSource):
    def handlers(self) -> dict[str, Handler]:
        return {
            **super().handlers(),
            "C#:BSWV": self._set_wave,
            "C#:BSWV?": self._wave,
            "C#:OUTPut": self._set_output,
            "C#:OUTPut?": self._output,
            **{f"C#:{mode}": partial(self._set_mode, mode) for mode in _MODES},
            **{f"C#:{mode}?": partial(self._mode, mode) for mode in _MODES},
        }

    def _set_wave(self, n: str, *words: str) -> None:
        channel, upper = self.channel(n), [word.upper() for word in words]
        for key, text in zip(upper[::2], upper[1::2], strict=False):
            if key == "WVTP":
                channel.shape = "SIN" if text == "SINE" else text
            elif key in _SETTINGS:
                channel.set(_SETTINGS[key], number(text.removesuffix("HZ").removesuffix("V")))

    def _wave(self, n: str) -> str:
        channel = self.channel(n)
        hertz, volts, offset = map(channel.shown, _SETTINGS.values())
        shape = "SINE" if channel.shape == "SIN" else channel.shape
        return (
            f"C{n}:BSWV WVTP,{shape},FRQ,{hertz:.10g}HZ,PERI,{1 / hertz:g}S,AMP,{volts:g}V,"
            f"AMPVRMS,{volts * 0.3535:g}Vrms,OFST,{offset:g}V,HLEV,{offset + volts / 2:g}V,"
            f"LLEV,{offset - volts / 2:g}V,PHSE,0"
        )

    def _set_output(self, n: str, *words: str) -> None:
        channel, rest = self.channel(n), (word.upper() for word in words)
        for word in rest:
            if word in ("ON", "OFF"):
                channel.switch(word == "ON")
            elif word == "LOAD":
                load = next(rest, "HZ")
                channel.load = None if load == "HZ" else max(50.0, number(load))

    def _output(self, n: str) -> str:
        channel = self.channel(n)
        load = f"{channel.load:g}" if channel.load else "HZ"
        return f"C{n}:OUTP {'ON' if channel.on else 'OFF'},LOAD,{load},PLRT,NOR"

    def _set_mode(self, mode: str, n: str, key: str, state: str) -> None:
        if key.upper() == "STATE":
            modes = self.channel(n).modes
            (modes.add if state.upper() == "ON" else modes.discard)(mode)

    def _mode(self, mode: str, n: str) -> str:
        return f"C{n}:{mode} STATE,{'ON' if mode in self.channel(n).modes else 'OFF'}"
