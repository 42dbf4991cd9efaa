import json
import os
import socket
import sys

import pytest
from mesurage.api import doctor as checks
from mesurage.api.doctor import doctor
from mesurage.drivers import connect, discovery
from mesurage.drivers.links.serial_port import SerialLink
from program import cli
from scripted import ScriptedServer
from transcripts import METER
from ut61e_frames import ohm_frame


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    monkeypatch.setattr(checks, "RELEASE_SECONDS", 0)
    monkeypatch.setattr(discovery, "LISTEN_SECONDS", 0.05)


def failure(*args, **options):
    report = doctor(*args, **options)
    *before, last = report["steps"]
    assert not report["ok"] and all(step["ok"] is not False for step in before)
    return last["step"], last["message"]


def test_a_sound_link_passes_every_step():
    with ScriptedServer(METER) as meter:
        steps = cli("doctor --json", meter.address).json["steps"]
    names = [step["step"] for step in steps if step["ok"]]
    assert names == ["address", "library", "open", "heard", "identity", "model", "reading"]
    assert steps[-1]["message"] == "One reading: 7.2708 × 10⁻⁵ V (dcv, ok)"


def test_a_handheld_is_found_by_ear_on_any_function(monkeypatch):
    monkeypatch.setattr(discovery, "LISTEN_SECONDS", 5)
    monkeypatch.setattr(discovery, "_STREAMING", ["es51922"])
    with ScriptedServer(stream=ohm_frame("5235", 1)) as meter:
        report = doctor(meter.serial_address)
    assert report["ok"] and "523.5" in report["steps"][-1]["message"]
    assert meter.received == []


def test_a_failure_exits_with_1():
    code, out, _err = cli("doctor nonsense --json")
    assert (code, json.loads(out)["steps"][0]["step"]) == (1, "address")
    assert cli("doctor sim:34401a --model nothing").code == 2


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "usb.backend.libusb1", None)
    monkeypatch.setattr(checks, "_opening", lambda *_args: pytest.fail("it was opened"))
    step, message = failure("USB0::1::2::3::INSTR")
    assert step == "library" and "mesurage[usb]" in message


def test_a_closed_port_recalls_the_usual_one():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        step, message = failure(f"127.0.0.1:{closed.getsockname()[1]}", model="34461a")
    assert step == "open" and "5025" in message


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")
def test_a_busy_or_forbidden_port(monkeypatch):
    import serial

    ends = os.openpty()
    with serial.Serial(name := os.ttyname(ends[1]), exclusive=True):
        assert "busy" in failure(name)[1]
    monkeypatch.setattr(os, "access", lambda *_args: False)
    step, message = failure(name)
    assert step == "permission" and "usermod -aG" in message and "root" not in message
    for end in ends:
        os.close(end)


def test_silence(monkeypatch):
    for module in (connect, discovery):
        monkeypatch.setattr(module, "GREETING_SECONDS", 0.05)
    with ScriptedServer() as silent:
        assert failure(silent.address)[0] == "heard"


@pytest.mark.parametrize(
    ("identity", "model", "advice"),
    [("ACME,DMM9,1,2", None, "--model scpi"), (METER["*IDN?"], "34461a", "--model 34401a")],
)
def test_another_model(identity, model, advice):
    with ScriptedServer({"*IDN?": identity}) as meter:
        step, message = failure(meter.address, model=model)
    assert step == "model" and advice in message


def test_the_baud_rate_that_works_is_found(monkeypatch):
    send = SerialLink._send

    def only_at_115200(link, data):
        if link.wiring.baud != 115200:
            raise OSError
        send(link, data)

    monkeypatch.setattr(SerialLink, "_send", only_at_115200)
    with ScriptedServer(METER) as meter:
        step, message = failure(meter.serial_address, model="34401a")
        assert step == "baud" and "--baud 115200" in message
        assert doctor(meter.serial_address, model="34401a", baud=115200)["ok"]


def test_the_installation(tmp_path, monkeypatch):
    assert doctor()["ok"] and not list(tmp_path.glob("*.db"))
    (tmp_path / "other").write_text("not a database")
    assert failure(db=tmp_path / "other")[0] == "database"
    monkeypatch.setenv("MESURAGE_VISA", str(tmp_path / "visa.dll"))
    assert failure()[0] == "visa"
