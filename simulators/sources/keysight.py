"""Keysight's generators, which start out expecting a 50 Ω load."""

from .scpi import ScpiGenerator


class KeysightGenerator(ScpiGenerator):
    number_form = "%+.13E"
    states = ("0", "1")
    loads = ("LOAD",)
    modes = ("AM", "FM", "PM", "FSKey", "SWEep", "BURSt")

    def apply(self, n: str, frequency: str = "", amplitude: str = "", offset: str = "") -> None:
        self.channel(n).switch(True)
        super().apply(n, frequency, amplitude, offset)
