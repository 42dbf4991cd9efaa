"""Finding a fresh frame in a stream."""

from time import perf_counter

from ...vocabulary.language import _
from ..links.link import Link
from .display import Display, FrameFormat

# Bytes worth this many frames, with no frame among them, are noise.
_NOISE_FRAMES = 8


def next_display(link: Link, form: FrameFormat) -> Display:
    """The newest frame among those that arrive after this call."""
    data = link.drain()
    start = len(data)
    deadline = perf_counter() + link.timeout
    while (wait := deadline - perf_counter()) > 0 and len(data) <= _NOISE_FRAMES * form.size:
        data += link.receive(wait)
        for frame in reversed(form.pattern.findall(data, start)):
            if display := form.parse(frame):
                return display
    if len(data) - start < form.size:
        raise link.late()
    raise link.fail(
        "garbled",
        _(
            "{address} sends bytes but no valid frame: line noise, a wrong baud rate or another "
            "model. Check the cable, the model, and that the link is at {baud} baud, {framing}.",
            address=link.address.typed,
            baud=link.wiring.baud,
            framing=link.wiring.framing,
        ),
    )
