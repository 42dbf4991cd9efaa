"""One connection to an MQTT broker, driven by its caller's thread."""

import ssl
import time
from collections.abc import Callable
from typing import Any

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTErrorCode
from paho.mqtt.reasoncodes import ReasonCode

from ...config.broker import Broker
from ...vocabulary.language import _
from .mqtt_messages import Message

CONNECT_SECONDS = 3.0
ANSWER_SECONDS = 10.0  # a broker that acknowledges nothing for this long is left
KEEPALIVE_SECONDS = 10  # the broker sends the will after one and a half times this
_NOT_ALLOWED = ("Bad user name or password", "Not authorized")


class LinkError(Exception):
    """Its text is ours, so it cannot hold a password."""


class Link:
    """Never reconnects: a new one starts with nothing queued, so nothing piles up in paho."""

    def __init__(self, broker: Broker, name: str, will: Message, late: Callable[[], bool]) -> None:
        self._broker, self._late = broker, late
        self._answer: ReasonCode | None = None
        self._client = client = Client(
            CallbackAPIVersion.VERSION2, name, reconnect_on_failure=False
        )
        client.connect_timeout = CONNECT_SECONDS
        client.max_inflight_messages = 0  # the caller's batch is the limit
        client.on_connect = self._connected
        client.will_set(will.topic, will.payload, qos=1, retain=will.retain)
        if broker.user is not None:
            client.username_pw_set(broker.user, broker.password)  # type: ignore[arg-type]

    def open(self) -> None:
        try:
            if self._broker.tls:
                self._client.tls_set_context(ssl.create_default_context())
            self._client.connect(self._broker.host, self._broker.port, KEEPALIVE_SECONDS)
        except ssl.SSLCertVerificationError:
            raise LinkError(_("its certificate is not trusted for this name")) from None
        except ssl.SSLError:
            raise LinkError(_("it does not speak TLS on this port")) from None
        except (OSError, ValueError):
            raise LinkError(_("it cannot be reached")) from None
        self._await(lambda: self._answer is not None)

    def send(self, messages: list[Message]) -> None:
        """Each leaves the list once the broker has acknowledged it."""
        receipts = [self._client.publish(m.topic, m.payload, 1, m.retain) for m in messages]
        for receipt in receipts:
            if receipt.rc != MQTTErrorCode.MQTT_ERR_SUCCESS:
                raise self._broken()
            self._await(receipt.is_published)
            del messages[0]

    def idle(self, seconds: float) -> None:
        if self._client.loop(seconds) != MQTTErrorCode.MQTT_ERR_SUCCESS:
            raise self._broken()

    def leave(self) -> None:
        """In order, so that the broker discards the will."""
        self._client.disconnect()

    def close(self) -> None:
        self._client.on_connect = None  # without this cycle, paho's own sockets close at once
        if link := self._client.socket():
            link.close()

    def _await(self, done: Callable[[], bool]) -> None:
        deadline = time.monotonic() + ANSWER_SECONDS
        while not done():
            if time.monotonic() > deadline or self._late():
                raise LinkError(_("it does not answer"))
            self.idle(0.1)

    def _connected(
        self, _client: Client, _data: Any, _flags: Any, code: ReasonCode, _more: Any
    ) -> None:
        self._answer = code

    def _broken(self) -> LinkError:
        if self._answer is not None and self._answer.getName() in _NOT_ALLOWED:
            return LinkError(_("it refuses this user or password"))
        return LinkError(_("it closed the connection"))
