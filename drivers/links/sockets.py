"""Reading a socket that a library has opened."""

import socket
from select import select

from .link import WAIT_SECONDS


def receive_from(peer: socket.socket, wait: float, size: int) -> bytes:
    if not select([peer], [], [], min(wait, WAIT_SECONDS))[0]:
        return b""
    if data := peer.recv(size):
        return data
    raise ConnectionError  # ready, yet empty: the peer has closed
