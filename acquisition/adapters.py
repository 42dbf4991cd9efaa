"""A USB serial adapter may come back under another name. Its serial number does not change."""

from pathlib import Path

from ..config.address import Address
from ..drivers.driver import LinkFault
from ..vocabulary.language import _


def adapter_at(address: Address) -> str:
    """What identifies the adapter behind this port; empty if nothing does."""
    if address.kind != "serial" or "://" in address.target:
        return ""
    adapters = _adapters()
    found = adapters.get(_device(address.target), "")
    # Cheap clones share one serial number, and so do the ports of one multi-port adapter.
    return found if list(adapters.values()).count(found) == 1 else ""


def relocated(address: Address, adapter: str) -> Address:
    """Where that adapter is now. Its old name may have gone to another one."""
    ports = [port for port, found in _adapters().items() if found == adapter]
    if _device(address.target) in ports:
        return address
    if len(ports) == 1:
        return address._replace(target=ports[0], typed=ports[0])
    raise LinkFault(
        "unreachable",
        _(
            "The USB adapter that was at {address} ({adapter}) is not there. Plug it in again.",
            address=address.typed,
            adapter=adapter,
        ),
    )


def _adapters() -> dict[str, str]:
    from serial.tools.list_ports import comports

    try:
        ports = comports()
    except (OSError, TypeError, ValueError):  # one was unplugged while it was being listed
        return {}
    return {
        _device(port.device): f"{port.vid:04x}:{port.pid:04x}:{port.serial_number}"
        for port in ports
        if port.serial_number and port.vid and port.pid
    }


def _device(name: str) -> str:
    return str(Path(name).resolve()) if name.startswith("/") else name.upper()
