"""Keysight's 33220A and 33500B generators."""

from .scpi import ScpiGenerator


class KeysightGenerator(ScpiGenerator):
    load = "LOAD"
    modes = ("AM", "FM", "PM", "FSK", "SWE", "BURS")

    def _source(self, channel: int) -> str:
        return f"SOUR{channel}:" if self.model.dialect.flag("numbered") else ""

    def _output(self, channel: int) -> str:
        return f"OUTP{channel}" if self.model.dialect.flag("numbered") else "OUTP"
