import sqlite3
from contextlib import closing

import pytest
from filled import SECOND, START, fill
from mesurage.acquisition.store.database import Database
from mesurage.acquisition.store.readings import Series
from mesurage.api import metrics
from mesurage.vocabulary.reading import Status
from program import spawn, write
from prometheus_client.parser import text_string_to_metric_families
from served import served, until
from sessions import query

BENCH = r"""
title = 'Four "A" \n} 1'
[instruments.dmm]
address = "sim:34461a"
[quantities.U]
function = "dcv"
simulation = { value = "5 V" }
[alarms.high]
quantity = "U"
above = "4 V"
[schedule]
every = 0.05
"""


class Scrape(list):
    def __init__(self, text):
        super().__init__(s for f in text_string_to_metric_families(text) for s in f.samples)
        assert len({(s.name, *sorted(s.labels.items())) for s in self}) == len(self)

    def of(self, name, **labels):
        own = [s for s in self if s.name == f"mesurage_{name}"]
        return [s.value for s in own if labels.items() <= s.labels.items()]


def test_a_run_of_the_command_line_is_seen_alive_then_dead(tmp_path):
    with served(tmp_path) as server:

        def scrape():
            return Scrape(server.ask("GET", "/metrics").raise_for_status().text)

        assert set(scrape().of("runs")) == {0}
        with spawn("run", write(tmp_path, BENCH), "--db", tmp_path / "served.db") as process:
            try:
                until(lambda: scrape().of("alarms_active") == [1])
                alive = scrape()
            finally:
                process.kill()
        dead = scrape()
    assert alive.of("run_info", title=r'Four "A" \n} 1', run="1", simulated="true") == [1]
    assert alive.of("reading_value", quantity="U", unit="V") == [pytest.approx(5, abs=0.01)]
    assert alive.of("instrument_up", instrument="dmm") == alive.of("runs", state="running") == [1]
    assert dead.of("run_state", state="interrupted") == dead.of("runs", state="interrupted") == [1]
    assert not dead.of("reading_value") and not dead.of("instrument_up")
    ((count,),) = query(tmp_path / "served.db", "select count(*) from readings")
    assert dead.of("readings_total", status="ok") == [count]


def test_only_the_latest_runs_are_shown_and_no_reading_is_counted_twice(tmp_path, monkeypatch):
    path = tmp_path / "many.db"
    for index in range(metrics.LATEST + 2):
        fill(path, [1.0, Status.OVERLOAD, 2.0, Status.GAP], started=START + index * SECOND)
    with Database(path) as database:
        watched = metrics.Metrics(database)
        first = watched.text()
        monkeypatch.setattr(Series, "flagged", None)
        assert watched.text() == first
    scrape = Scrape(first)
    assert {s.labels.get("run") for s in scrape} == {None, *map(str, range(3, 11))}
    counts = [scrape.of("readings_total", run="3", status=s) for s in ("ok", "overload", "gap")]
    assert counts == [[2], [1], [1]]
    assert scrape.of("reading_time_seconds", run="3") == [START / 1e6 + 4]


def test_metrics_are_the_owners_and_a_failing_database_is_not_named_to_a_class(tmp_path):
    with served(tmp_path, simulate=True) as server:
        ada, path = server.join("Ada"), tmp_path / "served.db"
        asked = [server.ask("GET", "/metrics", token) for token in (None, ada, server.token)]
        assert [answer.status_code for answer in asked] == [401, 403, 200]
        assert asked[2].headers["content-type"].startswith("text/plain; version=0.0.4")
        assert server.ask("GET", "/health").json() == {"status": "ok"}

        run = server.start(ada, measure={"model": "34461a", "count": 5000, "every": "0.1 s"})
        with closing(sqlite3.connect(path, isolation_level=None, timeout=20)) as other:
            other.execute("BEGIN IMMEDIATE")
            until(lambda: server.ask("GET", "/health").status_code == 503)
            assert server.ask("GET", "/health").json() == {"status": "failing"}
        until(lambda: server.ask("GET", "/health").status_code == 200)
        server.ask("POST", f"/api/runs/{run}/stop", ada).raise_for_status()
        events = server.finished(run, ada)["events"]
        (told,) = [event["message"] for event in events if event["kind"] == "storage"]
        assert "served.db" in told and tmp_path.name not in told

        # Exports open the file anew, in another process.
        query(path, "pragma user_version = 999")
        export = f"/api/runs/{run}/export?format=csv"
        theirs, owners = server.ask("GET", export, ada), server.client.get(export)
        assert (theirs.status_code, owners.status_code) == (503, 503)
        assert tmp_path.name not in theirs.text and tmp_path.name in owners.text
