"""Meters that measure at their own pace, and repeat their display to whoever asks sooner."""

import math
from collections.abc import Sequence
from time import perf_counter, sleep

from ..config.address import Address, parse_address
from ..config.model import Model
from ..vocabulary.reading import Setup


class Refresh:
    """Spaces the queries, for a display read twice would shrink s/√n and prove nothing."""

    def __init__(self, address: Address, model: Model) -> None:
        self._seconds = model.dialect.positive("refresh_seconds") or 1.0
        self._settling = model.dialect.positive("settle_seconds") or 2 * self._seconds
        # A run that puts a simulator in the meter's place cues a new display at each round.
        self._cued = bool(address.host) and parse_address(address.typed).target != address.target
        self._due = -math.inf

    def wait(self) -> None:
        if not self._cued and (left := self._due - perf_counter()) > 0:
            sleep(left)

    def taken(self) -> None:
        self._due = perf_counter() + self._seconds

    def unsettle(self) -> None:
        """The function or the range has just changed."""
        self._due = perf_counter() + self._settling


def check_setups(model: Model, setups: Sequence[Setup]) -> None:
    for setup in setups:
        model.check(setup)
