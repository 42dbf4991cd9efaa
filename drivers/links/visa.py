"""Links through pyvisa: raw sockets, and VXI-11, HiSLIP, USB and GPIB."""

import os
import socket
from contextlib import suppress
from threading import Lock
from typing import Any

import pyvisa
from pyvisa.constants import RENLineOperation, ResourceAttribute, StatusCode

from .link import BULK, MAX_LINE, OPEN_SECONDS, Link
from .sockets import receive_from

_manager_lock = Lock()


def chosen_backend() -> str:
    """pyvisa-py, unless the user names a vendor's VISA: @ivi, or the path of its library."""
    return os.environ.get("MESURAGE_VISA") or "@py"


def resource_manager(backend: str) -> pyvisa.ResourceManager:
    # The manager is shared by the process, and closing it would close every instrument.
    with _manager_lock:
        return pyvisa.ResourceManager(backend)


def _open_resource(target: str, backend: str) -> Any:
    return resource_manager(backend).open_resource(target, open_timeout=round(OPEN_SECONDS * 1000))


class SocketLink(Link):
    """A raw socket, which pyvisa-py opens and writes to, and which is read here.

    Left to read, it spins on a closed peer, follows the wall clock and drops half a reply.
    """

    def _open(self) -> None:
        self._resource = _open_resource(self.address.target, "@py")
        self._session = self._resource.visalib.sessions[self._resource.session]
        self._socket: socket.socket = self._session.interface
        try:
            # pyvisa-py reports a refused connection as open.
            self._socket.getpeername()
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        except Exception:
            self._release()
            raise

    def _send(self, data: bytes) -> None:
        if self._session.write(data)[0] != len(data):
            raise ConnectionError

    def _receive(self, wait: float) -> bytes:
        return receive_from(self._socket, wait, MAX_LINE)

    def _receive_bulk(self, wait: float) -> bytes:
        return receive_from(self._socket, wait, BULK)

    def _release(self) -> None:
        self._resource.close()


class _WatchedSocket(socket.socket):
    """Raises when the peer has closed, where pyvisa-py's VXI-11 client would spin."""

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        if data := super().recv(min(size, 2**16), flags):
            return data
        raise ConnectionError


class VisaLink(Link):
    """A link that carries whole messages, and only when asked for one."""

    def _open(self) -> None:
        self._resource = resource = _open_resource(self.address.target, chosen_backend())
        session = getattr(resource.visalib, "sessions", {}).get(resource.session)
        client: Any = getattr(session, "interface", None)
        if isinstance(getattr(client, "sock", None), socket.socket):
            client.sock = _WatchedSocket(fileno=client.sock.detach())
            with suppress(OSError):
                client.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # Abandons a reading left under way. USB has no such operation in pyvisa-py.
        with suppress(Exception):
            self._allow(1.0)
            resource.clear()

    def _allow(self, seconds: float) -> None:
        milliseconds = max(1, round(seconds * 1000))
        self._resource.set_visa_attribute(ResourceAttribute.timeout_value, milliseconds)

    def _send(self, data: bytes) -> None:
        self._allow(self.timeout)
        self._resource.write_raw(data)

    def _receive(self, wait: float) -> bytes:
        return self._read(wait, MAX_LINE + 1) if wait else b""

    def _receive_bulk(self, wait: float) -> bytes:
        return self._read(wait, BULK)

    def _read(self, wait: float, size: int) -> bytes:
        self._allow(wait)
        try:
            with self._resource.ignore_warning(StatusCode.success_max_count_read):
                return bytes(self._resource.visalib.read(self._resource.session, size)[0])
        except pyvisa.VisaIOError as error:
            # The start of the reply went with the error, so the rest must never be read.
            if error.error_code == StatusCode.error_timeout:
                raise self.late() from error
            raise

    def _release(self) -> None:
        with suppress(Exception):
            self._resource.control_ren(RENLineOperation.address_gtl)
        self._resource.close()
