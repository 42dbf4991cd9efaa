"""A Mosquitto of the test's own on loopback, and a subscriber to it."""

import json
import os
import shutil
import socket
import subprocess
from contextlib import contextmanager
from typing import NamedTuple

import pytest
from scripted import wait_until

PATIENCE = 30


def program(name):
    path = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin", "/usr/local/sbin"])
    return shutil.which(name, path=path) or pytest.skip(f"{name} is not installed")


class Mosquitto:
    """It forgets everything when it stops, unless `settings` ask for persistence."""

    def __init__(self, folder, settings, password):
        self._command = [program("mosquitto"), "-c", str(folder / "mosquitto.conf")]
        self._log = folder / "mosquitto.log"
        self.process, self.password = None, password
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        lines = [f"listener {self.port} 127.0.0.1", "max_queued_messages 0", *settings]
        # Started by root, it would become a user that cannot read the folder.
        lines += ["user root", f"allow_anonymous {str(not password).lower()}"]
        if password:
            file = folder / "passwords"
            subprocess.run(
                [program("mosquitto_passwd"), "-c", "-b", file, "lab", password], check=True
            )
            lines.append(f"password_file {file}")
        (folder / "mosquitto.conf").write_text("\n".join([*lines, ""]), encoding="utf-8")

    def start(self):
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(self._command, stdout=log, stderr=log)

        def ready():
            said = self._log.read_text("utf-8")
            assert self.process.poll() is None, said
            return " running" in said

        wait_until(ready, PATIENCE)

    def stop(self):
        self.process.terminate()
        self.process.wait(PATIENCE)

    def kill(self):
        self.process.kill()
        self.process.wait(PATIENCE)


@contextmanager
def mosquitto(folder, *settings, password=None):
    pytest.importorskip("paho.mqtt", reason="paho-mqtt is not installed")
    broker = Mosquitto(folder, settings, password)
    try:
        broker.start()
        yield broker
    finally:
        if broker.process:
            broker.kill()


class Heard(NamedTuple):
    topic: str
    body: dict
    retained: bool


class Listener(list):
    def on(self, ending):
        return [one.body for one in list(self) if one.topic.endswith(ending)]

    def wait(self, ending, **keys):
        """The first message on such a topic that has those values."""

        def found():
            return [body for body in self.on(ending) if keys.items() <= body.items()]

        wait_until(found, PATIENCE)
        return found()[0]


@contextmanager
def listening(broker, session="", authority=None):
    """To every topic. The broker keeps what a named `session` misses."""
    from paho.mqtt.client import CallbackAPIVersion, Client

    heard, subscribed = Listener(), []
    client = Client(CallbackAPIVersion.VERSION2, session, clean_session=not session)
    client.reconnect_delay_set(0.05, 0.2)
    client.on_connect = lambda own, *_: own.subscribe("#", qos=1)
    client.on_subscribe = lambda *_: subscribed.append(True)
    client.on_message = lambda _client, _data, message: heard.append(
        Heard(message.topic, json.loads(message.payload), message.retain)
    )
    if broker.password:
        client.username_pw_set("lab", broker.password)
    if authority:
        client.tls_set(str(authority))
    client.connect("127.0.0.1", broker.port)
    client.loop_start()
    try:
        wait_until(lambda: subscribed, PATIENCE)
        yield heard
    finally:
        client.disconnect()
        client.loop_stop()
