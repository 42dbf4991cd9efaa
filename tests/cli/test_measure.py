"""The whole chain, against servers that are not our simulators."""

import csv
import io
import json
import signal
import socket
import subprocess
import sys
import threading

import pytest
from mesurage.drivers.handheld.meter import FrameMeter
from program import cli, codes, spawn
from scripted import ScriptedServer, wait_until
from ut61e_frames import ohm_frame

TEN = ("5236", "5235", "5234", "5235", "5236", "5234", "5235", "5235", "5236", "5234")
ACCURACY = ("--accuracy", "0,5%L + 2 dgt")


def a_34461a(readings, ranges="+1.00000000E+01"):
    return ScriptedServer(
        {
            "*IDN?": "Keysight Technologies,34461A,MY53220594,A.02.17-02.40-02.17-00.52-04-02",
            "SYST:ERR?": '+0,"No error"',
            "FUNC?": '"VOLT"',
            "VOLT:DC:RANG?": ranges,
            "VOLT:DC:NPLC?": "+1.00000000E+01",
            "CALC:STAT?": "0",
            "READ?": readings,
        }
    )


@pytest.fixture
def ten_readings(monkeypatch):
    """The display moves on after each reading, so that a slow machine misses none."""
    frames = [ohm_frame(digits, 1) for digits in TEN]
    read, shown = FrameMeter.read, threading.Lock()

    class Display(ScriptedServer):
        def _play(self, client, step):
            with shown:
                client.sendall(frames[0])

    def read_then_change(driver, setups):
        readings = read(driver, setups)
        with shown:
            frames.append(frames.pop(0))
        return readings

    monkeypatch.setattr(FrameMeter, "read", read_then_change)
    with Display(stream=b"-") as server:
        yield f"measure {server.serial_address} --model ut61e --function ohm -n 10"


def test_the_ten_readings_as_ut61e_frames(ten_readings):
    measured = cli(f"{ten_readings} --lang fr", *ACCURACY)
    assert "R = 523,5 Ω avec u(R) = 1,7 Ω" in measured.out.splitlines()
    assert cli("show last --lang fr").out == measured.out
    result = cli("show 1 --json").result()
    expected = {"value": 523.5, "u": 1.62689, "u_a": 0.02582, "u_b": 1.62668, "s": 0.08165}
    assert {key: result[key] for key in expected} == pytest.approx(expected, rel=1e-5)
    assert result["dof"] == pytest.approx(1.4186e8, rel=1e-4)
    assert result["interval_95"] == pytest.approx([520.82, 526.18], abs=0.005)
    assert (result["n"], result["excluded"], result["warnings"]) == (10, 0, [])


def test_an_unverified_catalogue_row_warns(ten_readings):
    result = cli(f"{ten_readings} --json").result()
    assert result["u_b"] == pytest.approx((0.005 * 523.5 + 10 * 0.1) / 3**0.5)
    assert codes(result) == ["accuracy-unverified"]


def test_flagged_replies_are_kept_but_enter_no_mean():
    replies = ["+1.00100000E+00", "+9.90000000E+37", "-9.90000000E+37", "+9.91000000E+37"]
    with a_34461a([*replies, "OL", "+9.99000000E-01"]) as meter:
        result = cli(f"measure {meter.address} -n 6 --json").result()
    assert (result["value"], result["n"], result["excluded"]) == (pytest.approx(1.0), 2, 4)
    assert "readings-left-out" in codes(result)
    rows = list(csv.DictReader(io.StringIO(cli("export last").out)))
    statuses = " ".join(row["status"] for row in rows)
    assert statuses == "ok overload overload invalid overload ok"
    assert [row["value"] for row in rows] == ["1.001", "", "", "", "", "0.999"]


def test_a_zero_reading_never_has_no_uncertainty():
    with a_34461a("+0.00000000E+00") as meter:
        result = cli(f"measure {meter.address} --accuracy 1% --json").result()
    assert result["u"] == pytest.approx(1e-5 / 12**0.5)


def test_each_reading_brings_its_own_range():
    ranges = ["+1.00000000E+00", "+1.00000000E+00", "+1.00000000E+01"]
    with a_34461a(["+1.19000000E+00", "+1.21000000E+00"], ranges) as meter:
        result = cli(f"measure {meter.address} -n 2 --json").result()
    limits = (40e-6 * 1.19 + 7e-6 * 1, 35e-6 * 1.21 + 5e-6 * 10)  # the data sheet, one year
    assert result["u_b"] == pytest.approx(sum(limits) / 2 / 3**0.5)


def test_a_run_with_no_usable_reading_says_why():
    with a_34461a("+9.90000000E+37") as meter:
        outcome = cli(f"measure {meter.address} -n 3")
    assert (outcome.code, outcome.out) == (1, "")
    assert "3 × overload" in outcome.err
    assert "higher" in outcome.err
    assert cli("export last").out.count("overload") == 3


def test_nothing_answers():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        outcome = cli(f"measure {address}")
    assert outcome.code == 1
    assert address in outcome.err
    assert cli("runs --json").json == {"runs": []}


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("sim:ut61", "Did you mean ut61e?"),
        ("sim:ut61e --function ohm4", "has no function"),
        ("sim:34461a --range 7", "has no range of 7 V"),
        ("sim:34461a -n 0", "from 1 to"),
        ("sim:34461a --every soon", "is not a number"),
        ("sim:34461a --accuracy good", "cannot be read"),
        ("sim:34461a --reference 3A", "cannot be converted"),
        ("nowhere", "is not an instrument address"),
    ],
)
def test_mistakes(words, advice):
    outcome = cli(f"measure {words}")
    assert outcome.code == 2
    assert advice in outcome.err


def test_stream_prints_the_rows_of_the_export():
    lines = cli("measure sim:34461a -n 25 --stream").out.splitlines()
    assert [json.loads(line) for line in lines] == cli("export --format json").json["readings"]
    assert len(lines) == 25


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_the_result_so_far_and_frees_the_meter(number):
    with a_34461a("+1.00000000E+00") as meter:
        process = spawn(f"measure {meter.address} -n 100000 --every 0.02 --stream --json")
        shown = [process.stdout.readline() for _ in range(5)]
        assert cli("runs --json").json["runs"][0]["state"] == "running"
        assert cli("show --json").result()["n"] >= 5
        process.send_signal(number)
        *rest, last = process.stdout.readlines()
        messages = process.communicate()[1].splitlines()
        # A busy machine may make it miss a round, and it rightly says so.
        assert ([m for m in messages if "missed a round" not in m], process.returncode) == ([], 0)
        wait_until(lambda: meter.received[-1] == "SYST:LOC")
    final = json.loads(last)
    assert final["state"] == "stopped"
    assert final["results"][0]["n"] == len(shown + rest) == meter.received.count("READ?")


def test_a_typed_reading_in_another_encoding_is_asked_again(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8:strict")
    with spawn("measure manual --json", stdin=subprocess.PIPE) as process:
        process.stdin.buffer.write(b"4.7\n4.8 \xb5V\n4.6\n")
        out, _err = process.communicate()
    assert json.loads(out)["results"][0]["value"] == pytest.approx(4.65)
