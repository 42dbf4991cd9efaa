import math
import socket
import threading
from dataclasses import replace

import pytest
from mesurage.config.address import parse_address
from mesurage.config.catalogue import load_model
from mesurage.simulators.server import Simulator
from mesurage.simulators.signals import Steady
from mesurage.vocabulary.errors import InputError
from simulated import Client, simulate, talk


def test_the_state_outlives_a_client():
    with simulate("34461a") as simulator:
        with Client(simulator) as first:
            assert first.ask("CONF:RES;*OPC?") == "1"
        with Client(simulator) as second:
            assert second.ask("FUNC?") == '"RES"'


@pytest.mark.parametrize("name", ["34461a", "ut61e"])
def test_closing_drops_the_clients_ends_the_threads_and_frees_the_port(name):
    before = set(threading.enumerate())
    simulator = simulate(name, speed=1e-3)
    with Client(simulator) as client:
        assert client.file.readline() if name == "ut61e" else client.ask("*IDN?")
        simulator.close()
        simulator.close()
        assert client.file.read() == b""
    assert set(threading.enumerate()) <= before
    with simulate(name, port=parse_address(simulator.address).port) as again:
        assert again.address == simulator.address


def test_commands_may_come_in_pieces_or_together_or_be_far_too_long():
    with talk("34461a") as meter:
        for byte in b"*OPC?\r\n":
            meter.socket.sendall(bytes([byte]))
        meter.write("x" * 100_000 + "\nFUNC?\rSYST:ERR?")
        replies = [meter.file.readline() for _ in range(3)]
    assert replies == [b"1\n", b'"VOLT"\n', b'-113,"Undefined header"\n']


def test_once_cued_time_moves_only_by_cues():
    with simulate("34461a", {"dcv": 1}, drift=0.01, speed=1e6) as sim, Client(sim) as meter:
        for elapsed, volts in [(0, 1), (100, 2)]:
            sim.cue(elapsed)
            assert float(meter.ask("READ?")) == pytest.approx(volts, rel=1e-3)


def test_never_cued_it_follows_the_clock():
    with talk("34461a", {"dcv": 1}, drift=1, speed=100) as meter:
        assert 1 < float(meter.ask("READ?")) < float(meter.ask("READ?"))


def test_a_stream_draws_each_frame_until_it_is_cued_then_repeats():
    with simulate("ut61e", speed=250) as simulator:
        with Client(simulator) as port:
            assert len({port.file.read(14) for _ in range(12)}) > 1
        simulator.cue(0)
        with Client(simulator) as port:
            assert len({port.file.read(14) for _ in range(12)}) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"noise": {"dcv": -1}}, "noise"),
        ({"noise": {"dcv": math.nan}}, "noise"),
        ({"correlation": 1}, "correlation"),
        ({"speed": 0}, "speed"),
        ({"port": 70000}, "port 70000"),
        ({"dial": "vpp"}, "no function"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(InputError, match=message):
        simulate("ut61e", **options)


def test_a_busy_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="in use"):
        simulate("34461a", port=taken.getsockname()[1])


def test_an_unknown_protocol_is_named():
    with pytest.raises(InputError, match="Did you mean scpi"):
        Simulator(replace(load_model("34461a"), protocol="skpi"), Steady({}), seed=1)
