"""The bench of one instrument and one quantity that `measure` stands for."""

from collections.abc import Mapping
from typing import Any

from ..vocabulary.reading import FUNCTION_UNITS
from .bench import Bench
from .bench_file import INSTRUMENT_KEYS, LINK_KEYS, SCHEDULE_KEYS, read_bench
from .catalogue import load_model
from .overrides import Overrides
from .section import Section

USUAL_COUNT = 10
GIVE_UP_SECONDS = 15

_SYMBOLS = {"V": "U", "A": "I", "Ω": "R", "Hz": "f", "s": "T", "F": "C", "°C": "θ", "°": "φ"}
_OWN_SYMBOLS = {"vpp": "Upp", "vrms": "Urms", "vmean": "Umean", "delay": "τ"}


def single_bench(address: str, name: str | None, keys: Mapping[str, Any]) -> Bench:
    """Each key goes to the section of a bench file where it belongs."""
    given = {key: value for key, value in keys.items() if value is not None}
    link = {key: given.pop(key) for key in LINK_KEYS if key in given}
    instrument = {key: given.pop(key) for key in INSTRUMENT_KEYS if key in given}
    schedule = {key: given.pop(key) for key in SCHEDULE_KEYS if key in given}
    overrides = Overrides(
        independent=given.pop("independent", False), publish=given.pop("publish", None)
    )
    if not schedule.keys() & {"count", "duration"} and "target" not in given:
        size = schedule.get("group")
        schedule["count"] = given.get("burst") or USUAL_COUNT * (
            size if isinstance(size, int) else 1
        )
    function = str(given.setdefault("function", _usual_function(address, instrument))).lower()
    symbol = _OWN_SYMBOLS.get(function) or _SYMBOLS.get(FUNCTION_UNITS.get(function, ""), "x")
    data = {
        "instruments": {"instrument": {"address": address, "link": link, **instrument}},
        "quantities": {name or symbol: given},
        "schedule": {"give_up": GIVE_UP_SECONDS, **schedule},
    }
    return read_bench(overrides.applied_to(Section(data, "")))


def _usual_function(address: str, instrument: Mapping[str, Any]) -> str:
    model = instrument.get("model") or (address[4:] if address.lower().startswith("sim:") else "")
    return "vpp" if model and load_model(model).kind == "oscilloscope" else "dcv"
