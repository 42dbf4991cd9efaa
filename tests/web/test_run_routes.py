import csv
import io
import math
import statistics
import zipfile

import pytest
from filled import SECOND, START, fill
from mesurage.vocabulary.reading import Status
from mesurage.web import stream, views
from program import cli, write
from served import served, until

QUICK = {"model": "34461a", "count": 6, "range": "10 V"}
ENDLESS = {"model": "34461a", "count": 10_000, "every": "0.05 s"}
VALUES = [4.71, 4.69, 4.70, 4.72, 4.68, 5.5]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    fill(folder / "served.db", [*VALUES[:2], Status.GAP, *VALUES[2:]])
    with served(folder) as running:
        yield running


def numbers(events):
    batches = [data["readings"] for kind, data, _id in events if kind == "reading"]
    return [reading["number"] for batch in batches for reading in batch]


def test_a_view_gives_the_results_of_show_and_their_plots(server):
    view = server.client.get("/api/runs/1?k=2").json()
    shown = cli("show 1 --k 2 --json --db", server.state.database.name).result()
    (result,), (quantity,) = view["results"], view["quantities"]
    assert (result["text"], result["u"]) == (shown["text"], shown["u"])
    assert result["text"] in result["working_html"]
    assert (quantity["n"], view["cursor"], view["state"]) == (6, "7", "complete")
    assert quantity["trace"]["t"] == [0, 1, 2, 3, 4, 5, 6]
    assert quantity["trace"]["value"] == [*VALUES[:2], None, *VALUES[2:]]
    assert quantity["trace"]["status"][2] == "gap"
    assert sum(quantity["histogram"]["counts"]) == 6
    falling = quantity["convergence"]
    by_hand = [statistics.stdev(VALUES[:n]) / math.sqrt(n) for n in falling["n"]]
    assert falling["n"] == [2, 3, 4, 6]
    assert falling["u_a"] == pytest.approx(by_hand)


def test_each_request_has_its_own_language(server):
    french, english = (server.client.get(f"/api/runs/1?lang={x}").json() for x in ("fr", "en"))
    assert "4,83" in french["results"][0]["text"]
    assert "4.83" in english["results"][0]["text"]


def test_an_exclusion_changes_the_view_at_once_and_can_be_undone(server):
    def exclude(**body):
        body |= {"quantity": "U", "readings": [7]}
        return server.client.post("/api/runs/1/exclusions", json=body)

    def mean():
        return server.client.get("/api/runs/1").json()["results"][0]["value"]

    assert exclude().status_code == 400
    assert mean() == pytest.approx(statistics.mean(VALUES))
    assert exclude(reason="probe slipped").status_code == 200
    assert mean() == pytest.approx(4.70)
    (last,) = server.client.get("/api/runs/1/readings?from=7").json()["readings"]
    assert (last["value"], last["excluded"], last["reason"]) == (5.5, True, "probe slipped")
    assert exclude(excluded=False).json() == {"exclusions": []}
    assert mean() == pytest.approx(statistics.mean(VALUES))


def test_a_run_outlives_its_page_and_the_next_one_catches_up(server):
    run = server.start(measure=ENDLESS)
    first = server.events(run, after="0")
    _kind, data, cursor = next(event for event in first if event[0] == "reading")
    first.close()
    until(lambda: not +server.state.busy)
    path = f"/api/runs/{run}"
    until(lambda: server.client.get(f"{path}/readings").json()["count"] > int(cursor) + 2)
    assert [one["run"] for one in server.client.get("/api/runs?running=1").json()["runs"]] == [run]
    assert server.client.post(f"{path}/stop").json()["state"] == "stopped"
    events = list(server.events(run, after=cursor))
    count = server.client.get(f"{path}/readings").json()["count"]
    assert [one["number"] for one in data["readings"]] + numbers(events) == [*range(1, count + 1)]
    assert events[-1][:2] == ("end", {"state": "stopped"})


def test_a_stream_that_is_far_behind_says_what_it_skips(server, monkeypatch):
    monkeypatch.setattr(stream, "BATCH", 2)
    assert numbers(server.events(1, after="0")) == [1, 2, 3, 4, 5, 6, 7]
    monkeypatch.setattr(stream, "MOST_BEHIND", 3)
    (batch,) = [data for kind, data, _id in server.events(1, after="0") if kind == "reading"]
    assert (batch["skipped"], len(batch["readings"])) == (6, 1)


def test_a_person_answers_through_the_server(server):
    run = server.start(measure={"address": "manual", "count": 2, "accuracy": "1 %"})
    path = f"/api/runs/{run}"
    for count, text in enumerate(("4,70", "4.72")):
        until(lambda n=count: server.client.get(f"{path}/readings").json()["count"] == n)
        until(lambda: server.client.get(path).json()["question"])
        assert server.client.post(f"{path}/answer", json={"text": text}).status_code == 200
    assert server.finished(run)["results"][0]["value"] == pytest.approx(4.71)
    assert server.client.post(f"{path}/answer", json={"text": "1"}).status_code == 409


def test_two_runs_are_compared(server):
    runs = [server.start(measure=QUICK, speed=100) for _ in range(2)]
    a, b = (server.finished(run)["results"][0] for run in runs)
    pair = {side: {"run": run, "name": "U"} for side, run in zip("ab", runs, strict=True)}
    found = server.client.post("/api/runs/compare", json=pair).json()["comparison"]
    apart = abs(a["value"] - b["value"]) / math.hypot(a["u"], b["u"])
    assert abs(found["score"]) == pytest.approx(apart)
    page = server.client.get(f"/api/runs?limit=1&before={runs[1]}").json()
    assert ([one["run"] for one in page["runs"]], page["more"]) == ([runs[0]], True)


def test_an_export_and_a_report_are_downloaded(server):
    answer = server.client.get("/api/runs/1/export")
    rows = csv.DictReader(io.StringIO(answer.text))
    assert [float(row["value"]) for row in rows if row["value"]] == VALUES
    assert answer.headers["content-disposition"] == 'attachment; filename="run-1.csv"'
    archive = zipfile.ZipFile(io.BytesIO(server.client.get("/api/runs/1/report?format=md").content))
    figures = [name for name in archive.namelist() if name != "run-1.md"]
    assert figures
    assert all(name in archive.read("run-1.md").decode() for name in figures)


@pytest.mark.parametrize(
    ("path", "body", "status", "said"),
    [
        ("/api/runs/999", None, 404, "no run 999"),
        ("/api/runs/" + "9" * 30, None, 404, "no run"),
        ("/api/runs/1?k=0", None, 400, "coverage factor"),
        ("/api/runs/1?lang=de", None, 400, '"lang"'),
        ("/api/runs/1/events?after=1,2", None, 400, "cursor"),
        ("/api/runs/1/readings?quantity=V", None, 400, "no quantity"),
        ("/api/runs/1/export?format=exe", None, 400, '"format"'),
        ("/api/benches/file", None, 404, "no bench"),
        ("/api/nothing", None, 404, "openapi.json"),
        ("/api/runs", {}, 400, "one of"),
        ("/api/runs", [], 400, "JSON object"),
        ("/api/runs", {"bench": "resistor", "cuont": 3}, 400, '"cuont" is unknown'),
        ("/api/runs", {"bench": "resistor", "count": 0}, 400, "1"),
        ("/api/runs", {"bench": "resistor", "speed": 0}, 400, "speed"),
        ("/api/runs", {"text": "[oops"}, 400, "line 1"),
        ("/api/runs", {"measure": {}}, 400, "address"),
        ("/api/runs", {"measure": QUICK | {"range": "7 V"}}, 400, "no range"),
    ],
)
def test_a_mistake_gets_one_sentence(server, path, body, status, said):
    answer = server.client.request("GET" if body is None else "POST", path, json=body)
    assert answer.status_code == status
    assert said in answer.json()["error"]


def test_a_long_run_opens_with_a_sample_and_its_results_follow(tmp_path, monkeypatch):
    monkeypatch.setattr(views, "LONG_RUN", 2500)
    values = [4.7 + (index % 7) * 1e-4 for index in range(3000)]
    values[1234] = 5.0
    fill(tmp_path / "served.db", values)
    with served(tmp_path) as server:
        first = server.client.get("/api/runs/1").json()
        assert (first["partial"], first["results"], first["quantities"][0]["n"]) == (True, [], 3000)
        assert first["quantities"][0]["trace"]["t"][-1] == 2999
        whole = server.finished(1)
        assert not whole["partial"]
        assert whole["results"][0]["value"] == pytest.approx(statistics.fmean(values))
        assert max(whole["quantities"][0]["trace"]["high"]) == 5.0
        assert server.client.get("/api/runs/1").json() == whole


def test_watchers_share_one_analysis(server, monkeypatch):
    fill(server.state.database.name, VALUES, started=START + SECOND)
    run, calls, analysis = (
        server.client.get("/api/runs").json()["runs"][0]["run"],
        [],
        views.analysis,
    )
    monkeypatch.setattr(views, "analysis", lambda *a, **k: calls.append(1) or analysis(*a, **k))
    assert server.finished(run) == server.finished(run)
    assert len(calls) == 1


def test_the_given_bench_is_offered_and_read_again_for_each_run(tmp_path):
    text = '[instruments.m]\naddress = "sim:34461a"\n[quantities.{}]\nfunction = "dcv"\n'
    with served(tmp_path, bench=write(tmp_path, text.format("U"))) as server:
        assert server.client.get("/api/benches").json()["benches"][0]["id"] == "file"
        write(tmp_path, text.format("E"))
        view = server.finished(server.start(bench="file", count=2, speed=100))
        assert [(one["name"], one["n"]) for one in view["results"]] == [("E", 2)]
        draws = text.format("U") + "[analysis]\ndraws = 2000000"
        assert "draws" in server.client.post("/api/runs", json={"text": draws}).json()["error"]


def test_the_plotting_library_comes_from_this_computer_packed(server):
    answer = server.client.get("/vendor/plotly.min.js")
    assert "plotly.js" in answer.text[:200]
    assert answer.num_bytes_downloaded < len(answer.content) / 2


def test_a_packaged_sweep_ends_with_its_fit(server):
    about = server.client.get("/api/benches/ohm-before").json()
    assert (about["defaults"]["sweep"]["points"], "<h" in about["worksheet"]) == (10, True)
    view = server.finished(
        server.start(bench="ohm-before", sweep={"points": 4}, count=2, speed=1000)
    )
    assert (view["fit"]["n"], view["planned"], view["progress"]) == (4, 8, 1)
    # 220 Ω ± 5 %, with the ammeter's 10 Ω.
    assert view["results"][0]["value"] == pytest.approx(230, abs=15)


def test_openapi_types_every_body(server):
    paths = server.client.get("/api/openapi.json").json()["paths"]
    bodies = [one["post"].get("requestBody") for one in paths.values() if "post" in one]
    schemas = [body["content"]["application/json"]["schema"] for body in bodies if body]
    assert len(schemas) >= 4
    assert all("$ref" in schema for schema in schemas)
