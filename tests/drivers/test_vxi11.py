"""Whole-message links, against the few VXI-11 calls that a client needs."""

import socket
import struct
import threading
from contextlib import suppress

import pytest
from mesurage.drivers.driver import LinkFault
from mesurage.vocabulary.reading import Setup
from scripted import CLOSE, wait_until
from transcripts import METER

CREATE_LINK, WRITE, READ = 10, 11, 12
IO_TIMEOUT, END = 15, 4
DCV = [Setup("dcv")]


def answer(listener, script, received):
    with suppress(OSError), listener.accept()[0] as client, client.makefile("rb") as stream:
        while header := stream.read(4):
            call = stream.read(int.from_bytes(header) & 0x7FFFFFFF)
            procedure, body = int.from_bytes(call[20:24]), bytes(4)
            if procedure == CREATE_LINK:
                body = struct.pack(">4I", 0, 1, 0, 1024)
            elif procedure == WRITE:
                received.append(call[60 : 60 + int.from_bytes(call[56:60])].decode().strip())
                body += call[56:60]
            elif procedure == READ:
                if (reply := script[received[-1]]) is CLOSE:
                    return
                data = f"{reply}\n".encode() if reply else b""
                body = struct.pack(">3I", 0 if reply else IO_TIMEOUT, END, len(data))
                body += data + bytes(-len(data) % 4)
            record = call[:4] + struct.pack(">5I", 1, 0, 0, 0, 0) + body
            client.sendall((len(record) | 1 << 31).to_bytes(4) + record)


@pytest.fixture
def meter(reach):
    def meter(reading, device=""):
        received = []
        arguments = listener, METER | {"READ?": reading}, received
        threading.Thread(target=answer, args=arguments, daemon=True).start()
        return reach(f"TCPIP::127.0.0.1,{listener.getsockname()[1]}{device}::INSTR"), received

    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield meter


def test_a_reading_and_the_return_to_local(meter):
    driver, received = meter("-1.20000000E-04")
    assert driver.read(DCV)[0].value == -1.2e-4
    driver.close()
    wait_until(lambda: received[-1] == "SYST:LOC")


def test_gpib_is_not_sent_the_command_that_it_rejects(meter):
    driver, received = meter("-1.20000000E-04", "::gpib0,22")
    assert driver.read(DCV)[0].value == -1.2e-4
    assert "SYST:REM" not in received


@pytest.mark.parametrize(("reading", "cause"), [(None, "timeout"), (CLOSE, "disconnected")])
def test_a_fault_has_its_true_cause(meter, reading, cause):
    driver, _ = meter(reading)
    with pytest.raises(LinkFault) as caught:
        driver.read(DCV)
    assert caught.value.cause == cause
