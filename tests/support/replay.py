"""Serve a file made with --trace on loopback, so that a bug report becomes a test."""

import json
import socket
import threading
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

from mesurage.drivers.links.link import Link

PATIENCE = 10


def connections(path, address=None):
    """The events of each connection to one address; by default, the first in the file."""
    lines = Path(path).read_text(encoding="utf-8").splitlines(keepends=True)[1:]
    events = [json.loads(line) for line in lines if line.endswith("\n")]  # a crash cuts the last
    address = address or events[0]["address"]
    links = {}
    for event in events:
        if event["event"] == "full":
            break
        if event["address"] == address:
            links.setdefault(event["link"], []).append(event)
    return [events for events in links.values() if events[0]["event"] == "open"]


class Replay:
    """Each new client gets the next recorded connection, with no recorded pause.

    `mismatches` lists (recorded, sent) wherever the driver now sends something else. A stream is
    played in step with its reader, in this process, since a driver drops frames that come early.
    """

    def __init__(self, path, address=None):
        self.mismatches = []
        self._connections = connections(path, address)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.settimeout(0.05)
        self._port = self._listener.getsockname()[1]
        stream = self._connections[0][0]["kind"] not in ("socket", "visa")
        self.address = f"{'socket://' if stream else ''}127.0.0.1:{self._port}"
        self._stopped = threading.Event()
        self._turn = threading.Condition()
        self._reader, self._taken, self._wanted = None, 0, -1
        self._patch = patch.object(Link, "receive", self._watching(Link.receive))

    def __enter__(self):
        self._patch.start()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *error):
        self._stopped.set()
        self._patch.stop()
        with self._turn:
            self._turn.notify_all()
        self._thread.join(PATIENCE)

    def _watching(self, receive):
        def watched(link, wait, **options):
            if link.address.port != self._port:
                return receive(link, wait, **options)
            with self._turn:
                if link is not self._reader:
                    self._reader, self._taken = link, 0
                if wait:
                    self._wanted = self._taken
                    self._turn.notify_all()
            data = receive(link, wait, **options)
            self._taken += len(data)
            return data

        return watched

    def _serve(self):
        with self._listener:
            while self._connections and not self._stopped.is_set():
                with suppress(OSError), self._listener.accept()[0] as client:
                    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    client.settimeout(PATIENCE)
                    with client.makefile("rb") as commands:
                        self._play(client, commands, self._connections.pop(0))

    def _play(self, client, commands, events):
        streaming, given = all(event["event"] != "send" for event in events), 0
        for event in events:
            kind, data = event["event"], event.get("data", "").encode("latin-1")
            if kind == "send" and (sent := commands.read(len(data))) != data:
                self.mismatches.append((data, sent))
                return
            if streaming and (kind == "receive" or event.get("cause") == "disconnected"):
                self._await_reader(given)
            if kind == "receive" or (kind == "queued" and not streaming):
                client.sendall(data)
                given += len(data)
            if event.get("cause") == "disconnected":
                break
        else:
            commands.read()  # silent until the client leaves
        self._wanted = -1

    def _await_reader(self, given):
        with self._turn:
            self._turn.wait_for(lambda: self._wanted == given or self._stopped.is_set(), PATIENCE)
