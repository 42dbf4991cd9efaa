import json
from contextlib import contextmanager

import mesurage
import pytest
from hooks import hook_server
from mesurage.api import monitoring
from mesurage.api.status import status
from mesurage.vocabulary.errors import MesurageError
from program import cli, spawn, write
from scripted import wait_until

BENCH = """
title = "<b>Oven</b>"
[instruments.dmm]
address = "sim:34461a"
[quantities.U]
function = "dcv"
range = "10 V"
simulation = {{ value = "{value} V", noise = "1 mV" }}
[alarms.high]
quantity = "U"
above = "{above} V"
"""


def bench(folder, more="", value=5, above=4):
    return write(folder, BENCH.format(value=value, above=above) + more)


@contextmanager
def running(path, options=""):
    with spawn(f"run --resume {options}", path) as process:
        try:
            yield
        finally:
            process.kill()


def eventually(condition):
    wait_until(lambda: any(condition(one) for one in status()), 30)
    return status()[0]


def test_the_last_files_hold_the_whole_run_and_the_alarm_is_posted(tmp_path):
    with hook_server() as server:
        more = '[publish]\nfile = ["a.json", "a.txt", "a.html"]\nwindow = 2\n'
        results = mesurage.run(bench(tmp_path, f'{more}webhook = "{server.url}/SECRET"'), n=5)
    record = json.loads((tmp_path / "a.json").read_bytes())
    assert record["results"] == results.as_dict()["results"]
    assert (record["state"], record["window"]) == ("complete", None)
    assert record["status"]["quantities"][0]["count"] == 5
    assert results[0].text in (tmp_path / "a.txt").read_text("utf-8")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "&lt;b&gt;Oven" in page
    assert "<b>" not in page
    ((_, _, body),) = server.posts
    assert (body["event"], body["alarm"], body["subject"]) == ("alarm", "high", "U")
    assert all(b"SECRET" not in f.read_bytes() for f in tmp_path.rglob("*.db*") if f.is_file())


def test_an_overload_is_beyond_any_limit(tmp_path):
    cli("run -n 2", bench(tmp_path, value=50, above=100))
    assert "beyond the instrument's range" in status()[0]["alarms"][0]["message"]


@pytest.mark.parametrize(("name", "error"), [("replacing", MesurageError), ("Alarms", KeyError)])
def test_a_failure_is_told_and_does_not_end_the_run(tmp_path, monkeypatch, name, error):
    def fail(*_):
        raise error("blocked")

    monkeypatch.setattr(monitoring, name, fail)
    outcome = cli("run -n 5 --json", bench(tmp_path, '[publish]\nfile = "a.json"'))
    assert outcome.json["state"] == "complete"
    assert "Monitoring failed" in outcome.err


def test_a_live_run_is_published_and_its_alarm_survives_a_crash(tmp_path):
    more = '[schedule]\nevery = 0.02\nduration = "1 h"\n'
    more += '[publish]\nfile = "a.json"\nwindow = 3\nevery = 0.05'
    path, file = bench(tmp_path, more), tmp_path / "a.json"
    with running(path):
        wait_until(file.exists, 30)
        wait_until(lambda: json.loads(file.read_bytes())["status"]["alarms"], 30)
        record = json.loads(file.read_bytes())
        assert (record["state"], record["window"]) == ("running", 3)
        outcome = cli("status --check")
        assert outcome.code == 1
        assert "dmm: link up" in outcome.out
        assert "Alarm high: U read" in outcome.out
    before = eventually(lambda one: one["state"] == "interrupted")["quantities"][0]["count"]
    with running(path):
        found = eventually(lambda one: one["quantities"][0]["count"] > before + 30)
        assert [event["kind"] for event in found["events"]].count("alarm") == 1
    with running(bench(tmp_path, more, above=6)):
        assert eventually(lambda one: one["healthy"])["run"] == 1
        assert cli("status --check").code == 0


def test_status_when_nothing_runs():
    assert (cli("status").code, cli("status --check").code) == (0, 1)
    cli("measure sim:34461a -n 3")
    assert "lectures 3, lacunes 0" in cli("status 1 --lang fr").out.replace("\u00a0", " ")
    assert (cli("status --check").code, cli("status 7").code) == (1, 1)


def test_lost_contact_shows_with_its_cause(tmp_path):
    more = '[schedule]\nevery = 0.02\nduration = "1 h"\n[alarms.contact]\nlost = 0.1'
    with running(bench(tmp_path, more, above=6), "--fault drop:after=3:for=1h"):
        found = eventually(lambda one: one["alarms"])
    assert [(a["name"], a["subject"]) for a in found["alarms"]] == [("contact", "dmm")]
    assert found["instruments"][0]["link"] == "lost"
    assert found["instruments"][0]["cause"]
    assert found["quantities"][0]["gaps"] == 1
    assert found["quantities"][0]["last"]["status"] == "ok"
