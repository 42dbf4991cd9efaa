import pytest
from mesurage.config.address import parse_address
from mesurage.vocabulary.errors import InputError

SOCKET = "TCPIP::meter.example::5025::SOCKET"


@pytest.mark.parametrize(
    ("typed", "kind", "target"),
    [
        (SOCKET, "socket", SOCKET),
        ("tcpip0::meter.example::5025::socket", "socket", SOCKET),
        (" meter.example:5025 ", "socket", SOCKET),
        ("TCPIP::socket-3.example::INSTR", "visa", "TCPIP::socket-3.example::INSTR"),
        ("USB0::0x1AB1::0x04CE::DS1Z::INSTR", "visa", "USB0::0x1AB1::0x04CE::DS1Z::INSTR"),
        ("GPIB0::22::INSTR", "visa", "GPIB0::22::INSTR"),
        ("com3", "serial", "COM3"),
        (r"\\.\COM12", "serial", "COM12"),
        ("ASRL3::INSTR", "serial", "COM3"),
        ("/dev/ttyUSB0", "serial", "/dev/ttyUSB0"),
        ("ASRL/dev/ttyUSB0::INSTR", "serial", "/dev/ttyUSB0"),
        ("socket://meter.example:4001", "serial", "socket://meter.example:4001"),
        ("rfc2217://meter.example:4001", "serial", "rfc2217://meter.example:4001"),
        ("SIM:34461A", "sim", "34461a"),
    ],
)
def test_forms(typed, kind, target):
    assert parse_address(typed)[:3] == (kind, target, typed.strip())


@pytest.mark.parametrize(
    "typed",
    ["", "COM", "sim:", "192.0.2.1", "meter:0", "meter:65536", "TCPIP::meter::SOCKET", "a b:1"],
)
def test_mistake_gets_examples(typed):
    with pytest.raises(InputError, match=r"not an instrument address\. Write COM3"):
        parse_address(typed)
