import asyncio
import io
import re
import socket
import zipfile
from contextlib import ExitStack

import httpx
import pytest
from mesurage.acquisition.simulation import truth_of
from mesurage.config.experiments import experiment
from mesurage.web import limits, running
from mesurage.web.guard import Guard
from mesurage.web.state import ServerState, Settings
from program import cli, write
from served import served, until
from starlette.applications import Starlette

SLOW = {"model": "34461a", "count": 10_000, "every": "1 s"}
OPEN = {"/api/session", "/api/messages", "/api/class/join", "/health"}


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    text = '[instruments.m]\naddress = "sim:34461a"\n[quantities.U]\nfunction = "dcv"\n'
    with served(folder, simulate=True, bench=write(folder, text)) as server:
        server.ada, server.bob = server.join("Ada"), server.join("Bob")
        server.run = server.start(server.ada, bench="resistor", count=5, speed=1000)
        server.finished(server.run, server.ada)
        yield server


def routes(server):
    paths = server.client.get("/api/openapi.json").json()["paths"]
    return [(method.upper(), path) for path, methods in paths.items() for method in methods]


def test_alone_on_loopback_no_token_is_needed(tmp_path):
    with served(tmp_path) as server:
        assert server.ask("GET", "/api/session").json()["role"] == "owner"
        page = server.ask("GET", "/")
        assert "default-src 'self'" in page.headers["content-security-policy"]


@pytest.mark.parametrize(
    ("host", "needed"), [("127.0.0.1", False), ("::1", False), ("0.0.0.0", True), ("lab-pc", True)]
)
def test_any_other_interface_needs_the_token(tmp_path, host, needed):
    state = ServerState(Settings(tmp_path / "a.db", host=host))
    state.close()
    assert state.needs_token == needed


@pytest.mark.parametrize(
    ("listening", "headers", "passes"),
    [
        ("127.0.0.1", {"Host": "localhost:8000"}, True),
        ("127.0.0.1", {"Host": "[::1]:8000", "Origin": "http://[::1]:8000"}, True),
        ("127.0.0.1", {"Host": "other.example:8000"}, False),
        ("127.0.0.1", {"Host": "127.0.0.1.other.example"}, False),
        ("127.0.0.1", {"Host": "192.0.2.1:8000"}, False),
        ("127.0.0.1", {"Host": ""}, False),
        ("127.0.0.1", {"Host": "localhost:8000", "Origin": "http://localhost:9000"}, False),
        ("127.0.0.1", {"Host": "localhost:8000", "Origin": "null"}, False),
        ("127.0.0.1", {"Host": "localhost:8000", "Sec-Fetch-Site": "cross-site"}, False),
        ("0.0.0.0", {"Host": "192.0.2.1:8000", "Origin": "http://192.0.2.1:8000"}, True),
        ("0.0.0.0", {"Host": "other.example:8000"}, False),
        ("lab-pc", {"Host": "LAB-PC:8000"}, True),
    ],
)
def test_host_and_origin_are_checked(listening, headers, passes):
    # No socket: the guard stands before an application that has no route.
    guarded = httpx.ASGITransport(Guard(Starlette(), Settings(host=listening)))
    request = httpx.Request("GET", "http://localhost/api/runs", headers=headers)
    answer = asyncio.run(guarded.handle_async_request(request))
    assert answer.status_code == (404 if passes else 403)


def test_the_server_refuses_another_origin_even_with_the_token(room):
    assert room.client.get("/api/runs", headers={"Origin": "null"}).status_code == 403


@pytest.mark.parametrize("token", [None, "wrong"])
def test_every_route_but_four_needs_a_token(room, token):
    for method, path in routes(room):
        status = room.ask(method, re.sub("{.*?}", "1", path), token).status_code
        assert (status == 401) == (path not in OPEN), path
    assert room.ask("GET", "/api/runs?token=é").status_code == 401
    assert room.ask("GET", f"/api/runs?token={room.token}").status_code == 200


def test_a_large_request_is_refused_with_or_without_its_length(room):
    body = b" " * (limits.MAX_REQUEST_BYTES + 1)
    for content in (body, iter([body[:500_000], body[500_000:]])):
        assert room.client.post("/api/runs", content=content).status_code == 413


@pytest.mark.parametrize(
    "body",
    [
        {"text": '[instruments.m]\naddress = "sim:34461a"\n[quantities.U]\nfunction = "dcv"'},
        {"bench": "file"},
        {"measure": {"address": "manual"}},
        {"measure": {"address": "sim:own.toml"}},
        {"measure": {"model": "own.toml"}},
        {"measure": {"address": "sim:34461a", "model": "own.toml"}},
    ],
)
def test_a_group_names_no_address_and_no_file(room, body):
    assert room.ask("POST", "/api/runs", room.ada, json=body).status_code == 403


def test_a_group_never_reaches_an_instrument(room):
    with socket.create_server(("127.0.0.1", 0)) as instrument:
        measure = {"address": f"127.0.0.1:{instrument.getsockname()[1]}", "model": "34461a"}
        body = {"measure": measure, "simulate": False}
        assert room.ask("POST", "/api/runs", room.ada, json=body).status_code == 403
        instrument.setblocking(False)
        with pytest.raises(BlockingIOError):
            instrument.accept()


@pytest.mark.parametrize(
    "body",
    [
        {"bench": "demo"},
        {"bench": "resistor", "seed": 1},
        {"measure": SLOW | {"publish": "out.json"}},
        {"measure": SLOW | {"faults": ["drop"]}},
        {"measure": SLOW | {"count": limits.MAX_GROUP_READINGS + 1}},
        {"measure": {"model": "34461a", "duration": "1 s", "count": 0}},
        {"bench": "resistor", "speed": limits.MAX_GROUP_SPEED + 1},
        {"bench": "ohm-before", "sweep": {"points": limits.MAX_GROUP_POINTS + 1}},
        {"bench": "ohm-before", "sweep": {"points": 100, "count": 101}},
        {"bench": "ohm-before", "sweep": {"to": "20 V"}},
    ],
)
def test_a_group_stays_within_its_keys_and_limits(room, body):
    assert room.ask("POST", "/api/runs", room.ada, json=body).status_code == 400


def test_another_groups_run_does_not_exist(room):
    asked = [(method, path) for method, path in routes(room) if "{run}" in path]
    assert len(asked) >= 8
    for method, path in asked:
        assert room.ask(method, path.format(run=room.run), room.bob).status_code == 404, path
    theirs = {"run": room.run, "name": "R1"}
    pair = {"a": theirs, "b": theirs}
    assert room.ask("POST", "/api/runs/compare", room.bob, json=pair).status_code == 404
    assert room.run not in [r["run"] for r in room.ask("GET", "/api/runs", room.bob).json()["runs"]]
    assert room.client.get("/api/runs").json()["runs"][-1]["group"] == "Ada"
    assert room.ask("GET", "/api/benches/file", room.bob).status_code == 404
    assert room.ask("GET", "/api/class", room.bob).status_code == 403


def test_no_answer_to_a_group_holds_a_seed_or_the_truth(room):
    classroom, run = room.state.classroom, f"/api/runs/{room.run}"
    seed = str(classroom.group_of(room.ada).seed)
    truth = truth_of(experiment("resistor").bench(), classroom.circuit_seed)["R1"]
    hidden = [seed, str(classroom.circuit_seed), repr(truth)[:12], "[simulation]"]
    assert seed in room.client.get(f"{run}/export?format=json").text
    paths = ["/api/session", "/api/runs", "/api/benches", "/api/benches/resistor", run]
    paths += [f"{run}/{end}" for end in ("events?after=0", "readings", "report?format=html")]
    paths += [f"{run}/export?format={name}" for name in ("csv", "regressi", "json", "xlsx")]
    for path in paths:
        content = room.ask("GET", path, room.ada).raise_for_status().content
        if path.endswith("xlsx"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            content = b"".join(map(archive.read, archive.namelist()))
        assert not [text for text in hidden if text.encode() in content], path


def test_a_group_has_one_run_at_a_time_and_few_streams(room, monkeypatch):
    monkeypatch.setattr(limits, "MAX_GROUP_STREAMS", 1)
    run = room.start(room.bob, measure=SLOW)
    assert room.ask("POST", "/api/runs", room.bob, json={"measure": SLOW}).status_code == 409
    with ExitStack() as pages:
        path = f"/api/runs/{run}/events?token={room.bob}"
        anonymous = {"Authorization": ""}
        assert pages.enter_context(room.client.stream("GET", path, headers=anonymous)).is_success
        assert room.ask("GET", path).status_code == 429
    until(lambda: not +room.state.busy)
    assert room.ask("POST", f"/api/runs/{run}/stop", room.bob).json()["state"] == "stopped"
    monkeypatch.setattr(running, "MAX_GROUP_RUNS", 1)
    assert room.ask("POST", "/api/runs", room.bob, json={"measure": SLOW}).status_code == 429


def test_the_owners_runs_are_counted_too(room, monkeypatch):
    monkeypatch.setattr(running, "MAX_RUNNING", 1)
    run = room.start(measure=SLOW)
    assert room.client.post("/api/runs", json={"measure": SLOW}).status_code == 429
    room.client.post(f"/api/runs/{run}/stop")


def test_a_group_keeps_its_meters_error_but_not_its_noise(room):
    again = room.start(room.ada, bench="resistor", count=5, speed=1000)
    first, second = (room.finished(run, room.ada)["quantities"][1] for run in (room.run, again))
    assert first["trace"]["value"] != second["trace"]["value"]
    # The noise is 0.03 Ω, and another resistor would be ohms away.
    assert first["latest"]["value"] == pytest.approx(second["latest"]["value"], abs=0.3)


def test_a_token_from_the_environment_outlives_a_restart_unless_it_is_weak(tmp_path, monkeypatch):
    monkeypatch.setenv("MESURAGE_TOKEN", token := "a-long-token-for-the-scraper")
    with served(tmp_path, simulate=True) as server:
        assert httpx.get(f"{server.url}/metrics", params={"token": token}).status_code == 200
        assert httpx.get(f"{server.url}/metrics").status_code == 401
    monkeypatch.setenv("MESURAGE_TOKEN", "lab")
    assert "MESURAGE_TOKEN" in cli("serve --port 0 --no-browser").err
