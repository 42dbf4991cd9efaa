"""An instrument model as JSON."""

from dataclasses import asdict
from typing import Any

from ...config.accuracy_tables import STATUSES
from ...config.model import Model
from ...vocabulary.language import current_language
from ...vocabulary.reading import FUNCTION_UNITS, SETTING_FUNCTIONS, SETTING_UNITS


def function_status(model: Model, function: str) -> str:
    """That of its least sure table."""
    statuses = (table.status for table in model.tables if function in table.functions)
    return max(statuses, key=STATUSES.index, default="missing")


def accuracy_status(model: Model) -> str:
    """That of the least sure table among those of its first function that has any."""
    statuses = (function_status(model, function) for function in model.functions)
    return next((status for status in statuses if status != "missing"), "missing")


def connection(model: Model) -> str:
    return model.connection.get(current_language()) or next(iter(model.connection.values()), "")


def is_serial(model: Model) -> bool:
    """Some USB cables are serial ports, which their baud rate betrays."""
    interfaces = set(model.wiring.interfaces)
    cable = "usb" in interfaces and "baud" in model.data.get("link", {})
    return cable or bool(interfaces & {"rs232", "serial"})


def example(model: Model) -> str:
    wiring = model.wiring
    if model.protocol == "manual":
        address = "manual"
    elif wiring.port:
        address = f"192.0.2.10:{wiring.port}"
    elif is_serial(model):
        address = "COM3"
    elif "usb-hid" in wiring.interfaces:
        address = "hid:"
    elif "lan" in wiring.interfaces:
        address = "TCPIP::192.0.2.10::INSTR"
    else:
        address = (
            "USB0::VENDOR::PRODUCT::SERIAL::INSTR" if "usb" in wiring.interfaces else "ADDRESS"
        )
    if model.is_source:
        return f"mesurage doctor {address} --model {model.id}"
    function = next(iter(model.functions), "dcv")
    return f"mesurage measure {address} --model {model.id} --function {function} -n 10"


def summary_record(model: Model) -> dict[str, Any]:
    return {
        "model": model.id,
        "name": model.name,
        "kind": model.kind,
        "protocol": model.protocol,
        "accuracy_status": accuracy_status(model),
        "accuracy_by_function": {name: function_status(model, name) for name in model.functions},
        "interfaces": list(model.wiring.interfaces),
        "evidence": model.evidence or None,
    }


def model_record(model: Model) -> dict[str, Any]:
    wiring = model.wiring
    serial = {key: getattr(wiring, key) for key in ("baud", "framing", "dtr", "rts")}
    return summary_record(model) | {
        "connection": connection(model),
        "serial": serial if is_serial(model) else None,
        "port": wiring.port,
        "example": example(model),
        "channels": model.channels,
        "nplc": list(model.nplc),
        "functions": {
            name: {"unit": FUNCTION_UNITS[name], **asdict(function)}
            for name, function in model.functions.items()
        },
        "settings": {name: _setting_record(model, name) for name in model.settings},
        "accuracy": [asdict(table) for table in model.tables],
    }


def _setting_record(model: Model, name: str) -> dict[str, Any]:
    span, channels = model.settings[name], range(1, model.channels + 1)
    return {
        "unit": SETTING_UNITS[name],
        "function": SETTING_FUNCTIONS[name],
        "low": span.low,
        "high": span.high,
        "high_by_channel": [model.span(name, channel).high for channel in channels],
        "step": span.step,
    }
