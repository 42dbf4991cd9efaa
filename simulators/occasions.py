"""At which readings a fault strikes."""

import math
from random import Random

from ..config.faults import Fault


class Occasions:
    def __init__(self, fault: Fault, chance: Random) -> None:
        self.fault, self._chance = fault, chance
        # Such a fault waits for no reading.
        self.timed = bool(fault.at) and not (fault.after or fault.every or fault.rate)
        self.ripe = not fault.at
        self._due = math.inf if self.timed else fault.after + self._spared() + 1

    def strikes(self, reading: int) -> bool:
        """True once for each occasion. Readings are numbered from 1."""
        if reading < self._due or not self.ripe:
            return False
        step = self._spared() + 1 if self.fault.rate else self.fault.every
        self._due = reading + (step or math.inf)
        return True

    def _spared(self) -> float:
        """How many readings pass before chance strikes."""
        if self.fault.rate in (None, 1):
            return 0
        return math.log(1 - self._chance.random()) // math.log1p(-(self.fault.rate or 0))
