"""The Fluke 287 and 289, against the examples of Fluke's Remote Interface Specification."""

import json
import socket
from contextlib import suppress
from threading import Thread

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from mesurage.drivers import refresh
from mesurage.drivers.driver import LinkFault
from mesurage.drivers.handheld import fluke
from mesurage.drivers.handheld.qdda import parse
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.reading import Scale, Setup, Status
from outages import HastyClock

IDENTITY = "0\rFLUKE 289,V1.00,95081087\r"
FIELD = "0.005029,VAC,-3,3,5,NORMAL,NONE,1197308998.282"
LINE = f"MV_AC,NONE,AUTO,VAC,50,-3,OFF,0.000,0,2,LIVE,{FIELD},PRIMARY,{FIELD}"
REPLY = f"0\r{LINE}\r"
ACV = Setup("acv")


@pytest.fixture
def meter(reach, monkeypatch):
    """It plays these replies in turn, and then repeats the last."""
    monkeypatch.setattr(refresh, "sleep", lambda _seconds: None)

    def play(replies):
        with suppress(OSError), listener.accept()[0] as client:
            while data := client.recv(64):
                for _ in range(data.count(b"\r")):
                    client.sendall((replies.pop(0) if replies[1:] else replies[0]).encode())

    def meter(*replies, model="fluke289", timeout=10):
        Thread(target=play, args=[[*replies]], daemon=True).start()
        return reach(f"socket://127.0.0.1:{listener.getsockname()[1]}", model, timeout)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield meter


def test_the_manuals_example(meter):
    driver = meter(IDENTITY, REPLY)
    reading, other = driver.read([ACV, Setup("dcv")])
    assert driver.identity == "FLUKE,289,95081087,V1.00"
    assert reading[:3] == (0.005029, Status.OK, Scale(0.05, 1e-6))
    assert other[:2] == (None, Status.WRONG_FUNCTION)


def test_every_reply_of_the_corpus(corpus):
    frames = json.loads((corpus / "instruments/frames.json").read_text("utf-8"))["frames"]
    ours = [one for one in frames if one["protocol"] == "fluke28x"]
    assert {one["request"] for one in ours} == {"ID\r", "QM\r", "QDDA\r"}
    for one in ours:
        shown = parse(one["text"][2:-1])
        if one["request"] == "QDDA\r":
            stated = [float(one["decoded"][key]) for key in ("value", "range", "resolution")]
            assert [shown.value, *shown.scale[:2]] == stated
        else:  # QM is never sent, and its reply must not pass for a display
            assert shown is None
            assert one["request"] == "QM\r" or one["text"] == IDENTITY


@pytest.mark.parametrize(
    ("old", "new", "function", "status"),
    [
        (",0,2,", ",1,HOLD,2,", "acv", Status.HELD),
        (",0,2,", ",1,AUTO_HOLD,2,", "acv", Status.HELD),
        (",0,2,", ",2,RECORD,REL,2,", "acv", Status.RELATIVE),
        (",0,2,", ",1,MIN_MAX_AVG,2,", "acv", Status.OK),
        (",0,2,", ",1,LOW_PASS_FILTER,2,", None, Status.OK),
        ("NORMAL", "OL_MINUS", "acv", Status.OVERLOAD),
        ("NORMAL", "BLANK", "acv", Status.INVALID),
        ("MV_AC", "V_AC_LOZ", None, Status.OK),
        ("MV_AC,NONE", "MV_AC,PEAK_MIN_MAX", None, Status.OK),
    ],
)
def test_modes_and_states(old, new, function, status):
    shown = parse(LINE.replace(old, new))
    assert (shown.function, shown.status) == (function, status)


def test_a_measurement_counts_once(meter, monkeypatch):
    later = REPLY.replace("998.282", "998.532").replace("5029", "5031")
    driver = meter(IDENTITY, REPLY, REPLY, REPLY, later)
    clock, pauses = HastyClock(monkeypatch), []

    def pause(_seconds):
        pauses.append(None)
        if len(pauses) > 2:  # the third reading finds nothing new
            clock.leap(4)

    monkeypatch.setattr(fluke, "sleep", pause)
    assert [driver.read([ACV])[0][:2] for _ in range(3)] == [
        (0.005029, Status.OK),
        (0.005031, Status.OK),
        (0.005031, Status.STALE),
    ]


def test_a_damaged_reply_is_asked_for_again_and_no_data_is_no_reading(meter):
    driver = meter("1\r", IDENTITY, REPLY[:50], REPLY.replace("5029", "529", 1), REPLY, "5\r")
    assert driver.read([ACV])[0].value == 0.005029
    assert driver.read([ACV])[0][:2] == (None, Status.INVALID)


@pytest.mark.parametrize(
    ("reply", "cause"), [(IDENTITY, "identity"), ("x" * 9000, "garbled"), ("", "unreachable")]
)
def test_another_instrument_is_refused(meter, reply, cause):
    with pytest.raises(LinkFault) as caught:
        meter(reply, model="fluke287", timeout=10 if reply else 0.2)
    assert caught.value.cause == cause


def test_a_burst_is_refused(meter):
    with pytest.raises(InputError, match="burst"):
        meter(IDENTITY).prepare([Setup("acv", burst=10)])


@seed(1)
@settings(max_examples=300, deadline=None)
@given(st.integers(0, len(LINE) - 1), st.text("0159.,-eE_N\xb2", max_size=2))
def test_damage_in_one_place_never_gives_another_value(place, instead):
    shown = parse(LINE[:place] + instead + LINE[place + 1 :])
    assert shown is None or shown.status is not Status.OK or shown.value == 0.005029
