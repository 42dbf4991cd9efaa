"""Connecting to the central database, which is PostgreSQL."""

import time
from collections.abc import Generator
from typing import Any

import psycopg
from psycopg.abc import Buffer
from psycopg.adapt import Loader
from psycopg.conninfo import make_conninfo
from sqlalchemy import Engine, create_engine

from ...config.central import Server, malformed
from ...vocabulary.errors import StoreError
from ...vocabulary.language import _
from ...vocabulary.text import printable
from .central_schema import prepare

CONNECT_SECONDS = 5
SILENCE_SECONDS = 30.0

# The last four free a run's lock when the bench that holds it has vanished.
_SESSION = """
SET search_path = mesurage; SET extra_float_digits = 3; SET lock_timeout = '20s';
SET default_transaction_isolation = 'read committed';
SET idle_in_transaction_session_timeout = '60s'; SET tcp_keepalives_idle = 30;
SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3
"""
# PostgreSQL's text cannot hold NUL. Unicode sets this code point aside for such private needs.
_ESCAPE = "\ufdd0"

Link = psycopg.Connection[tuple[Any, ...]]


def escaped(value: object) -> object:
    if not isinstance(value, str):
        return value
    return value.replace(_ESCAPE, f"{_ESCAPE}1").replace("\0", f"{_ESCAPE}0")


class _Unescaping(Loader):
    def load(self, data: Buffer) -> str:
        return str(data, "utf-8").replace(f"{_ESCAPE}0", "\0").replace(f"{_ESCAPE}1", _ESCAPE)


class _Impatient(Link):
    """libpq would wait for ever for a server that is frozen but still connected."""

    def wait(self, gen: Any, *args: Any, **options: Any) -> Any:
        return super().wait(self._watched(gen), *args, **options)

    def _watched(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        try:
            awaited, heard = next(steps), time.monotonic()
            while True:
                if ready := (yield awaited):
                    heard = time.monotonic()
                elif time.monotonic() > heard + SILENCE_SECONDS:
                    self.pgconn.finish()
                    raise psycopg.OperationalError(_("the server does not answer"))
                awaited = steps.send(ready)
        except StopIteration as done:
            return done.value


def connection_text(server: Server) -> str:
    defaults = {"connect_timeout": str(CONNECT_SECONDS), "application_name": "mesurage"}
    try:
        return make_conninfo("", **{**defaults, **server.settings, "client_encoding": "UTF8"})
    except (psycopg.Error, TypeError):
        raise malformed() from None  # the unknown option may be a piece of the password


def connect(server: Server, *, create: bool = False) -> Link:
    try:
        link = _Impatient.connect(connection_text(server), autocommit=True)
    except (psycopg.Error, UnicodeError) as error:  # the latter for an impossible host name
        raise trouble(server, error) from None  # it carries the connection, password included
    try:
        link.adapters.register_loader("text", _Unescaping)
        link.execute(_SESSION)
        prepare(link, server.name, create=create)
    except BaseException as error:
        link.close()
        if isinstance(error, psycopg.Error):
            raise trouble(server, error) from error
        raise
    return link


def reading_engine(server: Server) -> Engine:
    return create_engine(
        "postgresql+psycopg://",
        creator=lambda: connect(server),
        isolation_level="AUTOCOMMIT",
        use_native_hstore=False,
        pool_pre_ping=True,  # a page outlives a restart of the server
        max_overflow=-1,
    )


def trouble(server: Server, error: object) -> StoreError:
    reason = printable(str(error).strip().partition("\n")[0]).rpartition("failed: ")[2]
    if "password authentication" in str(error) or "no password supplied" in str(error):
        advice = _("Check the user and the password.")
    elif getattr(error, "sqlstate", None) in ("42501", "25006"):
        advice = _("Ask its administrator for that right, or name another user.")
    else:
        advice = _("Check the address, the network and the server.")
    return StoreError(
        _(
            "The central database {database} cannot be used ({reason}). {advice}",
            database=server.name,
            reason=" ".join(reason.split()).rstrip("."),
            advice=advice,
        )
    )
