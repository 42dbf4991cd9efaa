"""Opening a link within a deadline, and saying why it failed."""

import errno
import socket
from concurrent.futures import Future, wait
from threading import Thread

from ...config.address import Address
from ...config.model import Wiring
from ...vocabulary.errors import quote
from ...vocabulary.language import _
from ..driver import LinkFault
from .link import OPEN_SECONDS, Link


def open_link(address: Address, wiring: Wiring, timeout: float) -> Link:
    opened: Future[Link] = Future()

    def attempt(kind: type[Link]) -> None:
        try:
            opened.set_result(kind(address, wiring, timeout))
        except Exception as error:
            opened.set_exception(error)

    try:
        # In a thread, because name look-ups and pyserial's URLs take no timeout.
        Thread(target=attempt, args=[_link_class(address)], daemon=True).start()
        wait([opened], OPEN_SECONDS + 0.5)
        return opened.result(0)
    except BaseException as error:
        opened.add_done_callback(_abandon)
        if isinstance(error, Exception) and not isinstance(error, LinkFault):
            raise _explain(address, error) from error
        raise


def unreachable(address: Address) -> LinkFault:
    if address.kind == "hid":
        advice = _("Check that the meter is on, its data output too, and that the cable is seated.")
    elif address.target.lower().startswith("rfc2217:"):
        advice = _(
            "Check the bridge's address and port, that the instrument is on, and its baud rate, "
            "parity, DTR and RTS."
        )
    elif "://" in address.target or address.target.upper().startswith("TCPIP"):
        advice = _(
            "Check that the instrument is on and on this network, its address and port, and "
            "that no other program is connected to it."
        )
    elif address.kind == "serial":
        advice = _("Check that the instrument is on, its cable, and its baud rate and parity.")
    else:
        advice = _("Check that the instrument is on, its cable and driver, and its address.")
    problem = _("Nothing answers at {address}.", address=address.typed)
    return LinkFault("unreachable", f"{problem} {advice}")


def _abandon(opened: Future[Link]) -> None:
    if not opened.exception():
        opened.result().close()


def _link_class(address: Address) -> type[Link]:
    if address.kind == "serial":
        from .serial_port import BridgeLink, SerialLink

        return BridgeLink if address.target.lower().startswith("socket:") else SerialLink
    if address.kind == "hid":
        from .hid import HidLink

        return HidLink
    from .visa import SocketLink, VisaLink, chosen_backend, resource_manager

    # Loaded before the deadline starts: on a busy computer, that alone can take seconds.
    resource_manager("@py" if address.kind == "socket" else chosen_backend())
    return SocketLink if address.kind == "socket" else VisaLink


def _explain(address: Address, error: Exception) -> LinkFault:
    text, code = str(error), getattr(error, "errno", None)
    port = address.kind == "serial" and "://" not in address.target
    lacking = address.kind == "visa" and ("install" in text.lower() or "backend" in text.lower())
    if lacking or isinstance(error, ImportError):
        advice = _(
            "A library is missing: {detail}. Install it, then try again.", detail=quote(text, 200)
        )
    elif isinstance(error.__context__ or error, socket.gaierror):
        advice = _("This host name is unknown. Check its spelling, or use the IP address.")
    # Windows reports a port in use as "access denied", with no error number.
    elif port and (code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text):
        advice = _("The port is busy. Close the other program that uses it.")
    elif port and code in (errno.EACCES, errno.EPERM):
        advice = _(
            "You are not allowed to use this port. On Linux, join the dialout group and log in "
            "again."
        )
    elif port and (code == errno.ENOENT or "FileNotFoundError" in text):
        advice = _(
            "There is no such port. Plug in the cable and check the port's name (on Windows, in "
            "the Device Manager)."
        )
    elif port and not isinstance(error, TimeoutError):
        advice = _("Check that it is a serial port: {detail}.", detail=quote(text, 200))
    else:
        return unreachable(address)
    problem = _("{address} cannot be opened.", address=address.typed)
    return LinkFault("unreachable", f"{problem} {advice}")
