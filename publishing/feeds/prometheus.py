"""Our metrics, in Prometheus' text format."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...vocabulary.text import printable

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"
LONGEST_LABEL = 200
FAMILIES = {
    "build_info": "The version of Mesurage.",
    "runs": "Runs of the database that have not ended.",
    "run_info": "The title of a run.",
    "run_start_time_seconds": "When the run started, in Unix time.",
    "run_state": "1 for the state that the run is in.",
    "readings_total": "Readings stored, by status.",
    "reading_time_seconds": "When the latest reading was taken, in Unix time.",
    "reading_value": "The latest reading of a run in progress, if it is usable.",
    "instrument_up": "1 while the link to the instrument is up.",
    "alarms_active": "Alarms in force.",
}


class Sample(NamedTuple):
    name: str
    labels: Mapping[str, str]
    value: float


def exposition(samples: Iterable[Sample]) -> str:
    lines: dict[str, list[str]] = {name: [] for name in FAMILIES}
    for name, labels, value in samples:
        pairs = ",".join(f'{key}="{_escaped(text)}"' for key, text in labels.items())
        lines[name].append(f"mesurage_{name}{{{pairs}}} {value!r}\n")
    return "".join(_head(name) + "".join(own) for name, own in lines.items() if own)


def _head(name: str) -> str:
    kind = "counter" if name.endswith("_total") else "gauge"
    return f"# HELP mesurage_{name} {FAMILIES[name]}\n# TYPE mesurage_{name} {kind}\n"


def _escaped(text: str) -> str:
    return printable(text[:LONGEST_LABEL]).replace("\\", "\\\\").replace('"', '\\"')
