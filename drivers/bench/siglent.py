"""The Siglent SDM series."""

from .scpi import ScpiMeter


class SiglentMeter(ScpiMeter):
    _switches = ("{node}:NULL:STAT", "CALC:SCAL:STAT")  # null, and decibels
