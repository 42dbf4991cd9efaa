"""A link through pyserial: a port, or a socket:// or rfc2217:// bridge."""

import errno
import socket
import sys
from contextlib import suppress

import serial

from .link import BULK, MAX_LINE, WAIT_SECONDS, Link
from .sockets import receive_from


def _check_parity(descriptor: int) -> None:
    """pyserial lets a damaged byte through. Have the system replace it with a NUL."""
    if sys.platform != "win32":
        import termios

        with suppress(termios.error):
            settings = termios.tcgetattr(descriptor)
            settings[0] = (settings[0] | termios.INPCK) & ~termios.IGNPAR
            termios.tcsetattr(descriptor, termios.TCSANOW, settings)


class SerialLink(Link):
    def _open(self) -> None:
        framing = self.wiring.framing
        try:
            self._open_as(framing)
        except Exception as error:
            # Some ports refuse seven bits. Read as eight, the parity lands in bit 7.
            if framing[:2] not in ("7O", "7E") or error.args[:1] != (errno.EINVAL,):
                raise
            self._open_as(f"8N{framing[2]}")
        if bridge := getattr(self._port, "_socket", None):
            bridge.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def _open_as(self, framing: str) -> None:
        target = self.address.target
        # The timeouts are set once: changing one configures the port again, which can fail.
        self._port = serial.serial_for_url(
            target,
            do_not_open=True,
            baudrate=self.wiring.baud,
            bytesize=int(framing[0]),
            parity=framing[1],
            stopbits=int(framing[2]),
            timeout=WAIT_SECONDS,
            write_timeout=None if target.lower().startswith("rfc2217:") else self.timeout,
            exclusive=True,
        )
        self._port.dtr, self._port.rts = self.wiring.dtr, self.wiring.rts
        self._port.open()
        if framing[1] != "N" and (descriptor := getattr(self._port, "fd", None)) is not None:
            _check_parity(descriptor)

    def _send(self, data: bytes) -> None:
        self._port.write(data)

    def _receive(self, wait: float) -> bytes:
        data = self._port.read(1) if wait else b""
        try:
            while len(data) < MAX_LINE and (waiting := self._port.in_waiting):
                if not (more := self._port.read(min(waiting, MAX_LINE))):
                    break
                data += more
        except OSError:
            if not data:  # otherwise the next call reports it, and these bytes are not lost
                raise
        return data

    def _release(self) -> None:
        self._port.close()


class BridgeLink(SerialLink):
    """pyserial reads a socket:// byte by byte, too slowly for a backlog, and sleeps to close it."""

    def _open(self) -> None:
        super()._open()
        self._socket: socket.socket = vars(self._port)["_socket"]

    def _receive(self, wait: float) -> bytes:
        return receive_from(self._socket, wait, MAX_LINE)

    def _receive_bulk(self, wait: float) -> bytes:
        return receive_from(self._socket, wait, BULK)

    def _release(self) -> None:
        self._port.is_open = False
        with self._socket:
            self._socket.shutdown(socket.SHUT_RDWR)
