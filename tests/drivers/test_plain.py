"""Readings that a person types, and lines from a board."""

import io
import signal
import sys
import time
from subprocess import PIPE

import mesurage
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage.config.catalogue import load_model
from mesurage.drivers.links.link import Link
from mesurage.drivers.plain.line import LineReader
from mesurage.drivers.plain.shown import read_shown
from mesurage.vocabulary.reading import Setup
from outages import HastyClock
from program import cli, codes, spawn, write
from scripted import ScriptedServer

TEN = "523,6 523,5 523,4 523,5 523,6 523,4 523,5 523,5 523,6 523,4".replace(" ", "\n")


@pytest.fixture
def typing(monkeypatch):
    return lambda text: monkeypatch.setattr("sys.stdin", io.StringIO(text))


def test_the_ten_readings_typed(typing):
    typing(TEN)
    outcome = cli('measure manual --function ohm --accuracy "0,5%L + 2 dgt" --lang fr')
    assert "R = 523,5 Ω avec u(R) = 1,7 Ω" in outcome.out
    assert "Lecture 10 de R" in outcome.err


def test_a_slip_is_asked_again_and_q_keeps_the_rest(typing):
    typing("12,34 mA\ntwelve\n\n3 V\n12,36\nOL\n0,01236\nq\n")
    result = cli("measure manual --model ut61e --function dci --range 220mA --json").result()
    assert (result["n"], result["left_out"]) == (2, {"overload": 1})
    assert result["value"] == pytest.approx(0.01235)
    assert result["u_b"] == pytest.approx((0.005 * 0.01235 + 10 * 1e-5) / 3**0.5)


def test_the_last_digit_tells_the_range():
    typed = ("1,2345", "1,234", "1,23")
    scales = [read_shown(text, Setup("dcv"), load_model("ut61e")).scale for text in typed]
    assert [scale[:2] for scale in scales] == [(2.2, 1e-4), (22, 1e-3), (220, 1e-2)]


def test_a_typed_meter_beside_a_connected_one(typing, tmp_path):
    bench = """[instruments]
    eye.model = "manual"
    cable.address = "sim:34461a"
    [quantities]
    I = { instrument = "eye", function = "dci" }
    J = { instrument = "eye", function = "dci" }
    U = { instrument = "cable", function = "dcv" }
    """
    typing("10.0 mA\n20.0 mA\n10.2 mA\n")
    results = mesurage.run(write(tmp_path, bench))
    assert [(one.name, one.n) for one in results] == [("I", 2), ("J", 1), ("U", 2)]
    assert "accuracy-missing" in codes(results["I"].as_dict())
    assert mesurage.run(tmp_path / "bench.toml", simulate=True, speed=20, n=2)["J"].n == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_at_a_prompt_gives_the_result():
    with spawn("measure manual", stdin=PIPE) as process:
        process.stdin.write("4.71\n")
        process.stdin.flush()
        seen = ""
        while not seen.endswith("Reading 2 of U, in V: "):
            seen += process.stderr.read(1) or pytest.fail(seen)
        process.send_signal(signal.SIGINT)
        assert "U = (4.7100 ± 0.0029) V" in process.stdout.read()
    assert process.returncode == 0


def from_lines(lines, words):
    with ScriptedServer(stream=lines) as board:
        return cli(f"measure {board.serial_address} --model line {words}")


def test_every_line_counts(monkeypatch):
    lines = b"Ready\r\n4.712\r\n4.714\r\n4.74.716\r\novf\r\n4716 mV\r\n"
    receive, waits = Link.receive, []

    def after_a_silence(link, wait):
        waits.append(wait)
        if len(waits) == 2:
            board.send(lines)
        return receive(link, wait)

    monkeypatch.setattr(Link, "receive", after_a_silence)
    with ScriptedServer() as board:
        result = cli(f"measure {board.serial_address} --model line -n 5 --json").result()
    assert (result["value"], result["n"]) == (pytest.approx(4.714), 3)
    assert result["left_out"] == {"invalid": 1, "overload": 1}


def test_a_pause_of_the_computer_does_not_make_the_end_of_a_line_whole(monkeypatch, reach):
    receive = Link.receive

    def paused(link, wait):
        monkeypatch.setattr(Link, "receive", receive)
        time.sleep(1.5 * wait)
        return b"12\n4.712\n"

    monkeypatch.setattr(Link, "receive", paused)
    with ScriptedServer() as board:
        assert reach(board.serial_address, "line").read_many(Setup("dcv"), 1)[0].value == 4.712


@pytest.mark.parametrize(
    "line",
    ["1.5,2.50", "1.5 2.50", "1,5;2,50", "1.5\t2.50", "A:1.5 B:2.50", "a = 1.5 V, b = 2.50 V"],
)
def test_the_channel_chooses_the_column(line):
    result = from_lines(line, "--channel 2 -n 2 --json").result()
    assert (result["value"], result["ranges"][0]["resolution"]) == (2.5, 0.01)


@pytest.mark.parametrize(
    ("line", "advice"), [("4,712", "one number or two"), (b"\xf8\x80\xfe\n", "baud rate")]
)
def test_what_cannot_be_read_gives_no_reading(line, advice, monkeypatch):
    clock, fields = HastyClock(monkeypatch), LineReader._fields
    monkeypatch.setattr(LineReader, "_fields", lambda *heard: clock.run_at(500) or fields(*heard))
    outcome = from_lines(line, "--give-up 1us")
    assert outcome.code == 1
    assert advice in outcome.err


@given(st.text(max_size=30))
def test_any_text_is_a_reading_or_a_clear_refusal(text):
    try:
        reading = read_shown(text, Setup("dcv"), load_model("line"))
    except mesurage.InputError:
        return
    assert reading.value is None or any(map(str.isdigit, text))


def test_any_other_quantity(typing):
    typing("12,5\n1,27 cm\n")
    result = cli("measure manual --function other --unit mm --name d --json").result()
    assert (result["value"], result["unit"]) == (pytest.approx(12.6), "mm")
