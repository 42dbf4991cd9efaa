"""A class over HTTP: what the teacher's view pools, and what it keeps hidden."""

import io
import json
import math

import openpyxl
import pytest
from mesurage.acquisition.truth import truth_of
from mesurage.config.experiments import experiment
from served import served, until

NAMES = ["Curie", "=1+1", "<b>Volta</b>"]


@pytest.fixture
def lab(tmp_path):
    with served(tmp_path, simulate=True) as server:
        server.state.classroom.circuit_seed = 123456789012
        yield server


def measured(lab, names=NAMES, bench="resistor", **changes):
    """The tokens of new groups that have each finished a run."""
    tokens = [lab.join(name) for name in names]
    for group in lab.state.classroom.groups():
        group.seed = 987654321000 + group.id
    changes = changes or {"count": 8}
    for run in [lab.start(token, bench=bench, speed=1000, **changes) for token in tokens]:
        until(lambda run=run: not lab.state.runner.session(run))
    return tokens


def view(lab, **params):
    return lab.client.get("/api/class", params=params).raise_for_status().json()


def order(lab, path, **body):
    lab.client.post(f"/api/class{path}", json=body).raise_for_status()


def sheets(lab):
    book = openpyxl.load_workbook(io.BytesIO(lab.client.get("/api/class/table").content))
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    return {sheet.title: {row[0]: row[1:] for row in sheet.values} for sheet in book}


def test_the_board_pools_what_each_group_sees_on_its_own_page(lab):
    tokens = measured(lab)
    pooled = view(lab)["pooled"]
    rows = pooled["results"]
    assert [row["name"] for row in rows] == NAMES and pooled["names"] == ["R1", "R2"]
    for token, row in zip(tokens, rows, strict=True):
        own = lab.ask("GET", f"/api/runs/{row['run']}?wait=true", token).json()["results"][0]
        assert (row["value"], row["u"], row["text"]) == (own["value"], own["u"], own["text"])
    weight = sum(row["u"] ** -2 for row in rows)
    mean = sum(row["value"] / row["u"] ** 2 for row in rows) / weight
    assert pooled["mean"]["value"] == pytest.approx(mean, rel=1e-12)
    for row in rows:
        score = abs(row["value"] - mean) / math.sqrt(row["u"] ** 2 - 1 / weight)
        assert row["comparison"]["score"] == pytest.approx(score)
    # One resistor, but each group's meter has its own error, within its data sheet's limit.
    values = [row["value"] for row in rows]
    assert 5 * rows[0]["u_a"] < max(values) - min(values) < 2 * math.sqrt(3) * rows[0]["u"]
    assert view(lab, result="R2")["pooled"]["mean"]["u"] < pooled["mean"]["u"] / 10


def test_nothing_depends_on_the_true_value_until_it_is_revealed(lab, monkeypatch):
    tokens = measured(lab)
    room = lab.state.classroom
    truth = truth_of(experiment("resistor").bench(), room.circuit_seed)["R1"]
    with monkeypatch.context() as patch:
        patch.setattr("mesurage.web.class_results.truth_of", None)
        hidden = view(lab)
        assert "True value" not in sheets(lab)["Class"]
    for secret in (room.circuit_seed, *(group.seed for group in room.groups()), *tokens, "truth"):
        assert str(secret) not in json.dumps(hidden)
    path = f"/api/runs/{hidden['pooled']['results'][0]['run']}?wait=true"
    own = lab.ask("GET", path, tokens[0]).json()
    for text in (json.dumps(own), lab.client.get(path).text):  # the teacher's is projected too
        assert str(room.circuit_seed) not in text and repr(truth)[:10] not in text

    order(lab, "/reveal", experiment="resistor")
    pooled = view(lab)["pooled"]
    assert pooled["truth"]["value"] == truth
    for row in pooled["results"]:
        assert row["comparison"]["score"] == pytest.approx(abs(row["value"] - truth) / row["u"])
        assert row["comparison"]["compatible"]
    table = sheets(lab)
    assert table["Class"]["True value"][1] == pytest.approx(truth, rel=1e-14)
    assert list(table["Groups"])[1:] == NAMES
    assert table["Groups"]["=1+1"][1] == pytest.approx(pooled["results"][1]["value"], rel=1e-14)
    assert lab.ask("GET", path, tokens[0]).json()["results"] == own["results"]
    assert not view(lab, experiment="drift")["revealed"]

    order(lab, "/reveal", experiment="resistor", revealed=False)
    assert view(lab) == hidden


def test_a_bias_that_all_groups_share_shows_only_against_the_true_value(lab):
    measured(lab, bench="ohm-after", sweep={"points": 4, "count": 3})
    pooled = view(lab)["pooled"]
    assert pooled["name"] == "R" and pooled["mean"]["consistent"]
    assert all(0 < row["spread"] < row["u"] for row in pooled["results"])
    assert "u from the residuals" in sheets(lab)["Groups"]["Group"]
    order(lab, "/reveal", experiment="ohm-after")
    pooled = view(lab)["pooled"]
    loading = pooled["truth"]["value"] / 10e6  # the voltmeter's resistance
    assert pooled["mean"]["comparison"]["relative_bias"] == pytest.approx(-loading, abs=0.007)
    assert not pooled["mean"]["comparison"]["compatible"]


def test_the_board_follows_exclusions_later_runs_removals_and_a_new_circuit(lab):
    first, second = measured(lab, NAMES[:2])

    def column(key):
        return [row[key] for row in view(lab)["pooled"]["results"]]

    aside = {"quantity": "R1", "readings": [1], "reason": "a slip"}
    lab.ask("POST", f"/api/runs/{column('run')[0]}/exclusions", first, json=aside)
    assert column("n") == [7, 8]
    long = lab.start(second, bench="resistor", speed=5)
    until(lambda: column("run")[1] == long)
    assert column("state") == ["complete", "running"]

    order(lab, "/groups/2/remove")
    until(lambda: not lab.state.runner.session(long))
    assert lab.ask("GET", "/api/runs", second).status_code == 401
    alone = view(lab)["pooled"]
    assert alone["mean"] is None and [row["comparison"] for row in alone["results"]] == [None]
    order(lab, "/groups/2/admit")
    assert column("state") == ["complete", "stopped"]

    order(lab, "/reveal", experiment="resistor")
    order(lab, "/circuit")
    anew = view(lab, experiment="resistor")
    assert anew["pooled"] is None and not anew["revealed"]
    assert lab.client.get("/api/class/table").status_code == 409


def test_the_teacher_chooses_the_experiment_and_only_the_teacher(lab):
    token = lab.join("Curie")
    order(lab, "", experiment="drift")
    order(lab, "", open=False)
    assert [view(lab)[key] for key in ("experiment", "open", "shown")] == ["drift", False, "drift"]
    assert lab.ask("POST", "/api/runs", token, json={"bench": "resistor"}).status_code == 403
    assert "drift?" in lab.client.post("/api/class", json={"experiment": "drif"}).json()["error"]
    routes = lab.client.get("/api/openapi.json").json()["paths"]
    own = [path for path in routes if path.startswith("/api/class") and "join" not in path]
    assert len(own) == 6
    for path in own:
        for method in routes[path]:
            asked = [lab.ask(method, path.format(number=1), who, json={}) for who in (token, None)]
            assert [answer.status_code for answer in asked] == [403, 401], path


def test_without_a_class_the_routes_say_how_to_open_one(tmp_path):
    with served(tmp_path) as server:
        answer = server.client.post("/api/class/join", json={"code": "A", "name": "B"})
    assert answer.status_code == 404 and "--simulate" in answer.json()["error"]
