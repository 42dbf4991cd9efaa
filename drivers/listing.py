"""What is plugged in, from the system's own lists. Only `network` reaches other machines.

pyvisa-py's general listing broadcasts whatever it is asked for, so each interface is asked alone.
"""

from importlib import import_module
from typing import NamedTuple

from .links.hid import CABLES
from .links.visa import chosen_backend, resource_manager


class Place(NamedTuple):
    address: str
    description: str = ""
    serial_number: str = ""


def serial() -> list[Place]:
    from serial.tools.list_ports import comports

    return [
        Place(port.device, port.description.removeprefix("n/a"), port.serial_number or "")
        for port in sorted(comports())
    ]


def usb() -> list[Place]:
    return [Place(name, "USBTMC", name.split("::")[3]) for name in _resources("usb")]


def gpib() -> list[Place]:
    return [Place(name, "GPIB") for name in _resources("gpib")]


def hid() -> list[Place]:
    places = []
    for cable in CABLES:
        for device in import_module("hid").enumerate(int(cable[:4], 16), int(cable[5:], 16)):
            number = device["serial_number"] or ""
            address = f"hid:{cable}:{number}" if number else f"hid:{cable}"
            places.append(Place(address, device["product_string"] or "", number))
    return places


def network() -> list[Place]:
    """Broadcasts. A vendor's library may do so too, so it is asked here and nowhere else."""
    if (backend := chosen_backend()) == "@py":
        return [Place(name) for name in _resources("tcpip")]
    names = resource_manager(backend).list_resources()
    return [Place(name) for name in names if not name.upper().startswith("ASRL")]


def _resources(interface: str) -> list[str]:
    from pyvisa.constants import InterfaceType

    resource_manager("@py")  # registers the interfaces
    session = import_module("pyvisa_py.sessions").Session
    return list(session.get_session_class(InterfaceType[interface], "INSTR").list_resources())
