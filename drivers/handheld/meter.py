"""The driver of every meter that sends frames. Its dial and range can be read, not set."""

import math
from collections.abc import Sequence
from time import perf_counter

from ...config.model import Model
from ...vocabulary.reading import Reading, Scale, Setup, Status
from ..driver import Driver, LinkFault, read_each
from ..links.link import Link
from ..links.opening import unreachable
from . import es51922
from .framing import next_display

FORMATS = {"es51922": es51922.FORMAT}
# Frames come twice a second, but slower for a frequency or a large capacitor.
FRAME_SECONDS = 5.0


class FrameMeter(Driver):
    answers_idn = False

    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._format = FORMATS[model.protocol]
        try:
            next_display(link, self._format)  # the only proof that this meter is there
        except LinkFault as fault:
            if fault.cause == "garbled":
                raise
            raise unreachable(link.address) from fault
        link.timeout = timeout or FRAME_SECONDS

    def prepare(self, setups: Sequence[Setup]) -> None:
        for setup in setups:
            self.model.check(setup)

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        return read_each(setups, self._reading)

    def _reading(self, setup: Setup) -> Reading:
        shown = next_display(self._link, self._format)
        if shown.function != setup.function:
            return Reading(None, Status.WRONG_FUNCTION, Scale(), perf_counter())
        function = self.model.functions[setup.function]
        steps = zip(function.ranges, function.resolutions, strict=False)
        span = next((span for span, step in steps if math.isclose(step, shown.resolution)), None)
        return Reading(shown.value, shown.status, Scale(span, shown.resolution), perf_counter())
