import json
from time import perf_counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage.drivers.driver import LinkFault
from mesurage.drivers.handheld.es51922 import FORMAT, parse
from mesurage.drivers.handheld.framing import next_display
from mesurage.vocabulary.reading import Scale, Setup, Status
from outages import time_out_once_heard
from queued_link import Replay
from scripted import split_at
from ut61e_frames import ohm_frame, with_parity

OHM = [Setup("ohm")]
OLD, NEW = ohm_frame("1111", 1), ohm_frame("5235", 1)
CAPTURED = [
    # Logic-analyser recordings of a real meter: sigrokproject/sigrok-dumps, uart/uni-t_ut61e.
    ("000076600002", "cap", 76e-12, 1e-12, "held"),
    ("000082602000", "cap", 82e-12, 1e-12, "relative"),
    ("504484600020", "cap", 0.4484e-3, 1e-7, "ok"),
    ("622580610020", "cap", None, 1e-6, "overload"),
    ("000026500000", "continuity", 0.26, 0.01, "ok"),
    ("000002000040", "aci", 0.002, 0.001, "ok"),
    ("001000?000:0", "dci", 0.001, 1e-6, "ok"),
    ("105786=000:0", "dci", 578.6e-6, 1e-7, "ok"),
    ("101000=00070", "freq", 100, 0.1, "ok"),
    ("100499=80050", "duty", 49.9, 0.1, "ok"),
    ("019000110000", "diode", None, 1e-4, "overload"),
    ("101000200020", "freq", 100, 0.1, "ok"),
    ("100000280800", "duty", None, 0.1, "invalid"),
    ("000289300020", "ohm", 2.89, 0.01, "ok"),
    ("622580310020", "ohm", None, 1e4, "overload"),
    ("000258;00060", "acv", 0.0258, 1e-4, "ok"),
    ("000826;00480", "dcv", 0.0826, 1e-4, "held"),
    ("000511;40280", "dcv", -0.0511, 1e-4, "held"),
    ("103303;000:0", "dcv", 3.303, 1e-3, "ok"),
    ("100500;000;0", "freq", 50, 0.1, "ok"),
    ("422580;50080", "dcv", None, 1e-5, "overload"),
    # An annotated log: tuxmaster/QtDMM, docs/protocols/UT61E.log.
    ("408153;00040", "acv", 0.08153, 1e-5, "ok"),
    ("000000000042", "aci", 0, 0.001, "held"),
]


def shown(*coming, queued=()):
    return next_display(Replay(coming, queued), FORMAT)


@pytest.mark.parametrize("case", CAPTURED, ids=lambda case: case[0])
def test_captured_frames_split_at_every_byte(case):
    plain = case[0].encode() + b"\r\n"
    for frame in (plain, with_parity(plain)):
        for position in range(1, 14):
            assert shown(frame[:position], frame[position:])[:4] == case[1:]
            assert shown(OLD[position:], *(bytes([byte]) for byte in frame))[:4] == case[1:]


def test_every_frame_of_the_corpus(corpus):
    frames = json.loads((corpus / "instruments/frames.json").read_text("utf-8"))["frames"]
    frames = [frame for frame in frames if frame["protocol"] == "es51922"]
    assert len(frames) > 80
    for frame in frames:
        wanted = frame["decoded"]
        flagged = {"OL", "UL", "HOLD", "REL", "PMAX", "PMIN"} & set(wanted["flags"])
        for key in {"hex", "hex_read_as_8n1"} & set(frame):
            display = shown(bytes.fromhex(frame[key]))
            assert display.value == (wanted["value"] and float(wanted["value"]))
            assert display.resolution == float(wanted["resolution"])
            assert (display.status is Status.OK) == (not flagged)


def test_the_frame_builders_give_captured_bytes():
    assert ohm_frame("2.89", 0) == b"000289300020\r\n"
    assert with_parity(b"000076600002\r\n").hex() == "b0b0b0b037b6b6b0b0b0b0320d8a"


def test_the_newest_frame_wins():
    assert shown(OLD + NEW, queued=[OLD * 3]).value == 523.5


@pytest.mark.parametrize("position", range(1, 14))
def test_a_frame_begun_before_the_call_is_stale(position):
    assert shown(OLD[position:], NEW, queued=[OLD[:position]]).value == 523.5


def test_frames_held_back_by_a_full_buffer_are_stale_too():
    class Throttled(Replay):
        refill = None

        def _receive(self, wait):
            if self.queued:
                self.refill = perf_counter() + 0.01
            elif self.refill and (wait or perf_counter() > self.refill):
                self.refill = None
                return OLD * 4
            return super()._receive(wait)

    assert next_display(Throttled([NEW], [OLD * 292]), FORMAT).value == 523.5


def test_a_frame_that_lost_or_gained_a_byte_is_skipped():
    for position in range(14):
        lost = OLD[:position] + OLD[position + 1 :]
        gained = OLD[:position] + b"3" + OLD[position:]
        assert shown(lost, NEW, NEW).value == shown(gained, NEW, NEW).value == 523.5


def test_parity_catches_every_flipped_bit():
    for bit in range(14 * 8):
        damaged = (int.from_bytes(with_parity(OLD)) ^ 1 << bit).to_bytes(14)
        assert shown(damaged, NEW, NEW).value == 523.5


@given(st.lists(st.integers(0x30, 0x3F), min_size=12, max_size=12))
def test_any_frame_is_refused_or_consistent(data):
    if display := parse(bytes(data) + b"\r\n"):
        assert (display.value is None) == (display.status in (Status.OVERLOAD, Status.INVALID))


@given(st.lists(st.binary(min_size=1, max_size=12), max_size=5))
def test_frames_are_found_again_after_any_noise(noise):
    assert shown(*noise, NEW, NEW).value == 523.5


@given(st.integers(0, 22000), st.integers(0, 6))
def test_ohms_are_exact_on_every_range(counts, code):
    assert parse(ohm_frame(str(counts), code)).value == float(f"{counts}e{code - 2}")


def test_the_driver_reports_range_status_and_dial(serve, reach):
    server = serve(stream=NEW)
    driver = reach(server.serial_address, "ut61e")
    for frame, wanted in [
        (NEW, (523.5, Status.OK, Scale(2200, 0.1))),
        (b"000289300020\r\n", (2.89, Status.OK, Scale(220, 0.01))),
        (b"622580310020\r\n", (None, Status.OVERLOAD, Scale(2.2e8, 1e4))),
        (b"103303;000:0\r\n", (None, Status.WRONG_FUNCTION, Scale())),
        (b"000026500000\r\n", (None, Status.WRONG_FUNCTION, Scale())),
    ]:
        server.stream = split_at(frame, 5)
        driver.read(OHM)  # the frame that was on its way
        assert driver.read(OHM)[0][:3] == wanted
    assert server.received == []


@pytest.mark.parametrize("link", ["address", "serial_address"])
def test_frames_queued_in_a_socket_are_dropped(serve, reach, link):
    server = serve(stream=NEW)
    driver = reach(getattr(server, link), "ut61e")
    server.send(OLD * 600)
    assert driver.read(OHM)[0].value == 523.5


def test_a_meter_that_falls_silent_repeats_nothing(serve, reach):
    server = serve(stream=NEW)
    driver = reach(server.serial_address, "ut61e")
    server.stream, driver._link.timeout = (), 0.2
    with pytest.raises(LinkFault, match="did not answer"):
        for _ in range(2):  # one frame may be on its way
            driver.read(OHM)


@pytest.mark.parametrize(
    ("stream", "model", "words"),
    [
        (b"\x00\xf8\x80" * 20, "ut61e", "19200 baud, 7O1"),
        ((), "ut61e", "Nothing answers"),
        (NEW, None, "name it with --model"),
    ],
)
def test_a_failed_connection_says_what_to_check(serve, reach, monkeypatch, stream, model, words):
    time_out_once_heard(monkeypatch, len(stream))
    with pytest.raises(LinkFault, match=words):
        reach(serve(stream=stream).serial_address, model, 10)
