"""What the drivers of Keysight, Tektronix and Siglent scopes make of a reply."""

import re

from ...vocabulary.reading import Scale
from ..links.link import Link
from ..scpi import NO_NUMBER
from .scope import HEIGHT, Channel

NUMBER = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,3})?"


def result(value: float) -> float | None:
    return value if abs(value) < NO_NUMBER else None


def setting(link: Link, text: str, *, signed: bool = False) -> float:
    """These are written in no fixed form."""
    value = result(float(text)) if re.fullmatch(NUMBER, text, re.ASCII) else None
    if value is None or (value <= 0 and not signed):
        raise link.garbled(text)
    return value


def register(link: Link, text: str) -> int:
    if not re.fullmatch(r"\+?[0-9]{1,5}", text):
        raise link.garbled(text)
    return int(text)


def screen(channel: Channel, step: float) -> Scale:
    span = channel.volts_per_division * HEIGHT
    return Scale(span, step, offset=channel.centre, probe=channel.probe)
