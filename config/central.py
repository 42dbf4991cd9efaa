"""The address of a central database. No message repeats it, as it may hold a password."""

import re
import socket
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import unquote

from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from ..vocabulary.text import printable
from .bench import Bench
from .monitoring import address_in

_MEANT = re.compile(r"(?i)\s*postgres(ql)?(\+\w+)?:|.*\bpassword\s*=")
# The last @ ends the password, which may then hold any character as it is.
_URL = re.compile(
    r"(?i)postgres(?:ql)?(?:\+psycopg)?://(?:(?P<user>[^:/?=]*)(?::(?P<password>.*))?@)?"
    r"(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<host>[\w.%-]*))(?::(?P<port>[0-9]{1,5}))?"
    r"(?:/(?P<dbname>[^?@=]*))?(?:\?(?P<query>[^@]*))?"
)
MAX_URL = 2000


@dataclass(frozen=True)
class Server:
    name: str  # all of it that may be shown
    settings: Mapping[str, str] = field(repr=False)  # as libpq names them


def names_a_server(text: str) -> bool:
    """Even badly: it must not then be taken for a file, whose name messages would repeat."""
    return bool(_MEANT.match(text))


def parse_server(url: str) -> Server:
    found = _URL.fullmatch(url.strip()) if len(url) <= MAX_URL else None
    # An @ in the query could as well end a password.
    if not found or re.search(r"\?\w+=", found["password"] or ""):
        raise malformed()
    parts = found.groupdict("")
    parts["host"] += parts.pop("ipv6")
    for pair in filter(None, parts.pop("query").split("&")):
        key, equals, value = pair.partition("=")
        astray = "password" in value.lower() and "=" in value and not key.endswith("password")
        if astray or not equals or not re.fullmatch("[a-z_]+", key):
            raise malformed()
        parts[key] = value
    settings = {key: unquote(value) for key, value in parts.items() if value}
    if any(re.search("[\0\ud800-\udfff]", value) for value in settings.values()):
        raise malformed()
    host = f"[{found['ipv6']}]" if found["ipv6"] else settings.get("host", "")
    port = f":{settings['port']}" if "port" in settings else ""
    return Server(printable(f"postgresql://{host}{port}/{settings.get('dbname', '')}"), settings)


def malformed() -> InputError:
    return InputError(
        _(
            "Write the central database as postgresql://user@host:5432/name. After a ?, give "
            "only PostgreSQL's own options, with %40 for @ and %26 for & in their values."
        )
    )


def bench_name(given: str | None) -> str:
    """What a bench is called centrally: by default, the computer's name."""
    if given is None:
        return printable(socket.gethostname())
    if not 0 < len(given.strip()) <= 64 or printable(given) != given:
        raise InputError(_("A name has from 1 to 64 printable characters."))
    return given.strip()


def read_central(bench: Bench) -> tuple[Server, str] | None:
    """The central database that [publish] names, and the bench's name there."""
    section = bench.file.section("publish")
    key, url = address_in(section, "central")
    name = section.text("central_name") if "central_name" in section else None
    if key not in section:
        if name is not None:
            problem = _("No central database is named. Add central or central_env.")
            raise section.error("central_name", problem)
        return None
    with section.at(key):
        server = parse_server(url)
    with section.at("central_name"):
        return server, bench_name(name)
