import errno
import os
import select
import socket
import threading
from contextlib import suppress
from types import SimpleNamespace

import pytest
import serial
import serial.rfc2217
from mesurage.drivers.driver import LinkFault
from mesurage.vocabulary.reading import Setup
from ut61e_frames import ohm_frame

OHM = [Setup("ohm")]
posix = pytest.mark.skipif(os.name != "posix", reason="Windows has no pseudo-terminals")


class Cable:
    """A pseudo-terminal on which a UT61E repeats `frame`."""

    def __init__(self):
        import tty

        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        os.set_blocking(self.master, False)
        self.path, self.frame = os.ttyname(self.slave), ohm_frame("5235", 1)
        self._pulled = threading.Event()
        self._thread = threading.Thread(target=self._send, daemon=True)
        self._thread.start()

    def _send(self):
        while not self._pulled.wait(0.01):
            os.write(self.master, self.frame)
        os.close(self.master)
        os.close(self.slave)

    def pull(self):
        self._pulled.set()
        self._thread.join()


@pytest.fixture
def cable():
    cable = Cable()
    yield cable
    cable.pull()


@posix
def test_a_port_can_be_read_closed_and_opened_again(cable, reach):
    for _ in range(2):
        driver = reach(cable.path, "ut61e")
        assert driver.read(OHM)[0].value == 523.5
        driver.close()


@posix
def test_the_cable_is_powered_and_parity_is_checked(cable, reach):
    import termios

    port = reach(cable.path, "ut61e")._link._port
    assert (port.baudrate, port.dtr, port.rts) == (19200, True, False)
    assert termios.tcgetattr(cable.slave)[0] & termios.INPCK


@posix
def test_a_busy_port(cable, reach):
    first = reach(cable.path, "ut61e")
    with pytest.raises(LinkFault, match="The port is busy"):
        reach(cable.path, "ut61e")
    assert first.read(OHM)[0].value == 523.5


@posix
def test_a_pulled_cable(cable, reach):
    driver = reach(cable.path, "ut61e")
    cable.pull()
    with pytest.raises(LinkFault) as caught:
        driver.read(OHM)
    assert caught.value.cause == "disconnected"


@posix
@pytest.mark.parametrize("name", ["ttyUSB0", "installed"])
def test_a_missing_port(tmp_path, reach, name):
    with pytest.raises(LinkFault, match="There is no such port"):
        reach(str(tmp_path / name), "ut61e")


@posix
def test_a_file_is_not_a_port_and_is_left_alone(tmp_path, reach):
    (file := tmp_path / "notes").write_bytes(b"mine")
    with pytest.raises(LinkFault, match="Check that it is a serial port"):
        reach(str(file))
    assert file.read_bytes() == b"mine"


# As pyserial 3.5 raises them: with a number on POSIX, as bare text on Windows.
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((errno.EACCES, "could not open port: Permission denied"), "dialout"),
        (("could not open port 'COM3': PermissionError(13, 'Accès refusé.', None, 5)",), "busy"),
        (("could not open port 'COM3': FileNotFoundError(2, 'Introuvable', None, 2)",), "no such"),
    ],
)
def test_each_refusal_gets_its_own_advice(monkeypatch, reach, arguments, words):
    def refuse(port):
        raise serial.SerialException(*arguments)

    monkeypatch.setattr(serial.Serial, "open", refuse)
    with pytest.raises(LinkFault, match=f"COM3 cannot be opened.*{words}"):
        reach("COM3", "ut61e")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # pyserial's own threading calls
def test_a_remote_port_is_given_the_meters_line_settings(reach):
    port = serial.serial_for_url("loop://")

    def bridge():
        with suppress(OSError), listener.accept()[0] as client:
            manager = serial.rfc2217.PortManager(port, SimpleNamespace(write=client.sendall))
            while True:
                if select.select([client], [], [], 0.01)[0]:
                    list(manager.filter(client.recv(1024)))
                client.sendall(ohm_frame("5235", 1))

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=bridge, daemon=True).start()
        driver = reach(f"rfc2217://127.0.0.1:{listener.getsockname()[1]}", "ut61e")
    assert driver.read(OHM)[0].value == 523.5
    assert (port.baudrate, port.bytesize, port.parity, port.stopbits) == (19200, 7, "O", 1)
    assert (port.dtr, port.rts) == (True, False)
