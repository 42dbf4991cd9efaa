"""Getting a fresh frame, from a stream or by asking."""

from collections.abc import Callable
from time import perf_counter, sleep
from typing import TypeVar

from ...vocabulary.language import _
from ..driver import LinkFault
from ..links.link import Link
from .display import Display, FrameFormat
from .families import FORMATS, USUAL_MODELS, recognise

_Reply = TypeVar("_Reply")
# Bytes worth this many frames, with no frame among them, are noise.
_NOISE_FRAMES = 8
# A silence this long ends a reply. A USB adapter holds bytes back for up to 16 ms.
_QUIET_SECONDS = 0.05


def next_display(link: Link, form: FrameFormat, symbols: bytes = b"") -> Display:
    """The newest frame among those that arrive after this call.

    One flipped bit can turn V into mV, so a change of `symbols` must be seen twice running.
    """
    if form.request:
        return ask(link, form, form.request, lambda data: _first(form, data))
    data = link.drain()
    start = len(data)
    deadline = perf_counter() + link.timeout
    while (wait := deadline - perf_counter()) > 0 and len(data) <= _NOISE_FRAMES * form.size:
        data += link.receive(wait)
        for found in reversed(list(form.pattern.finditer(data, start))):
            if display := form.parse(found[0]):
                before = _first(form, data[: found.start()][-form.size :])
                if display.symbols in (b"", symbols, before and before.symbols):
                    return display
    raise _no_frame(link, form, data[start:])


def ask(
    link: Link, form: FrameFormat, request: bytes, decode: Callable[[bytes], _Reply | None]
) -> _Reply:
    """A damaged reply is asked for again. A missing one is not, for it may yet come."""
    link.drain()
    link.send(request)
    heard = reply = b""
    last = perf_counter()
    deadline = last + link.timeout
    while (wait := deadline - perf_counter()) > 0 and len(heard) <= _NOISE_FRAMES * form.size:
        if more := link.receive(min(wait, _QUIET_SECONDS)):
            heard, reply, last = heard + more, reply + more, perf_counter()
            if (found := decode(reply)) is not None:
                return found
        elif reply and perf_counter() - last >= _QUIET_SECONDS:
            reply = b""
            link.send(request)
    raise _no_frame(link, form, heard)


def settle(link: Link) -> None:
    """Drop all that comes, until the line is quiet."""
    deadline = perf_counter() + link.timeout
    sleep(_QUIET_SECONDS)
    while last := link.drain():
        if perf_counter() > deadline:
            raise link.garbled(last)
        sleep(_QUIET_SECONDS)


def _first(form: FrameFormat, data: bytes) -> Display | None:
    found = form.pattern.match(data)
    return form.parse(found[0]) if found else None


def _no_frame(link: Link, form: FrameFormat, heard: bytes) -> LinkFault:
    if others := [name for name in recognise(heard) if FORMATS[name] is not form]:
        return link.fail(
            "identity",
            _(
                "{address} sends the frames of another family of meters, {family}. Name your "
                "meter's model, or try {model}.",
                address=link.address.typed,
                family=others[0].upper(),
                model=USUAL_MODELS.get(others[0], others[0]),
            ),
        )
    if len(heard) < form.size:
        return link.late()
    return link.fail(
        "garbled",
        _(
            "{address} sends bytes but no valid frame: line noise, a wrong baud rate or another "
            "model. Check the cable, the model, and that the link is at {baud} baud, {framing}.",
            address=link.address.typed,
            baud=link.wiring.baud,
            framing=link.wiring.framing,
        ),
    )
