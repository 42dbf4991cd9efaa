"""The driver of every meter that sends frames. Its dial and range can be read, not set."""

import logging
import math
from collections.abc import Sequence
from time import perf_counter

from ...config.model import Model
from ...vocabulary.language import _
from ...vocabulary.reading import Reading, Scale, Setup, Status
from ..driver import Driver, LinkFault, doubted, read_each
from ..links.link import Link
from ..links.opening import unreachable
from .display import Display
from .families import FORMATS
from .framing import next_display, settle

log = logging.getLogger("mesurage")
# Frames come twice a second, but slower for a frequency or a large capacitor.
FRAME_SECONDS = 5.0
# The Metex meters that run at this rate send four frames a request; we want the first.
_FOUR_FRAMES_BAUD = 9600


class FrameMeter(Driver):
    answers_idn = False

    def __init__(self, link: Link, model: Model, timeout: float | None = None) -> None:
        super().__init__(link, model, timeout)
        self._format = FORMATS[model.protocol]
        self._symbols = b""
        self._warned = False
        try:
            self._greet()
        except LinkFault as fault:
            if fault.cause in ("garbled", "identity"):
                raise
            raise unreachable(link.address) from fault
        link.timeout = timeout or FRAME_SECONDS

    def prepare(self, setups: Sequence[Setup]) -> None:
        for setup in setups:
            self.model.check(setup)

    def read(self, setups: Sequence[Setup]) -> list[Reading]:
        return read_each(setups, self._reading)

    def _greet(self) -> None:
        """A frame is the only proof that this meter is there."""
        self._display()
        if self._format.request:  # that may have been the reply to an earlier connection
            settle(self._link)

    def _display(self) -> Display:
        link = self._link
        if self.model.protocol == "metex" and link.wiring.baud == _FOUR_FRAMES_BAUD and link.heard:
            settle(link)
        shown = next_display(link, self._format, self._symbols)
        self._symbols = shown.symbols
        return shown

    def _reading(self, setup: Setup) -> Reading:
        shown = self._display()
        if shown.function != setup.function:
            return Reading(None, Status.WRONG_FUNCTION, Scale(), perf_counter())
        scale = Scale(shown.span or self._span(shown), shown.resolution)
        reading = Reading(shown.value, shown.status, scale, perf_counter())
        if not shown.low_battery:
            return reading
        # Nothing says that the accuracy still holds, and the error would not show.
        if not self._warned:
            self._warned = True
            log.warning(
                _(
                    "The battery of the {model} is low, so its readings are kept but marked "
                    "invalid. Replace the battery.",
                    model=self.model.name,
                )
            )
        return doubted(reading)

    def _span(self, shown: Display) -> float | None:
        function, seen = self.model.functions[shown.function], shown.resolution or 0.0
        steps = zip(function.ranges, function.resolutions, strict=False)
        return next((span for span, step in steps if math.isclose(step, seen)), None)
