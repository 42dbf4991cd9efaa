"""A display that changes at the meter's own pace, however often it is asked for."""

import math

from .instrument import World


class Refresh:
    def __init__(self, world: World) -> None:
        self._clock = world.clock
        self._seconds = world.model.simulator.positive("refresh_seconds") or 1.0
        self._due = -math.inf

    def due(self) -> bool:
        """Whether to measure again. In a run, the cue of each round stands for the wait."""
        now = self._clock.running()
        if self._clock.cued is None and now < self._due:
            return False
        self._due = now + self._seconds
        return True

    def postpone(self, seconds: float) -> None:
        self._due = self._clock.running() + seconds
