"""The central database, on a real PostgreSQL server."""

import math
import re
import shutil
import signal
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import UTC, datetime

import mesurage
import pytest
from filled import START, fill
from mesurage import InputError, Status, StoreError
from mesurage.acquisition.opening import Options
from mesurage.acquisition.session import Session
from mesurage.acquisition.store import schema
from mesurage.acquisition.store.database import Database
from mesurage.api import sync as syncing
from mesurage.api.acquiring import source_of, supervise
from mesurage.api.monitoring import monitoring
from mesurage.config.overrides import load_bench
from mesurage.vocabulary.writing import choose_style
from postgres import PASSWORD, postgres_or_skip, sql
from program import cli, codes, spawn, write
from served import served, until
from sessions import bench_of, query, running

psycopg = pytest.importorskip("psycopg")

from mesurage.acquisition.store import central, central_copy, central_schema  # noqa: E402
from mesurage.acquisition.store.syncing import Syncer  # noqa: E402
from mesurage.config.central import parse_server  # noqa: E402

VALUES = [1.0, 1.25, Status.GAP, 1.5, Status.OVERLOAD, 1.75, 1.125]
BENCH = """
title = "Pont Ω"
[instruments.meter]
address = "sim:34461a"
[quantities.U]
function = "dcv"
range = 10
nplc = 0.02
[schedule]
every = "20 ms"
keep_awake = false
[publish]
central_name = "bench-3"
"""


@pytest.fixture(scope="module")
def server():
    with postgres_or_skip() as started:
        yield started


@pytest.fixture
def url(server, monkeypatch):
    monkeypatch.setattr(syncing, "EVERY_SECONDS", 0.05)
    monkeypatch.setattr(syncing, "RETRY_SECONDS", 0.05)
    sql(server.url(), "DROP SCHEMA IF EXISTS mesurage CASCADE")
    return server.url()


@pytest.fixture
def local(tmp_path):
    return tmp_path / "mesurage.db"


def contents(db):
    """Every row, with the run's identifier and the quantity's name for the keys that differ."""
    with Database(db) as database, database.read() as connection:
        tables = {
            t.name: connection.execute(t.select()).all() for t in schema.metadata.sorted_tables
        }
    runs = {row.id: row.uid for row in tables["runs"]}
    series = {row.id: (runs[row.run], row.name) for row in tables.pop("series")}
    keys = {"id": runs, "run": runs, "series": series}
    return {
        name: sorted(repr((keys[row._fields[0]][row[0]], *row[1:])) for row in rows)
        for name, rows in tables.items()
    }


def arrived(url):
    try:
        return sql(url, "SELECT count(*) FROM mesurage.readings")[0][0]
    except psycopg.errors.UndefinedTable:
        return 0


def taken(local):
    return query(local, "SELECT count(*) FROM readings")[0][0]


def states(url):
    return [run["state"] for run in mesurage.runs(db=url)]


@contextmanager
def supervised(path, local, **options):
    """As `mesurage run` does it, until the block ends."""
    bench = load_bench(path)
    with (
        monitoring(bench, choose_style("en")) as watchers,
        Database(local, create=True) as database,
        ThreadPoolExecutor(1) as pool,
    ):
        session = Session(bench, database, Options(source=source_of(path), **options))
        done = pool.submit(supervise, session, watchers)
        try:
            yield session
        finally:
            session.stop()
            done.result()


def stopped_run(local):
    with running(local, bench_of("sim:34461a", every=0.01), source="s"):
        until(lambda: taken(local) > 2)
    query(local, "PRAGMA wal_checkpoint(TRUNCATE)")


def resume_and_stop(local):
    before = taken(local)
    with running(local, bench_of("sim:34461a", every=0.01), source="s", resume=True):
        until(lambda: taken(local) > before + 2)


def test_every_command_gives_what_the_file_gives(url, local, tmp_path):
    assert cli("demo -n 4 --speed 50").code == 0
    assert cli("demo ohm-before --speed 1000").code == 0
    mesurage.capture("sim:ds1054z", channels=[1, 2])
    mesurage.exclude(1, "U", [2], reason="the probe slipped")
    assert [one["central_run"] for one in cli("sync --name one --json", url).json["runs"]] == [
        1,
        2,
        3,
    ]
    assert contents(url) == contents(local)
    assert contents(url)["waveforms"]
    for line in (
        "show 1 --json",
        "show 2",
        "fit 2 --json",
        "export 1",
        "export 2",
        "capture --run 3",
    ):
        ours, theirs = cli(line), cli(line, "--db", url)
        assert (theirs.code, theirs.out) == (0, ours.out), line
    origins = [{"bench": "one", "bench_run": number} for number in (1, 2, 3)]
    assert mesurage.runs(db=url) == list(map(dict.__or__, mesurage.runs(), origins))
    assert "one (2)" in cli("runs --db", url).out
    assert "Bench: one (2)" in cli("status 2 --db", url).out
    (ours,), (theirs,) = mesurage.status(1), mesurage.status(1, db=url)
    assert all(ours[key] == theirs[key] for key in ("state", "since", "instruments", "events"))
    reports = []
    for db in (local, url):
        mesurage.report(1, tmp_path / "report.md", db=db)
        reports.append(
            re.sub(r"\d\d:\d\d(:\d\d)?", "", (tmp_path / "report.md").read_text("utf-8"))
        )
    assert reports[0] == reports[1]


def test_only_what_is_new_is_sent(url, local):
    fill(local, VALUES)
    assert mesurage.sync(url) == [{"run": 1, "central_run": 1, "readings": 7}]
    assert cli("sync", url).out == "There was nothing new to send.\n"
    mesurage.exclude(1, "U", [1, 2], reason="cold")
    mesurage.exclude(1, "U", [1], restore=True)
    fill(local, VALUES[:2], started=START + 1)
    assert [run["readings"] for run in mesurage.sync(url)] == [0, 2]
    assert contents(url) == contents(local)
    rows = sql(
        url, "SELECT time, value, status FROM mesurage.measurements WHERE run = 1 ORDER BY 1"
    )
    assert rows[0] == (datetime(2023, 11, 14, 22, 13, 20, tzinfo=UTC), 1.0, "ok")
    assert [row[2] for row in rows] == ["ok", "excluded", "gap", "ok", "overload", "ok", "ok"]


def test_odd_text_and_numbers_survive(url, local):
    odd = "a\0b \ufdd00 \ufdd0\0 '\\ %s \t\n😀"
    fill(local, [-0.0, 5e-324, 0.1 + 0.2, math.inf, math.nan, 1.7976931348623157e308], identity=odd)
    with closing(sqlite3.connect(local)) as connection, connection:
        connection.execute("INSERT INTO events VALUES (1, 1, 5, 'lost', ?, '', ?)", [odd, odd])
        connection.execute("UPDATE runs SET bench_text = ?, title = ?", [odd, odd])
    mesurage.sync(url)
    assert contents(url) == contents(local)
    assert mesurage.runs(db=url)[0]["title"] == odd


def test_benches_and_repeated_syncs_at_once_send_each_row_once(url, tmp_path, monkeypatch):
    monkeypatch.setattr(central_copy, "MOST_READINGS", 40)
    files = [fill(tmp_path / f"{n}.db", [n + 0.5] * 300, started=START + n) for n in range(3)]
    with ThreadPoolExecutor(6) as pool:
        sent = list(pool.map(lambda file: mesurage.sync(url, db=file, name=file.stem), files * 2))
    assert sum(run["readings"] for runs in sent for run in runs) == 900
    counts = "SELECT bench, value, count(*) FROM mesurage.measurements GROUP BY 1, 2 ORDER BY 1"
    assert sql(url, counts) == [("0", 0.5, 300), ("1", 1.5, 300), ("2", 2.5, 300)]
    assert states(url) == ["complete"] * 3


def test_an_interrupted_sync_never_passes_for_whole(url, local, monkeypatch):
    monkeypatch.setattr(central_copy, "MOST_READINGS", 2)
    fill(local, VALUES)
    mesurage.exclude(1, "U", [7], reason="late")
    with Database(local) as database, closing(Syncer(parse_server(url), "one")) as syncer:
        next(syncer.steps(database))
    assert states(url) == ["unknown"]
    assert "run-unknown" in codes(cli("show 1 --json --db", url).json)
    assert mesurage.sync(url)[0]["readings"] == 5
    assert contents(url) == contents(local)


@pytest.mark.parametrize(
    ("first", "second"), [("resume", "resume"), ("U1", "U2"), ("resume", "U1"), ("U1", "resume")]
)
def test_copies_of_a_file_that_diverged_are_not_mixed(url, local, tmp_path, first, second):
    stopped_run(local)
    twin = shutil.copy(local, tmp_path / "twin.db")
    for db, change in ((local, first), (twin, second)):
        if change == "resume":
            resume_and_stop(db)
        else:
            mesurage.exclude(1, "U", [int(change[1])], reason="why not", db=db)
    mesurage.sync(url)
    fill(twin, VALUES)
    outcome = cli("sync --db", twin, url)
    assert (outcome.code, "Run 1 was not copied" in outcome.err) == (1, True)
    fill(local, VALUES)  # the twin's other run did arrive
    assert contents(url) == contents(local)


def test_a_resumed_run_reopens_and_an_old_copy_changes_nothing(url, local, tmp_path):
    stopped_run(local)
    old = shutil.copy(local, tmp_path / "old.db")
    mesurage.sync(url)
    with running(local, bench_of("sim:34461a", every=0.01), source="s", resume=True) as session:
        session.recorder.flush(30)
        mesurage.sync(url)
        assert mesurage.sync(url, db=old) == []
        assert (states(url), mesurage.runs(db=url)[0]["ended"]) == (["running"], None)
    mesurage.sync(url)
    assert contents(url) == contents(local)


def test_a_state_is_only_what_the_bench_has_said(url, local, tmp_path):
    with running(local, bench_of("sim:34461a", every=3600)):
        until(lambda: taken(local))
        query(local, f"VACUUM INTO '{tmp_path / 'twin.db'}'")
        mesurage.sync(url)
        mesurage.sync(url, db=tmp_path / "twin.db")  # which has no lock
        assert states(url) == ["running"]
        sql(url, "UPDATE mesurage.origins SET synced = synced - interval '31 s'")
        assert states(url) == ["unknown"]
        assert cli("status --check --db", url).code == 1
        mesurage.sync(url)
        assert cli("status --check --db", url).code == 0
    query(local, "UPDATE runs SET ended = NULL, outcome = NULL")  # as if it had been killed
    mesurage.sync(url)
    assert states(url) == ["interrupted"]


def test_a_run_outlasts_a_crash_of_the_server(server, url, local, tmp_path, caplog):
    fill(local, VALUES)  # not this bench file's, so not sent
    with supervised(write(tmp_path, f'{BENCH}central = "{url}"'), local):
        until(lambda: arrived(url))
        server.stop("immediate")
        try:
            before = taken(local)
            until(lambda: "stay on this bench" in caplog.text and taken(local) > before + 3)
        finally:
            server.start()
        until(lambda: arrived(url) > before)
    assert [(run["bench"], run["bench_run"]) for run in mesurage.runs(db=url)] == [("bench-3", 2)]
    mesurage.sync(url, db=local)
    assert contents(url) == contents(local)
    assert "caught up" in caplog.text
    assert caplog.text.count("Connection refused") <= 1
    assert "s3cret" not in f"{caplog.text}{contents(url)}"


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_frozen_server_holds_nothing_up(server, url, local, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("CENTRAL", url)
    bench = write(tmp_path, f'{BENCH}central_env = "CENTRAL"')
    with supervised(bench, local):
        until(lambda: arrived(url))
    link = central.connect(parse_server(url))
    with closing(link), server.frozen(), monkeypatch.context() as patch:
        patch.setattr(syncing, "LAST_SYNC_SECONDS", 0.1)
        patch.setattr(central, "SILENCE_SECONDS", 0.2)
        assert cli("run -n 3", bench).code == 0
        assert "may lack the end of this run" in caplog.text
        with pytest.raises(psycopg.OperationalError, match="does not answer"):
            link.execute("SELECT 1")
    mesurage.run(bench, n=2)
    assert contents(url) == contents(local)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_follow_waits_for_the_server_and_for_the_file(server, url, local):
    server.stop()
    with spawn("sync --follow", url) as process:
        try:
            try:
                process.stderr.readline()
                assert "cannot be used" in process.stderr.readline()
                fill(local, VALUES)
            finally:
                server.start()
            assert any("caught up" in line for line in process.stderr)
        finally:
            process.send_signal(signal.SIGINT)
        assert "Run 1 is central run 1. Readings sent: 7." in process.communicate()[0]
    assert (process.returncode, contents(url)) == (0, contents(local))


def test_a_newer_or_foreign_schema_is_refused_untouched(url, local):
    fill(local, VALUES)
    assert "holds no run yet" in cli("runs --db", url).err
    sql(url, "CREATE SCHEMA mesurage; CREATE TABLE mesurage.runs (distance real)")
    for line in ("sync", "sync --follow", "runs --db"):
        assert "belongs to another program" in cli(line, url).err
    assert sql(url, "SELECT count(*) FROM pg_tables WHERE schemaname = 'mesurage'") == [(1,)]
    sql(url, "DROP TABLE mesurage.runs")
    mesurage.sync(url)
    sql(url, "UPDATE mesurage.mesurage_version SET version = version + 1")
    for line in ("sync", "runs --db"):
        assert "newer Mesurage" in cli(line, url).err


def test_a_database_that_could_not_hold_an_ohm_sign_is_refused(server):
    latin = server.new_database("ENCODING LATIN1 TEMPLATE template0")
    assert "ENCODING UTF8" in cli("sync", latin).err


def test_a_change_of_a_benchs_tables_needs_a_new_central_version():
    assert (schema.VERSION, central_schema.VERSION) == (1, 1)


def test_a_user_who_may_only_read(server, url, local):
    fill(local, VALUES)
    mesurage.sync(url)
    sql(url, f"CREATE USER reader PASSWORD '{PASSWORD}'")
    reader = server.url(user="reader")
    assert "Ask its administrator" in cli("runs --db", reader).err
    sql(url, "GRANT USAGE ON SCHEMA mesurage TO reader")
    sql(url, "GRANT SELECT ON ALL TABLES IN SCHEMA mesurage TO reader")
    assert cli("show --db", reader).out == cli("show").out
    fill(local, VALUES, started=START + 1)
    assert "Ask its administrator" in cli("sync", reader).err


def test_passwords_are_taken_as_typed_and_never_shown(server, url, local):
    place = f"127.0.0.1:{server.port}/postgres"
    assert mesurage.sync(f"postgresql://owner:{PASSWORD}@{place}") == []
    for wrong in (f"owner:s3cret@/x@{place}", f"{place}?user=owner&password=s3cret"):
        with pytest.raises(StoreError, match="Check the user and the password") as refusal:
            mesurage.runs(db=f"postgresql://{wrong}")
        assert "s3cret" not in str(refusal.value)
    with pytest.raises(InputError) as refusal:
        mesurage.sync(f"postgresql://{place}?password=a&secret=b")
    assert "secret" not in str(refusal.value)


def test_the_central_database_is_only_read(url, local, tmp_path):
    fill(local, VALUES)
    mesurage.sync(url)
    table = write(tmp_path, "U\n1\n2\n", "u.csv")
    for line in ("demo", "capture sim:ds1054z", "exclude 1 U 2 --reason x", "serve --simulate"):
        outcome = cli(line, "--db", url)
        assert (outcome.code, "can only be read" in outcome.err) == (2, True), line
    assert "can only be read" in cli("import --db", url, table).err
    assert "own file" in cli("sync --db", url, url).err
    with served(tmp_path, db=url) as page, served(tmp_path, db=local) as own:
        assert page.client.get("/api/session").json()["central"]
        assert page.finished(1) == own.finished(1)
        for path in ("/api/runs/1/readings", "/api/runs/1/export", "/health", "/metrics"):
            assert page.client.get(path).raise_for_status().text == own.client.get(path).text
        exclusion = {"quantity": "U", "readings": [1], "reason": "x"}
        for path, body in (("", {"bench": "demo"}), ("/1/exclusions", exclusion)):
            answer = page.client.post(f"/api/runs{path}", json=body)
            assert (answer.status_code, "can only be read" in answer.text) == (400, True)
            assert "s3cret" not in answer.text
