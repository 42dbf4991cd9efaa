"""What a frame says, whatever its protocol."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from ...vocabulary.reading import Status

_Symbol = TypeVar("_Symbol")
_NUMBER = re.compile(r" *(-?) *(\d+\.?\d*|\.\d+) *", re.ASCII)
_OVERLOAD = re.compile(r" *-? *\.?O\.?L\.? *")


class Display(NamedTuple):
    function: str  # one of ours, or another word such as "diode"
    value: float | None
    resolution: float | None
    status: Status
    low_battery: bool = False
    span: float | None = None  # where the frame names its range
    symbols: bytes = b""  # its point, prefix and unit, where no parity or checksum guards them


class FrameFormat(NamedTuple):
    size: int
    pattern: re.Pattern[bytes]  # finds a frame; it may look one byte behind
    parse: Callable[[bytes], Display | None]  # None for a frame that no meter would send
    request: bytes = b""  # for a meter that sends nothing unasked


def lit(bits: int, symbols: Mapping[int, _Symbol]) -> list[_Symbol]:
    return [symbol for mask, symbol in symbols.items() if bits & mask]


def keyed(*, held: int, relative: int) -> Status:
    return Status.HELD if held else Status.RELATIVE if relative else Status.OK


def read_text(function: str, text: str, power: int, status: Status) -> Display | None:
    """A display sent as characters, in units of ten to this power."""
    if _OVERLOAD.fullmatch(text):
        return Display(function, None, None, Status.OVERLOAD)
    if not (found := _NUMBER.fullmatch(text)):
        return None
    step = power - len(found[2].partition(".")[2])
    value = float(f"{found[1]}{found[2]}e{power}") or 0.0  # never a negative zero
    return Display(function, value, float(f"1e{step}"), status)


def read_counts(function: str, counts: int | None, power: int, status: Status) -> Display:
    """No counts is an overload."""
    if counts is None:
        return Display(function, None, float(f"1e{power}"), Status.OVERLOAD)
    return Display(function, float(f"{counts}e{power}"), float(f"1e{power}"), status)


def coupled(unit: str, couplings: list[str]) -> str:
    """Volts or amps that are not plainly DC or AC stay "v" or "i", which no one can ask for."""
    return "".join(couplings) + unit if unit in ("v", "i") else unit
