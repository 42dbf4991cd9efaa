import random
import socket
import struct
import threading
from contextlib import closing
from io import BytesIO
from time import perf_counter

import pytest
from mesurage.config.address import parse_address
from mesurage.config.model import Wiring
from mesurage.drivers.driver import LinkFault
from mesurage.drivers.links.opening import open_link
from scripted import CLOSE


def opened(address):
    return closing(open_link(parse_address(address), Wiring(), 20))


def soon(seconds=20):
    return perf_counter() + seconds


@pytest.mark.parametrize(("way", "size"), [("address", 4_000_000), ("serial_address", 10_000)])
def test_a_block_shares_the_buffer_with_lines(serve, way, size):
    block = random.Random(1).randbytes(size // 2) + b"\n" * (size // 2)
    with opened(getattr(serve({"A?": b"head\n" + block + b"tail\n"}), way)) as link:
        assert link.exchange("A?") == b"head"
        assert link.take(0, soon()) == b""
        assert link.take(3, soon()) + link.take(size - 3, soon()) == block
        assert link.line(soon()) == b"tail"


@pytest.mark.parametrize(("reply", "cause"), [(b"abc", "timeout"), ((b"a", CLOSE), "disconnected")])
def test_a_short_block_is_a_final_fault(serve, reply, cause):
    with opened(serve({"A?": reply}).address) as link:
        link.write("A?")
        with pytest.raises(LinkFault) as fault:
            link.take(10_000, soon(0.1 if cause == "timeout" else 20))
        assert fault.value.cause == cause
        with pytest.raises(LinkFault):
            link.write("A?")


def test_a_long_line_needs_its_limit(serve):
    text = ",".join(["+1.23456789E+00"] * 100_000)
    with opened(serve({"A?": text}).address) as link:
        assert link.exchange("A?", len(text)).decode() == text
        with pytest.raises(LinkFault, match="not the reply expected"):
            link.exchange("A?", len(text) - 1)


def test_a_block_over_vxi11():
    block = random.Random(2).randbytes(300_000)
    waiting = BytesIO(block + b"\n")

    def answer(listener):
        with listener.accept()[0] as client, client.makefile("rb") as stream:
            while header := stream.read(4):
                call = stream.read(int.from_bytes(header) & 0x7FFFFFFF)
                procedure, body = int.from_bytes(call[20:24]), bytes(4)
                if procedure == 10:  # create_link
                    body = struct.pack(">4I", 0, 1, 0, 1024)
                elif procedure == 12:  # device_read, which flags the end of the message
                    data = waiting.read(int.from_bytes(call[44:48]))
                    reason = 4 if waiting.tell() > len(block) else 1
                    body = struct.pack(">3I", 0, reason, len(data)) + data + bytes(-len(data) % 4)
                record = call[:4] + struct.pack(">5I", 1, 0, 0, 0, 0) + body
                client.sendall((len(record) | 1 << 31).to_bytes(4) + record)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer, args=[listener], daemon=True).start()
        with opened(f"TCPIP::127.0.0.1,{listener.getsockname()[1]}::INSTR") as link:
            assert link.take(len(block), soon()) == block
            assert link.take(1, soon()) == b"\n"
