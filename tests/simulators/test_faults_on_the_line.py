import socket
from random import Random
from time import perf_counter, sleep

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage.config.faults import KINDS, Fault, parse_fault, read_faults
from mesurage.config.section import Section
from mesurage.simulators.damage import cut, garble
from mesurage.simulators.occasions import Occasions
from mesurage.vocabulary.errors import InputError
from simulated import PATIENCE, Client, simulate, talk


def faults(*texts):
    return {"faults": [parse_fault(text) for text in texts]}


def until(attempt):
    deadline = perf_counter() + PATIENCE
    while not attempt():
        assert perf_counter() < deadline
        sleep(0.01)


def identity(simulator):
    """None if the connection is refused."""
    try:
        with Client(simulator) as client:
            return client.ask("*IDN?")
    except ConnectionRefusedError:
        return None
    except OSError:
        return ""


@pytest.mark.parametrize(
    "text",
    [
        "late every=100 by=1.5s",
        "late:every=100:by=1,5s",
        "late,every=100,by=1500ms",
        " LATE: every = 100, by = 1,5 s ",
    ],
)
def test_spellings_agree(text):
    assert parse_fault(text) == Fault("late", after=100, every=100, delay=1.5)


def test_after_takes_readings_or_a_time():
    assert parse_fault("drop after=2min") == parse_fault("drop at=120")
    assert parse_fault("drop after=2").after == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("dorp", "drop"),
        ("drop 50", "options with ="),
        ("drop by=1s", "unknown"),
        ("drop for=-1s", "at least 0"),
        ("drop for=1m", "units"),
        ("drop for=1 for=2", "once"),
        ("drop for=", "needs a value"),
        ("cut rate=5", "100 %"),
        ("cut every=0", "whole number"),
        ("cut every=2 rate=1%", "not both"),
    ],
)
def test_a_mistake_is_named(text, words):
    with pytest.raises(InputError, match=f"bench.toml, faults: .*{words}"):
        read_faults(Section({"faults": [text]}, "bench.toml"))


WORDS = [*KINDS, *" :,=%-", " after=", ":for=", ",rate=", " at=", "1", "0", "s", "1e999", "1e-320"]


@given(st.lists(st.sampled_from(WORDS), max_size=8).map("".join))
def test_any_text_is_a_fault_or_a_clear_error(text):
    try:
        fault = parse_fault(text)
    except InputError as error:
        assert str(error).startswith("Fault ")
    else:
        assert not Occasions(fault, Random(1)).strikes(0)


def struck(text, readings, seed=1):
    occasions = Occasions(parse_fault(text), Random(seed))
    return [number for number in range(1, readings + 1) if occasions.strikes(number)]


def test_when_a_fault_strikes():
    assert struck("cut", 20) == [4]
    assert struck("cut after=0 every=7", 20) == [1, 8, 15]
    assert struck("cut rate=100% after=17", 20) == [18, 19, 20]
    chance = struck("cut rate=10%", 10_000)
    assert len(chance) == pytest.approx(1000, abs=4 * 30)
    assert chance == struck("cut rate=10%", 10_000) != struck("cut rate=10%", 10_000, seed=2)


@given(st.binary(min_size=1, max_size=30), st.integers(0, 1000))
def test_damage_always_changes_a_reply_and_adds_nothing(data, seed):
    short, garbled = cut(data, Random(seed)), garble(data, Random(seed))
    assert data.startswith(short)
    assert short != data != garbled
    assert len(data) - len(garbled) in (0, 1)


def test_a_drop_refuses_connections_then_serves_the_same_port():
    with simulate("34461a", **faults("drop at=0.01 for=1h")) as simulator:
        until(lambda: identity(simulator) is None)
        simulator._listener._reopens = 0
        simulator._listener.hang_up(0.01)  # it is due back that much later
        until(lambda: identity(simulator))


def test_a_restart_forgets_the_settings_and_may_keep_the_link():
    with talk("34461a", **faults("restart after=0 link=kept")) as client:
        assert float(client.ask("MEAS:RES?")) == pytest.approx(523.5, rel=1e-3)
        assert client.ask("FUNC?") == '"VOLT"'


def test_an_impostor_differs_by_its_serial_number():
    with simulate("34461a", **faults("impostor after=0 for=ever")) as simulator:
        with Client(simulator) as client:
            before = client.ask("*IDN?").split(",")
            assert client.ask("READ?") == ""
        after = identity(simulator).split(",")
    assert [a == b for a, b in zip(before, after, strict=True)] == [True, True, False, True]


def test_a_late_reply_meets_the_next_query_of_a_careless_client():
    with talk("34461a", **faults("late after=0 by=0.3s")) as client:
        client.write("READ?")
        assert float(client.ask("VOLT:RANG?")) == pytest.approx(4.7, rel=1e-3)


def test_closing_does_not_wait_for_a_fault_to_end():
    with talk("34461a", **faults("late after=0 by=1h")) as client:
        client.write("READ?")
        client.socket.settimeout(0.05)
        with pytest.raises(socket.timeout):
            client.socket.recv(1)
