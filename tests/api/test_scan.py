"""Every lister is a stand-in: the real ones would reach this machine's ports and its network."""

import os
import sys
import tomllib
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import pyvisa
from mesurage.api.scan import scan
from mesurage.drivers import discovery, libraries, listing
from mesurage.drivers.listing import Place
from program import cli
from pyvisa.constants import InterfaceType
from pyvisa_py.sessions import Session
from scripted import ScriptedServer
from simulated import simulate
from transcripts import IDN_34401A, METER
from ut61e_frames import ohm_frame

REAL = {name: getattr(listing, name) for name in ("serial", "usb", "gpib", "hid")}


def forbidden(*_args):
    pytest.fail("the network was searched")  # not an Exception, so the scan cannot swallow it


@pytest.fixture(autouse=True)
def places(monkeypatch):
    found = []
    for name in REAL:
        monkeypatch.setattr(listing, name, lambda: found)
    monkeypatch.setattr(listing, "network", forbidden)
    monkeypatch.setattr(pyvisa.ResourceManager, "list_resources", forbidden)
    for _key, kind in Session.iter_valid_session_classes():
        monkeypatch.setattr(kind, "list_resources", forbidden)
    monkeypatch.setattr(libraries, "lacking", lambda _name: "")
    monkeypatch.setattr(discovery, "LISTEN_SECONDS", 0.2)
    return found


@pytest.fixture
def plug(places):
    def plug(*script, label="", **options):
        server = stack.enter_context(ScriptedServer(*script, **options))
        places.append(Place(server.serial_address, label, "A1"))
        return server

    with ExitStack() as stack:
        yield plug


def test_it_listens_first_and_writes_a_bench_that_runs(plug, tmp_path):
    handheld, bench = plug(stream=ohm_frame("5235", 1)), plug(METER)
    noisy = plug(stream=b"hello\n")
    path = tmp_path / "bench.toml"
    found = cli("scan --json -o", path).json["instruments"]
    assert [one["models"][:1] for one in found] == [["ut61e"], ["34401a"], []]
    assert [one["sent"] for one in found] == [[], ["*IDN?"], []]
    assert (handheld.received, bench.received, noisy.received) == ([], ["*IDN?"], [])
    assert found[1]["identity"] == IDN_34401A
    handheld.stream = b"012345;000:0\r\n"  # 1.2345 V DC
    results = cli("run --json -n 2", path).json["results"]
    assert [r["value"] for r in results] == pytest.approx([1.2345, 7.2708e-5])


def test_a_silent_port_gets_identity_queries_only(plug, monkeypatch):
    monkeypatch.setattr(discovery, "ASK_SECONDS", 0.05)
    silent = plug()
    (found,) = scan()["instruments"]
    assert {"*IDN?"} <= set(silent.received) <= {"*IDN?", "ID", ""}
    assert (found["models"], found["message"]) == ([], "No answer.")


def test_listen_only_sends_nothing(plug, places, tmp_path):
    meter = plug(METER, label="FT232R \x1b[2J")
    places.append(Place(meter.address))
    code, out, err = cli("scan --listen-only -o", tmp_path / "bench.toml")
    assert (code, meter.received, list(tmp_path.glob("*.toml"))) == (1, [], [])
    assert "FT232R" in out and "\x1b" not in out and "no bench file" in err


def test_the_network_is_searched_on_request_only(monkeypatch):
    assert "--network" in cli("scan").out
    hostile = IDN_34401A + '"\r[publish]\x00\xff'
    with (
        ScriptedServer({"*IDN?": hostile}) as meter,
        ScriptedServer({"*IDN?": "ACME,DMM9,1,2"}) as other,
    ):
        found = [Place(meter.address), Place(other.address), Place("VICP::")]
        monkeypatch.setattr(listing, "network", lambda: found)
        report = scan(network=True)
    assert "--model scpi" in report["instruments"][1]["message"]
    bench = tomllib.loads(report["bench"])
    assert set(bench) == {"instruments", "quantities", "schedule"}
    assert bench["instruments"] == {"meter1": {"address": meter.address, "model": "34401a"}}


def test_a_file_is_never_replaced(tmp_path):
    (tmp_path / "b").write_text("mine")
    assert cli("scan -o", tmp_path / "b").code == 2
    assert (tmp_path / "b").read_text() == "mine"


def test_a_failed_listing_hides_no_other(monkeypatch):
    monkeypatch.setattr(listing, "usb", lambda: os.stat(""))  # noqa: PTH116
    monkeypatch.setattr(libraries, "lacking", lambda name: "install" * (name == "gpib"))
    failed, lacking = scan()["notes"]
    assert failed.startswith("The usb listing failed") and lacking == "install"


def test_local_listings_ask_one_interface_each(monkeypatch):
    names = {InterfaceType.usb: "USB0::6833::1230::DS1Z::0::INSTR", InterfaceType.gpib: "GPIB0::22"}
    monkeypatch.setattr(
        Session,
        "get_session_class",
        lambda kind, _name: SimpleNamespace(list_resources=lambda: [names[kind]]),
    )
    monkeypatch.setenv("MESURAGE_VISA", "@ivi")
    assert REAL["usb"]() == [(names[InterfaceType.usb], "USBTMC", "DS1Z")]
    assert REAL["gpib"]() == [("GPIB0::22", "GPIB", "")]
    cables = {(0x10C4, 0xEA80): [{"serial_number": "007", "product_string": "CP2110"}]}
    library = SimpleNamespace(enumerate=lambda *ids: cables.get(ids, []))
    monkeypatch.setitem(sys.modules, "hid", library)
    assert REAL["hid"]() == [("hid:10c4:ea80:007", "CP2110", "007")]
    port = SimpleNamespace(device="COM3", description="CH340", serial_number=None)
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: [port])
    assert REAL["serial"]() == [("COM3", "CH340", "")]


def test_a_source_is_named_and_left_out_of_the_bench(plug, places):
    with simulate("ka3005p") as supply:
        places.append(Place(supply.address))
        plug(METER)
        found = scan()
    assert [one["models"] for one in found["instruments"]] == [["ka3005p"], ["34401a"]]
    assert '# model = "ka3005p"' in found["bench"]
    assert list(tomllib.loads(found["bench"])["instruments"]) == ["meter2"]


def test_a_source_is_not_offered_for_measuring(plug):
    plug({"*IDN?": "RIGOL TECHNOLOGIES,DP832,DP8C233203778,00.01.16"})
    assert "mesurage doctor" in cli("scan").out
