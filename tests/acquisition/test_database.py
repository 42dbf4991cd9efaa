import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import mesurage
import pytest
from mesurage.acquisition.store.database import Database
from program import cli


def sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def newer(path):
    Database(path, create=True).close()
    sql(path, "PRAGMA user_version = 999")


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (newer, "newer Mesurage"),
        (lambda path: sql(path, "CREATE TABLE runs (x)"), "not a Mesurage database"),
        (lambda path: path.write_bytes(b"time,value\n" * 50), "not a Mesurage database"),
        (lambda path: path.write_bytes(b"x"), "not a Mesurage database"),
    ],
)
@pytest.mark.parametrize("command", ["runs", "measure sim:34461a"])
def test_a_file_that_is_not_ours_is_refused_untouched(tmp_path, make, reason, command):
    make(path := tmp_path / "other.db")
    before = path.read_bytes()
    outcome = cli(f"{command} --db", path)
    assert outcome.code == 1
    assert reason in outcome.err
    assert path.read_bytes() == before
    assert [file.name for file in tmp_path.iterdir()] == ["other.db"]


def test_looking_makes_no_file(tmp_path):
    assert "mesurage demo" in cli("show").err
    assert not list(tmp_path.iterdir())


def test_commits_survive_a_power_cut(tmp_path):
    with Database(tmp_path / "a.db", create=True) as database, database.read() as connection:
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 2  # FULL
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"


def test_several_runs_share_a_new_database(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: mesurage.measure("sim:34461a", n=20), range(4)))
    assert sorted(result.run for result in results) == [1, 2, 3, 4]
    assert sql(tmp_path / "mesurage.db", "SELECT count(*) FROM readings") == [(80,)]
    assert not list(tmp_path.glob("*.lock"))
