"""Rigol's DP800 supplies and DG1000Z generators."""

from ..scpi import choice
from .scpi import ScpiGenerator, ScpiSource


class RigolSupply(ScpiSource):
    """Every command names its channel: the selected one follows the front panel."""

    def is_on(self, channel: int) -> bool:
        return self._flag(f":OUTP? CH{channel}")

    def limiting(self, channel: int) -> bool:
        self.model.settable(channel, {})
        mode = choice(self._link, f":OUTP:MODE? CH{channel}", "CV", "CC", "UR")
        return mode != "CV" and self.is_on(channel)

    def _switch(self, channel: int, on: bool) -> str:
        return f":OUTP CH{channel},{'ON' if on else 'OFF'}"


class RigolGenerator(ScpiGenerator):
    load = "IMP"
    modes = ("MOD", "SWE", "BURS")

    def _output(self, channel: int) -> str:
        return f":OUTP{channel}"
