"""Opening a database, proving that it is ours, and its transactions."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any, Self

import platformdirs
from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import DBAPIError

from ...config.central import Server, names_a_server, parse_server
from ...vocabulary.errors import InputError, StoreError
from ...vocabulary.language import _
from ...vocabulary.text import system_reason
from . import schema

APPLICATION_ID = int.from_bytes(b"Msrg")
BUSY_SECONDS = 5.0

Location = str | os.PathLike[str] | None


class Database:
    """One database, shared by any number of threads. Only `create` makes a missing file.

    It is a bench's own file, at `path`, or else the central one, at `server`, which is only read.
    """

    def __init__(self, location: Location = None, *, create: bool = False) -> None:
        self.server = server_of(location)
        self.path: Path | None = None
        self._writing = threading.Lock()
        if self.server:
            self.name = self.server.name
            if create:
                self.require_file()
            self._engine = _central_engine(self.server)
        else:
            self.path = _path(location)
            self.name = str(self.path)
            self._engine = _file_engine(self.path, create)
        try:
            self._bring_up_to_date()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def close(self) -> None:
        self._engine.dispose()

    def require_file(self) -> None:
        if self.server:
            raise InputError(
                _(
                    "{database} is a central database, which can only be read. Measure, import "
                    "and exclude on the bench itself, then sync it.",
                    database=self.name,
                )
            )

    @contextmanager
    def read(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except (DBAPIError, sqlite3.Error) as error:
            raise self._trouble(getattr(error, "orig", error)) from error

    @contextmanager
    def write(self, patience: float = BUSY_SECONDS) -> Iterator[Connection]:
        """All of the block is on the disk when it ends, or none of it is."""
        self.require_file()
        with self._writing, self.read() as connection:
            if connection.info.get("patience", BUSY_SECONDS) != patience:
                connection.exec_driver_sql(f"PRAGMA busy_timeout = {int(patience * 1000)}")
                connection.info["patience"] = patience
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            try:
                yield connection
                connection.commit()
            except BaseException:
                connection.rollback()
                raise

    def _bring_up_to_date(self) -> None:
        with self.read() as connection:
            # Connecting to a server has checked its version.
            if self.server or self._version(connection) == schema.VERSION:
                return
            _keep_a_log(connection)
        with self.write() as connection:
            found = self._version(connection)  # again: another process may have been quicker
            if not found:
                schema.metadata.create_all(connection)
                connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
            for step in schema.MIGRATIONS[found - 1 :] if found else ():
                step(connection)
            connection.exec_driver_sql(f"PRAGMA user_version = {schema.VERSION}")

    def _version(self, connection: Connection) -> int:
        """0 for an empty file. Nothing has been written to a file that is refused."""
        owner, version, tables = connection.exec_driver_sql(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
            "FROM pragma_application_id, pragma_user_version"
        ).one()
        # SQLite takes a file of one byte for an empty database.
        tiny = self.path and self.path.is_file() and self.path.stat().st_size == 1
        if tiny or (owner != APPLICATION_ID and (owner or version or tables)):
            raise self._foreign()
        if version > schema.VERSION:
            raise StoreError(schema.too_new(self.name))
        return int(version)

    def _foreign(self) -> StoreError:
        return StoreError(
            _(
                "{database} is not a Mesurage database, and was left untouched. Name another "
                "file with --db.",
                database=self.name,
            )
        )

    def _trouble(self, error: object) -> StoreError:
        if self.server:
            from .central import trouble

            return trouble(self.server, error)
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_NOTADB:
            return self._foreign()
        advice = {
            sqlite3.SQLITE_BUSY: _("another program has locked it. Close that program."),
            sqlite3.SQLITE_FULL: _("the disk is full. Free some space."),
            sqlite3.SQLITE_IOERR: _("the disk refused. Check that it is present and not full."),
            sqlite3.SQLITE_CORRUPT: _("the file is damaged. Keep a copy, and use another --db."),
        }.get(code) or _("{reason}. Check the file and its permissions.", reason=error)
        return StoreError(
            _("The database {database} cannot be used: {advice}", database=self.name, advice=advice)
        )


def server_of(location: Location) -> Server | None:
    text = _named(location)
    return parse_server(text) if names_a_server(text) else None


def need_postgres() -> None:
    try:
        import_module("psycopg")
    except ImportError as error:
        problem = _('A central database needs a library: pip install "mesurage[postgres]"')
        raise InputError(problem) from error


def _central_engine(server: Server) -> Engine:
    need_postgres()
    from .central import reading_engine

    return reading_engine(server)


def _file_engine(path: Path, create: bool) -> Engine:
    if create:
        _make_folder(path)
    engine = create_engine(
        URL.create("sqlite", database=str(path) if create or path.exists() else ":memory:"),
        isolation_level="AUTOCOMMIT",  # `write` says when a transaction begins
        connect_args={"timeout": BUSY_SECONDS},
    )
    event.listen(engine, "connect", _make_durable)
    return engine


def _named(location: Location) -> str:
    return os.fspath(location or os.environ.get("MESURAGE_DB") or "")


def _path(location: Location) -> Path:
    text = _named(location)
    if not text:
        return platformdirs.user_data_path("mesurage", appauthor=False) / "mesurage.db"
    text = text.removeprefix("sqlite:///")
    if "://" in text or text == ":memory:":
        raise InputError(_("Give --db a file's path, or a URL that starts with postgresql://"))
    return Path(text).expanduser().resolve()


def _make_folder(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StoreError(
            _(
                "The folder {folder} cannot be made ({reason}). Name another file with --db.",
                folder=path.parent,
                reason=system_reason(error),
            )
        ) from error


def _make_durable(connection: Any, _record: object) -> None:
    connection.execute("PRAGMA synchronous = FULL")
    # On macOS, a plain fsync stops at the drive's cache.
    connection.execute("PRAGMA fullfsync = ON")
    connection.execute("PRAGMA foreign_keys = ON")


def _keep_a_log(connection: Connection) -> None:
    """Write-ahead logging lets readers and the writer ignore each other."""
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL").all()
            return
        except DBAPIError as error:
            # This one statement does not wait for a lock by itself.
            busy = getattr(error.orig, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY
            if not busy or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
