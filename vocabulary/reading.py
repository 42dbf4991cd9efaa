"""What an instrument is asked for, and what it gives back."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from .language import N_, _

# The base unit of each function.
FUNCTION_UNITS = {
    "dcv": "V",
    "acv": "V",
    "dci": "A",
    "aci": "A",
    "ohm": "Ω",
    "ohm4": "Ω",
    "freq": "Hz",
    "period": "s",
    "cap": "F",
    "temp": "°C",
    "vpp": "V",
    "vrms": "V",
    "vmean": "V",
    "phase": "°",
    "delay": "s",
    "other": "",  # any quantity that is typed, printed or imported; it names its own unit
}

# What a source is set to, and the function under which its accuracy is listed.
SETTING_FUNCTIONS = {
    "voltage": "dcv",
    "current": "dci",
    "frequency": "freq",
    "amplitude": "vpp",  # of a sine, across a high impedance
    "offset": "vmean",
}
SETTING_UNITS = {name: FUNCTION_UNITS[function] for name, function in SETTING_FUNCTIONS.items()}


class Status(StrEnum):
    """Only OK enters a result. The store keeps the position, so add new members at the end."""

    OK = "ok"
    OVERLOAD = "overload"
    INVALID = "invalid"
    HELD = "held"
    RELATIVE = "relative"
    WRONG_FUNCTION = "wrong-function"
    CLIPPED = "clipped"
    STALE = "stale"
    GAP = "gap"
    UNCONFIRMED = "unconfirmed"  # a sweep's source may not have been at its point
    LIMITED = "limited"  # a set value that the supply did not reach


_STATUS_WORDS = {
    "overload": N_("overload"),
    "invalid": N_("invalid"),
    "held": N_("display on hold"),
    "relative": N_("relative display"),
    "wrong-function": N_("wrong function"),
    "clipped": N_("clipped"),
    "stale": N_("not refreshed"),
    "gap": N_("never received"),
    "unconfirmed": N_("source not confirmed"),
    "limited": N_("supply at its limit"),
    "excluded": N_("set aside by you"),
}


def status_words(status: str) -> str:
    """Why a reading entered no result, as a person is told."""
    return _(_STATUS_WORDS.get(status, status))


@dataclass(frozen=True)
class Setup:
    """The settings for one quantity. None leaves the choice to the instrument."""

    function: str
    range: float | None = None  # base units; on a scope, the eight divisions of the screen
    nplc: float | None = None  # integration time, in mains cycles
    channel: int = 1
    second_channel: int = 2  # phase and delay are positive when this one lags `channel`
    probe: float | None = None
    offset: float | None = None  # volts at the centre of the screen
    timebase: float | None = None  # seconds per division
    coupling: str | None = None  # "dc" or "ac"
    resolution: float | None = None  # of a plain number, if it is not its last digit
    burst: int | None = None  # readings that the meter buffers before it sends them
    own_unit: str = ""  # of the function "other"

    @property
    def unit(self) -> str:
        return FUNCTION_UNITS[self.function] or self.own_unit


class Scale(NamedTuple):
    """The state of the instrument that the accuracy of a reading depends on.

    On a scope, `range` and `resolution` are the screen's height and one code in volts for a
    voltage, and the screen's width and one sample in seconds for anything timed.
    """

    range: float | None = None
    resolution: float | None = None
    nplc: float | None = None
    offset: float | None = None  # volts at the centre of a scope's screen
    probe: float | None = None
    period: float | None = None  # of the signal, to three figures; a phase's accuracy needs it
    u: float | None = None  # a standard uncertainty that came with an imported reading


class Reading(NamedTuple):
    value: float | None  # in the base unit of the function asked for; None if there is no number
    status: Status
    scale: Scale
    instant: float  # time.perf_counter() when it arrived
