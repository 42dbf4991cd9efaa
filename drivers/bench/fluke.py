"""The Fluke 8845A and 8846A."""

from ..scpi import changed
from .scpi import ScpiMeter


class Fluke88(ScpiMeter):
    def _value(self, reply: bytes) -> float:
        # Back in local, it sends error 550 in place of a reading.
        if reply.startswith(b'+550,"'):
            raise changed(self._link, "SYST", "LOC", "REM")
        return super()._value(reply)
