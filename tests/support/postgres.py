"""A real PostgreSQL server on a free loopback port."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from urllib.parse import quote

PASSWORD = "s3cret/p@ss w#rd?é"
QUICK = ("fsync=off", "shared_buffers=16MB", "autovacuum=off", "jit=off")


def programs():
    """The folder of the server's programs, which Debian keeps off the PATH."""
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    return Path(found[-1]).parent if found[-1] and find_spec("psycopg") else None


class Postgres:
    def __init__(self, folder, settings):
        self._folder, self._settings, self._numbers = folder, settings, count(1)
        # It refuses to run as root.
        self._user = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        (folder / "password").write_text(PASSWORD, encoding="utf-8")
        if self._user:
            shutil.chown(folder, self._user)
            shutil.chown(folder / "password", self._user)
        self._run(
            *("initdb", "-D", "data", "-U", "owner", "--pwfile=password", "-A", "md5"),
            *("-E", "UTF8", "--no-locale", "--no-sync"),
        )
        own = (f"port={self.port}", "listen_addresses='127.0.0.1'", "unix_socket_directories=''")
        with (folder / "data" / "postgresql.conf").open("a", encoding="utf-8") as file:
            file.write("\n".join([*own, *settings, ""]))

    def start(self):
        self._run("pg_ctl", "-D", "data", "-l", "log", "-w", "start")

    def stop(self, mode="fast"):
        if (self._folder / "data" / "postmaster.pid").exists():
            self._run("pg_ctl", "-D", "data", "-m", mode, "-w", "stop")

    @contextmanager
    def frozen(self):
        """Connections stay open, and nothing answers."""
        import psutil

        lines = (self._folder / "data" / "postmaster.pid").read_text(encoding="utf-8")
        server = psutil.Process(int(lines.split()[0]))
        server.suspend()
        processes = [server, *server.children()]
        try:
            _signal(processes, signal.SIGSTOP)
            yield
        finally:
            _signal(processes, signal.SIGCONT)

    def url(self, database="postgres", user="owner"):
        return f"postgresql://{user}:{quote(PASSWORD, safe='')}@127.0.0.1:{self.port}/{database}"

    def new_database(self, options=""):
        name = f"lab{next(self._numbers)}"
        sql(self.url(), f"CREATE DATABASE {name} {options}")
        return self.url(name)

    def _run(self, program, *words):
        done = subprocess.run(
            [programs() / program, *words],
            cwd=self._folder,
            user=self._user,
            capture_output=True,
            check=False,
        )
        assert not done.returncode, done.stderr


def _signal(processes, number):
    for process in processes:
        try:
            os.kill(process.pid, number)
        except ProcessLookupError:  # a connection that was closing
            continue


@contextmanager
def postgres(settings=QUICK):
    # Not under pytest's folder, which only its owner may enter.
    with tempfile.TemporaryDirectory(prefix="mesurage-postgres-") as folder:
        server = Postgres(Path(folder), settings)
        try:
            server.start()
            yield server
        finally:
            server.stop("immediate")


def postgres_or_skip():
    import pytest

    if not programs():
        pytest.skip("PostgreSQL's server or psycopg is not installed")
    return postgres()


def sql(url, statement):
    import psycopg

    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None
