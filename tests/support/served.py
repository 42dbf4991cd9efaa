"""A real server on a free loopback port, in this process."""

import json
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass

import httpx
from mesurage.web.server import Server
from mesurage.web.state import ServerState, Settings

PATIENCE = 60


@dataclass
class Served:
    url: str
    token: str
    client: httpx.Client  # the owner's
    state: ServerState

    def ask(self, method, path, token=None, **options):
        """With that token, or with none."""
        request = self.client.build_request(method, path, **options)
        del request.headers["Authorization"]
        if token:
            request.headers["Authorization"] = f"Bearer {token}"
        return self.client.send(request)

    def join(self, name):
        """A new group's token."""
        body = {"code": self.state.classroom.code, "name": name}
        return self.ask("POST", "/api/class/join", json=body).raise_for_status().json()["token"]

    def start(self, token=None, **body):
        answer = self.ask("POST", "/api/runs", token or self.token, json=body)
        assert answer.status_code == 201, answer.text
        return answer.json()["run"]

    def events(self, run, token=None, **params):
        """Each event of a run's stream, as (kind, data, id)."""
        headers = {"Authorization": f"Bearer {token or self.token}"}
        path = f"/api/runs/{run}/events"
        with self.client.stream("GET", path, params=params, headers=headers) as answer:
            assert answer.status_code == 200, answer.read()
            fields = {}
            for line in answer.iter_lines():
                if line:
                    fields.update([line.split(": ", 1)])
                elif "event" in fields:
                    yield fields["event"], json.loads(fields["data"]), fields.get("id")
                    fields = {}

    def finished(self, run, token=None):
        """Its last view, once it has ended."""
        return [data for kind, data, _id in self.events(run, token) if kind == "view"][-1]


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


@contextmanager
def served(tmp_path, **settings):
    """`settings` are those of web.state.Settings; `simulate=True` opens a class."""
    usual = {"db": tmp_path / "served.db", "port": 0, "lang": "en"}
    with Server(Settings(**usual | settings)) as server:
        thread = threading.Thread(target=server.run, daemon=True)
        thread.start()
        token = server.state.token
        options = {"timeout": PATIENCE, "trust_env": False, "verify": False}
        try:
            headers = {"Authorization": f"Bearer {token}"}
            with httpx.Client(base_url=server.url, headers=headers, **options) as client:
                yield Served(server.url, token, client, server.state)
        finally:
            server.stop()
            thread.join(PATIENCE)
