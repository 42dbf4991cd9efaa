import json
import os
import sqlite3
import threading
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from mesurage.acquisition import session as sessions
from mesurage.acquisition.store import database, recorder
from mesurage.vocabulary.errors import StoreError
from scripted import ScriptedServer, wait_until
from sessions import bench_of, query, running
from sqlalchemy import Pool, event
from transcripts import METER


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "RETRY_SECONDS", 0.05)
    return tmp_path / "run.db"


@pytest.fixture
def meter():
    """Its n-th reading is n tenths of a millivolt."""
    with ScriptedServer(METER | {"READ?": [f"{n / 1e4:+.8E}" for n in range(9999)]}) as server:
        yield server


def served(meter):
    return [n / 1e4 for n in range(meter.received.count("READ?"))]


def values(path):
    return [row[0] for row in query(path, "SELECT value FROM readings WHERE status = 0")]


def kinds(path):
    return [row[0] for row in query(path, "SELECT kind FROM events WHERE kind <> 'late'")]


def wait_for_more(meter, count):
    goal = len(served(meter)) + count
    wait_until(lambda: len(served(meter)) >= goal)


@contextmanager
def locked(path):
    with closing(sqlite3.connect(path, isolation_level=None, timeout=20)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


def test_a_locked_database_is_announced_and_loses_nothing(path, meter, caplog):
    with running(path, bench_of(meter.address, every=0.005)) as session:
        with locked(path):
            wait_until(lambda: "another program has locked it" in caplog.text)
            before = len(values(path))
            wait_for_more(meter, 20)
            assert len(values(path)) == before
        wait_until(lambda: len(values(path)) >= before + 20 and not session.recorder.trouble)
    assert values(path) == served(meter)
    assert kinds(path) == ["storage", "back"]


def test_an_event_that_is_not_unicode_loses_nothing(path, meter):
    with running(path, bench_of(meter.address, every=0.005)) as session:
        session.recorder.note("storage", "caf\udce9.db")  # a Latin-1 name, as Linux hands it over
        assert session.recorder.flush(20)
    assert values(path) == served(meter)
    assert query(path, "SELECT message FROM events WHERE kind = 'storage'") == [("caf?.db",)]


def test_an_unforeseen_failure_of_a_commit_loses_nothing(path, meter, caplog, monkeypatch):
    def fail(*_arguments, **_options):
        raise MemoryError

    with running(path, bench_of(meter.address, every=0.005)) as session:
        with monkeypatch.context() as patch:
            patch.setattr(recorder, "_insert", fail)
            wait_until(lambda: session.recorder.trouble)
        wait_until(lambda: not session.recorder.trouble)
    assert values(path) == served(meter)
    assert "MemoryError() Readings are held" in caplog.text


def test_a_full_disk_is_announced_and_loses_nothing(path, meter, caplog):
    pages = [10**6]

    def limit(connection, *_):
        connection.execute(f"PRAGMA max_page_count = {pages[0]}")

    event.listen(Pool, "checkout", limit)
    try:
        with running(path, bench_of(meter.address)) as session:
            pages[0] = 1  # SQLite takes it as the present size
            wait_until(lambda: "the disk is full" in caplog.text)
            wait_for_more(meter, 20)
            pages[0] = 10**6
            wait_until(lambda: not session.recorder.trouble)
    finally:
        event.remove(Pool, "checkout", limit)
    assert values(path) == served(meter)
    assert kinds(path) == ["storage", "back"]


def test_a_full_backlog_pauses_the_instrument(path, meter, caplog, monkeypatch):
    monkeypatch.setattr(recorder, "MAX_BACKLOG", 100)
    with running(path, bench_of(meter.address, every=0.005)) as session:
        with locked(path):
            wait_until(lambda: "no longer read" in caplog.text)
            assert not session.wait(0.2)
            assert len(served(meter)) - len(values(path)) <= 100
        wait_for_more(meter, 5)
    assert values(path) == served(meter)
    assert "paused" in kinds(path)
    assert query(path, "SELECT count(*) FROM readings WHERE value IS NULL") == [(1,)]


def test_what_the_database_never_takes_goes_to_a_file(path, meter, monkeypatch):
    monkeypatch.setattr(sessions, "LAST_WRITE_SECONDS", 0.1)
    with database.Database(path, create=True) as store:
        session = sessions.Session(bench_of(meter.address, every=0.005), store, sessions.Options())
        with locked(path):
            wait_for_more(meter, 10)
            with pytest.raises(StoreError, match="readings are saved in") as caught:
                session.close()
    (file,) = path.parent.glob("*.jsonl")
    assert file.name in str(caught.value)
    rescued = [json.loads(line)["value"] for line in file.read_text("utf-8").splitlines()]
    assert values(path) + rescued == served(meter)


def test_an_open_reader_holds_nothing_up(path, meter):
    with (
        running(path, bench_of(meter.address, every=0.005)),
        closing(sqlite3.connect(path, isolation_level=None)) as reader,
    ):
        reader.execute("BEGIN")
        (seen,) = reader.execute("SELECT count(*) FROM readings").fetchone()
        wait_until(lambda: len(values(path)) >= seen + 20)
    assert values(path) == served(meter)
    assert kinds(path) == []


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="Only Linux lists descriptors")
def test_short_runs_leave_no_thread_or_descriptor(path, meter):
    def held():
        return threading.active_count(), len(list(Path("/proc/self/fd").iterdir()))

    threads, descriptors = held()
    runs = int(os.environ.get("MESURAGE_SHORT_RUNS", "40"))
    for _ in range(runs):
        with running(path, bench_of(meter.address, count=2)) as session:
            assert session.wait(10)
    wait_until(lambda: held()[0] <= threads and held()[1] <= descriptors)
    assert len(values(path)) == 2 * runs
    assert not list(path.parent.glob("*.lock"))
