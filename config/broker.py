"""The MQTT broker that a bench file names under [publish]."""

import re
import socket
from dataclasses import dataclass, field
from urllib.parse import unquote, unquote_to_bytes, urlsplit

from ..vocabulary.language import _
from .bench import Bench
from .monitoring import address_in
from .section import MAX_TEXT, Section

PORTS = {"mqtt": 1883, "mqtts": 8883}
MAX_PREFIX = 200


@dataclass(frozen=True)
class Broker:
    origin: str  # all of the address that may be shown
    host: str
    port: int
    tls: bool
    prefix: str
    user: str | None = field(repr=False)
    password: bytes | None = field(repr=False)


def read_broker(bench: Bench) -> Broker | None:
    section = bench.file.section("publish")
    key, url = address_in(section, "mqtt")
    if key not in section:
        if "mqtt_prefix" in section:
            raise section.error("mqtt_prefix", _("No broker is named. Add mqtt or mqtt_env."))
        return None
    if not _is_broker_address(url):
        problem = _(
            "Write the broker as mqtt://host:port or mqtts://user:password@host:port, with no "
            "path, space or accent. In a password, write / as %2F, ? as %3F and # as %23."
        )
        raise section.error(key, problem)
    parts = urlsplit(url)
    return Broker(
        origin=f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}",
        host=parts.hostname or "",
        port=parts.port or PORTS[parts.scheme],
        tls=parts.scheme == "mqtts",
        prefix=_prefix(section, bench.title),
        user=None if parts.username is None else unquote(parts.username),
        password=None if parts.password is None else unquote_to_bytes(parts.password),
    )


def topic_level(name: str) -> str:
    """One level of a topic, with what MQTT would interpret or refuse escaped as in a URL."""
    return "".join(
        c
        if c.isprintable() and c not in "+#/$%"
        else "".join(f"%{byte:02X}" for byte in c.encode(errors="surrogatepass"))
        for c in name
    )


def _is_broker_address(url: str) -> bool:
    if len(url) > MAX_TEXT or not re.fullmatch(r"(?=[!-~]+\Z)mqtts?://[^/?#]+/?", url):
        return False
    try:
        parts = urlsplit(url)
        return bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def _prefix(section: Section, title: str) -> str:
    if "mqtt_prefix" not in section:
        names = ("mesurage", socket.gethostname().partition(".")[0], title.strip()[:MAX_PREFIX])
        return "/".join(topic_level(name) for name in names if name)
    prefix = section.text("mqtt_prefix").removesuffix("/")
    plain = prefix.isprintable() and re.fullmatch(r"(?!\$)[^/+#]+(/[^/+#]+)*", prefix)
    if not plain or len(prefix) > MAX_PREFIX:
        problem = _(
            'Write the prefix as in "lab/bench-3": {limit} printable characters at most, with no '
            "+ or #, no empty level and no $ at the start.",
            limit=MAX_PREFIX,
        )
        raise section.error("mqtt_prefix", problem)
    return prefix
