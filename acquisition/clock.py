"""A run's time. Schedules follow the monotonic clock; stamps are UTC and never go back."""

import threading
import time

STEP_SECONDS = 2.0


class Clock:
    def __init__(self, speed: float = 1.0, not_before: int = 0) -> None:
        """Only simulated time has another speed than 1."""
        self.speed = speed
        self._zero = time.perf_counter()
        self._anchor = max(time.time_ns() // 1000, not_before)
        self._lead = self._anchor / 1e6 - time.time()  # over the system's clock

    def elapsed(self) -> float:
        return (time.perf_counter() - self._zero) * self.speed

    def stamp(self, instant: float) -> int:
        """Microseconds since 1970, for an instant of time.perf_counter()."""
        return self._anchor + int((instant - self._zero) * self.speed * 1e6)

    def now(self) -> int:
        return self.stamp(time.perf_counter())

    def wait_until(self, elapsed: float, stop: threading.Event) -> bool:
        """False if stopped first."""
        while (left := elapsed - self.elapsed()) > 0 and not stop.is_set():
            stop.wait(min(left / self.speed, 60))
        return not stop.is_set()

    def follow(self) -> float:
        """The seconds by which the system's clock has just jumped, or 0.

        Stamps follow it forward, as after a sleep, and never back, which would reorder them.
        """
        if self.speed != 1:
            return 0.0
        before = self.now()
        wall = time.time()
        after = self.now()
        lead = after / 1e6 - wall
        jump = self._lead - lead
        # A pause of this thread between the two clocks is not a jump.
        if abs(jump) < STEP_SECONDS or after - before > 100_000:
            return 0.0
        self._anchor += int(max(0.0, -lead) * 1e6)
        self._lead = max(0.0, lead)
        return jump
