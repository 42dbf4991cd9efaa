"""What a Fluke 287 or 289 answers to QDDA. QM is of no use: it hides HOLD, REL and the range."""

import re
from typing import NamedTuple

from ...vocabulary.reading import Scale, Status

_UNIT = r"(?:[VA](?:DC|AC|AC_PLUS_DC)?|OHM|SIE|Hz|S|F|CEL|FAR|PCT|dB[mV]?|CREST_FACTOR|NONE)"
_TIME = r"\d{1,10}\.\d{3}"
_HEAD = re.compile(
    r"(?P<primary>(?:M?V|[MU]?A)_(?:[AD]C(?:_OVER_[AD]C)?|AC_PLUS_DC)|V_AC_LOZ|OHMS(?:_LOW)?"
    r"|TEMPERATURE|CONDUCTANCE|CONTINUITY|CAPACITANCE|DIODE_TEST|LIMBO),"
    r"(?P<secondary>NONE|HERTZ|DUTY_CYCLE|PULSE_WIDTH|DB[MV](?:_HERTZ)?|CREST_FACTOR|PEAK_MIN_MAX),"
    rf"(?:AUTO|MANUAL),(?P<unit>{_UNIT}),(?P<range>\d{{1,4}}),(?P<power>-?\d),(?:ON|OFF),{_TIME},"
    r"(?P<mode_count>\d),"
    r"(?P<modes>(?:(?:(?:AUTO_)?HOLD|REL(?:_PERCENT)?|MIN_MAX_AVG|LOW_PASS_FILTER|RECORD),)*)"
    r"(?P<count>\d\d?),(?P<fields>.*)",
    re.ASCII,
)
_FIELD = re.compile(
    rf"[A-Z_]+,[+-]?\d{{1,40}}(?:\.\d+)?(?:[eE][+-]?\d\d?)?,{_UNIT},-?\d,-?\d,\d,"
    rf"(?:NORMAL|OL|OL_MINUS|INVALID|INACTIVE|BLANK|DISCHARGE|OPEN_TC),[A-Z_]+,{_TIME}",
    re.ASCII,
)
# By primary function less its prefix, and unit. The others have another accuracy or meaning.
_FUNCTIONS = {
    ("V_DC", "VDC"): "dcv",
    ("V_AC", "VAC"): "acv",
    ("A_DC", "ADC"): "dci",
    ("A_AC", "AAC"): "aci",
    ("OHMS", "OHM"): "ohm",
    ("CAPACITANCE", "F"): "cap",
    ("TEMPERATURE", "CEL"): "temp",
}
_STATES = {"NORMAL": Status.OK, "OL": Status.OVERLOAD, "OL_MINUS": Status.OVERLOAD}
_RANGED = ("dcv", "acv", "dci", "aci", "ohm")
_MOST_OF_RANGE = 1.25


class Screen(NamedTuple):
    function: str | None  # None if it is none of ours
    value: float | None
    status: Status
    scale: Scale
    time: str  # of the measurement, by the meter's clock


class _Field(NamedTuple):
    value: str
    unit: str
    power: str
    decimals: str
    digits: str
    state: str
    attribute: str
    time: str


def parse(line: str) -> Screen | None:
    """None for a line that no meter would send."""
    if not (head := _HEAD.fullmatch(line)):
        return None
    modes, fields = head["modes"].split(",")[:-1], _fields(head["fields"], int(head["count"]))
    if len(modes) != int(head["mode_count"]) or not (shown := fields.get("PRIMARY")):
        return None
    function, status = _function(head, shown.unit, modes), _status(shown.state, modes)
    value = float(shown.value) if shown.state == "NORMAL" else None
    span = float(f"{head['range']}e{head['power']}") if function in _RANGED else None
    if function and status is Status.OK:
        fits = span is None or (head["unit"] == shown.unit and _within(float(shown.value), span))
        if not fits or not _agree(shown, fields.get("LIVE")):
            return None
    step = float(f"1e{int(shown.power) - int(shown.decimals)}")
    return Screen(function, value, status, Scale(span, step), shown.time)


def _fields(text: str, count: int) -> dict[str, _Field]:
    words = text.split(",")
    groups = [words[start : start + 9] for start in range(0, len(words), 9)]
    if len(groups) != count or not all(_FIELD.fullmatch(",".join(group)) for group in groups):
        return {}
    return {name: _Field(*rest) for name, *rest in groups}


def _function(head: re.Match[str], unit: str, modes: list[str]) -> str | None:
    if (head["secondary"], unit) == ("HERTZ", "Hz"):
        return "freq"
    if head["secondary"] != "NONE" or "LOW_PASS_FILTER" in modes:
        return None
    return _FUNCTIONS.get((head["primary"].lstrip("MU"), unit))


def _status(state: str, modes: list[str]) -> Status:
    if "HOLD" in modes or "AUTO_HOLD" in modes:
        return Status.HELD
    if "REL" in modes or "REL_PERCENT" in modes:
        return Status.RELATIVE
    return _STATES.get(state, Status.INVALID)


def _within(value: float, span: float) -> bool:
    return span > 0 and abs(value) <= span * _MOST_OF_RANGE


def _agree(shown: _Field, live: _Field | None) -> bool:
    """There is no checksum and no fixed width, but a plain reading is sent twice."""
    if live is None or len(live.time) != len(shown.time):
        return False
    return live[:-1] == shown[:-1] or (shown.unit == "Hz" != live.unit)
