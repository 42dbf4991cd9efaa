"""A serial port between a simulator and its client, who sets it through RFC 2217."""

import socket
import struct
from collections.abc import Iterator
from typing import Any

import serial
from serial.rfc2217 import PortManager

from ..config.model import Wiring

_Line = tuple[int, int, str]  # baud, data bits, parity
_MAX_OPTION = 256


class Bridge:
    """Stands in for the client's socket."""

    def __init__(self, peer: socket.socket, wiring: Wiring) -> None:
        self._peer = peer
        self.settimeout, self.setblocking, self.write = (
            peer.settimeout,
            peer.setblocking,
            peer.sendall,
        )
        self._own: _Line = (wiring.baud, int(wiring.framing[0]), wiring.framing[1])
        # An optical cable draws its power from between DTR, high, and RTS, low.
        self._needs_power = wiring.dtr and not wiring.rts
        port: Any = serial.serial_for_url("loop://")  # only to hold the settings
        connection: Any = self
        self._port, self._manager = port, PortManager(port, connection)

    def recv(self, size: int) -> bytes:
        while raw := self._peer.recv(size):
            try:
                data = b"".join(self._manager.filter(raw))
            except (struct.error, KeyError, TypeError):  # not RFC 2217: hang up
                break
            if len(self._manager.suboption or b"") > _MAX_OPTION:
                break
            if self._powered() and (data := _carry(data, self._chosen(), self._own)):
                return data
        return b""

    def sendall(self, data: bytes) -> None:
        if self._powered():
            self.write(b"".join(self._manager.escape(_carry(data, self._own, self._chosen()))))

    def _powered(self) -> bool:
        return not self._needs_power or (self._port.dtr and not self._port.rts)

    def _chosen(self) -> _Line:
        return self._port.baudrate, self._port.bytesize, self._port.parity


def _carry(data: bytes, sender: _Line, receiver: _Line) -> bytes:
    """What one UART makes of another's bytes. Stop bits are left out: a second is only a pause."""
    if sender == receiver:
        return data
    levels = [level for byte in data for level in _levels(byte, sender)]
    return bytes(_sample(levels, sender[0] / receiver[0], receiver))


def _levels(byte: int, line: _Line) -> list[int]:
    _baud, size, parity = line
    bits = [byte >> place & 1 for place in range(size)]
    check = {"N": [], "E": [sum(bits) % 2], "O": [1 - sum(bits) % 2], "M": [1], "S": [0]}
    return [0, *bits, *check[parity], 1, 1]


def _sample(levels: list[int], width: float, line: _Line) -> Iterator[int]:
    """`width` is the receiver's bit, in the sender's. A parity error gives a NUL."""
    length, place = len(_levels(0, line)) - 2, 0
    while place < len(levels):
        if levels[place] or (place and not levels[place - 1]):  # it starts on a falling edge
            place += 1
            continue
        instants = [int(place + (bit + 0.5) * width) for bit in range(length + 1)]
        seen = [levels[instant] if instant < len(levels) else 1 for instant in instants]
        byte = sum(level << bit for bit, level in enumerate(seen[1 : 1 + line[1]]))
        yield byte if _levels(byte, line)[1:length] == seen[1:length] else 0
        place = instants[-1] + 1
