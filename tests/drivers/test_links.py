"""The ways in which pyvisa-py and pyserial can hang, or pass off one reply as another."""

import socket
import subprocess
import sys
import time

import pytest
from mesurage.drivers.driver import LinkFault
from mesurage.drivers.links import opening, visa
from mesurage.vocabulary.reading import Setup
from outages import time_out_once_heard
from scripted import CLOSE, RESET, wait_until
from transcripts import IDN_34401A, METER

DCV = [Setup("dcv", range=10)]
ONE, TWO = "+1.00000000E+00", "+2.00000000E+00"
both_links = pytest.mark.parametrize("link", ["address", "serial_address"])


def fault_of(action, *args, **options):
    with pytest.raises(LinkFault) as caught:
        action(*args, **options)
    return caught.value


@pytest.mark.parametrize(
    "form",
    [
        "127.0.0.1:{}",
        "TCPIP::127.0.0.1::{}::SOCKET",
        "TCPIP::127.0.0.1,{}::INSTR",
        "socket://127.0.0.1:{}",
        "ASRLsocket://127.0.0.1:{}::INSTR",
    ],
)
def test_a_refused_connection_names_the_address(reach, form):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = form.format(deaf.getsockname()[1])
        fault = fault_of(reach, address)
    assert fault.cause == "unreachable"
    assert str(fault).startswith(f"Nothing answers at {address}. Check")


def test_a_silent_peer_is_unreachable_and_let_go(serve, reach):
    server = serve()
    assert fault_of(reach, server.address, timeout=0.1).cause == "unreachable"
    wait_until(lambda: server.departures)


def test_an_unknown_host_is_said_to_be(reach, monkeypatch):
    def look_up(*args):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket.socket, "connect_ex", look_up)
    assert "host name is unknown" in str(fault_of(reach, "localhost:5025"))


def test_a_missing_library_is_named(reach, monkeypatch):
    def refuse(*args):
        raise ValueError("Please install PyUSB to use this resource type.")

    monkeypatch.setattr(visa, "_open_resource", refuse)
    assert "PyUSB" in str(fault_of(reach, "USB0::0x1AB1::0x04CE::1::INSTR"))


def test_an_opening_that_hangs_is_given_up_then_closed(serve, reach, monkeypatch):
    server, given_up, real = serve(METER), [], visa._open_resource

    def hang(*args):
        wait_until(lambda: given_up)
        return real(*args)

    monkeypatch.setattr(visa, "_open_resource", hang)
    monkeypatch.setattr(opening, "OPEN_SECONDS", -0.4)
    given_up.append(fault_of(reach, server.address))
    assert given_up[0].cause == "unreachable"
    wait_until(lambda: server.departures)


@pytest.mark.parametrize(
    ("identity", "model", "words"),
    [
        ("HEWLETT-PACKARD,E3631A,0,3.2-6.0-2.0", None, "not a model that Mesurage"),
        (IDN_34401A, "34461a", "not a Keysight 34461A"),
        ("HTTP/1.1 400 Bad Request", None, "no identity"),
    ],
)
def test_another_instrument_is_sent_nothing_more(serve, reach, monkeypatch, identity, model, words):
    server = serve({"*IDN?": identity})
    time_out_once_heard(monkeypatch, len(identity) + 1)
    fault = fault_of(reach, server.address, model, timeout=10)
    assert fault.cause == "identity"
    assert words in str(fault)
    assert server.received == ["*IDN?"]


@both_links
@pytest.mark.parametrize("step", [CLOSE, RESET, (b"+1.23", CLOSE)], ids=["close", "reset", "cut"])
def test_a_lost_peer_is_noticed_without_waiting_for_the_timeout(serve, reach, link, step):
    driver = reach(getattr(serve(METER | {"READ?": step}), link), timeout=30)
    assert fault_of(driver.read, DCV).cause == "disconnected"


@both_links
def test_waiting_sleeps(serve, reach, link):
    driver = reach(getattr(serve(METER | {"READ?": (0.3, ONE)}), link))
    driver.prepare(DCV)
    start = time.thread_time()
    assert driver.read(DCV)[0].value == 1
    assert time.thread_time() - start < 0.1


@both_links
@pytest.mark.parametrize(("early", "late"), [(b"", ONE), (b"+1.23", "456E-03")])
def test_a_late_reply_answers_no_later_query(serve, reach, link, early, late):
    server = serve(METER | {"READ?": [early, TWO]})
    driver = reach(getattr(server, link))
    driver.prepare(DCV)
    driver._link.timeout = 0.1
    assert fault_of(driver.read, DCV).cause == "timeout"
    wait_until(lambda: server.script["READ?"] == [TWO])
    server.send(late)
    assert fault_of(driver.read, DCV).cause == "timeout"
    driver.close()
    # A serial line or a bridge delivers it to the next connection instead.
    server.script["*IDN?"] = (late, IDN_34401A)
    assert reach(getattr(server, link)).read(DCV)[0].value == 2


def test_an_earlier_connections_identity_shifts_nothing(serve, reach):
    server = serve(METER | {"SYST:ERR?": (IDN_34401A, METER["SYST:ERR?"]), "READ?": TWO})
    assert reach(server.address).read(DCV)[0].value == 2


def test_a_trickle_does_not_stretch_the_timeout(serve, reach):
    trickle = tuple(step for byte in ONE.encode() + b"\n" for step in (bytes([byte]), 0.2))
    driver = reach(serve(METER | {"READ?": trickle}).address)
    driver.prepare(DCV)
    driver._link.timeout = 0.3
    assert fault_of(driver.read, DCV).cause == "timeout"


@pytest.mark.parametrize("pause", [0, 0.02])
def test_a_doubled_reply_spoils_its_whole_burst(serve, reach, pause):
    driver = reach(serve(METER | {"READ?": [(ONE, pause, ONE), TWO]}).address)
    assert fault_of(driver.read_many, DCV[0], 5).cause == "garbled"


def test_a_query_cut_by_ctrl_c_is_not_followed_by_another(serve, reach, monkeypatch):
    driver = reach(serve(METER).address)
    driver.prepare(DCV)

    def interrupt(wait):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(driver._link, "_receive", interrupt)
        driver.read(DCV)
    assert fault_of(driver.read, DCV).cause == "timeout"


def test_closing_one_instrument_leaves_the_others(serve, reach):
    first, second = (reach(serve(METER | {"READ?": TWO}).address) for _ in range(2))
    first.close()
    assert second.read(DCV)[0].value == 2


def test_only_the_library_of_the_link_in_use_is_imported(serve):
    code = """
import sys
from mesurage.config.address import parse_address
from mesurage.drivers.connect import connect
heavy = {"pyvisa", "serial", "numpy", "scipy", "pint", "sqlalchemy", "rich"}
print(sorted(heavy & set(sys.modules)))
connect(parse_address(sys.argv[1]), None)
print(sorted(heavy & set(sys.modules)))
"""
    command = [sys.executable, "-c", code, serve(METER).serial_address]
    assert subprocess.check_output(command, text=True).split() == ["[]", "['serial']"]
