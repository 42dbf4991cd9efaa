import json
import socket
import sys
import threading

import httpx
import mesurage
import pytest
from mesurage.acquisition.exclusive import place_of
from mesurage.config.address import parse_address
from mesurage.simulators.signals import Drive
from program import cli, spawn, write
from served import served, until
from simulated import simulate

SWEEP = """
[instruments.supply]
address = "{supply}"
model = "dp832"
[instruments.meter]
address = "{meter}"
[quantities.U]
instrument = "meter"
function = "dcv"
[sweep]
source = "supply"
set = "voltage"
values = ["1 V", "2 V"]
settle = "600 s"
limits = {{ voltage = "5 V", current = "10 mA" }}
"""


def test_a_busy_port_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        outcome = cli(f"serve --port {port}")
    assert outcome.code == 1
    assert f"Port {port} is in use" in outcome.err
    assert "--port" in outcome.err


def test_a_wrong_port_or_bench_is_refused_before_listening(tmp_path):
    assert cli("serve --port 70000").code == 2
    assert "line 1" in cli("serve --port 0", write(tmp_path, "[oops")).err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no signal that can be caught")
def test_stopping_the_server_ends_its_runs_and_switches_sources_off(tmp_path):
    drive = Drive()
    with simulate("dp832", drive=drive) as supply, simulate("34461a") as meter:
        bench = write(tmp_path, SWEEP.format(supply=supply.address, meter=meter.address))
        with spawn("serve --port 0 --json", bench) as process:
            try:
                url = json.loads(process.stdout.readline())["url"]
                with httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
                    client.post("/api/runs", json={"bench": "file"}).raise_for_status()
                    until(drive.on)
                    with client.stream("GET", "/api/runs/1/events"):
                        process.terminate()
                        said = process.communicate(timeout=60)[1]
            finally:
                process.kill()
        assert not drive.on()
    assert (process.returncode, "Traceback" in said) == (0, False)
    assert mesurage.runs()[0]["state"] == "stopped"


def test_one_instrument_serves_one_run_whoever_starts_it(tmp_path):
    with simulate("34461a") as meter, served(tmp_path) as server:
        port = parse_address(meter.address).port
        run = server.start(measure={"address": meter.address, "count": 1000, "every": "1 s"})
        again = {"measure": {"address": f"localhost:{port}", "count": 1}}
        refused = server.client.post("/api/runs", json=again)
        assert (refused.status_code, "Another run" in refused.text) == (409, True)
        assert "Another run" in cli("measure --db", tmp_path / "served.db", meter.address).err
        server.client.post(f"/api/runs/{run}/stop")
        assert server.finished(server.start(**again))["state"] == "complete"


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("com3", "ASRL3::INSTR", True),
        ("COM3", "COM4", False),
        ("GPIB0::22::INSTR", "gpib::22", True),
        ("GPIB0::22::INSTR", "GPIB1::22::INSTR", False),
        ("192.0.2.10:5025", "TCPIP0::192.0.2.10::inst0::INSTR", True),
        ("socket://192.0.2.10:4001", "socket://192.0.2.10:4002", False),
    ],
)
def test_spellings_of_one_address_are_recognised(one, other, same):
    assert (place_of(parse_address(one)) == place_of(parse_address(other))) == same


def test_a_run_started_elsewhere_is_followed_but_not_stopped(tmp_path):
    options = {"n": 12, "every": 0.1, "db": tmp_path / "served.db"}
    with served(tmp_path) as server:
        elsewhere = threading.Thread(target=mesurage.measure, args=["sim:34461a"], kwargs=options)
        elsewhere.start()
        until(lambda: server.client.get("/api/runs").json()["runs"])
        stop = server.client.post("/api/runs/1/stop")
        events = list(server.events(1, after="0"))
        elsewhere.join()
    assert stop.status_code == 409 or stop.json()["state"] == "complete"
    readings = [one for kind, data, _id in events if kind == "reading" for one in data["readings"]]
    stored = mesurage.readings(db=options["db"])["U"].value.tolist()
    assert [one["value"] for one in readings] == stored
    assert len(stored) == 12
    assert events[-1][1] == {"state": "complete"}
