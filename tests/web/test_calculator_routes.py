import io
import math
import os
import statistics
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace

import mesurage
import pytest
from mesurage.exchange.table import ReadOptions
from mesurage.exchange.tables import read_pasted
from mesurage.vocabulary.errors import InputError
from mesurage.web import limits
from mesurage.web.calculations import Series
from mesurage.web.fit_view import fit_view
from mesurage.web.routes import calculators
from mesurage.web.workers import Workers
from program import cli, codes, write
from served import served, until

OHM = "I (mA)\tU (V)\r\n2,01\t0,95\r\n4,02\t1,88\r\n5,98\t2,82\r\n8,03\t3,76\r\n10,00\t4,71\r\n"
PAIR = {"a": "332 +- 24 m/s", "b": "340 m/s"}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("calculators"), simulate=True) as found:
        yield found
    calculators.workers.close()


@pytest.fixture(scope="module")
def ask(server):
    token = server.join("Ada")
    return lambda route, **body: server.ask("POST", f"/api/{route}", token, json=body)


def assert_as_the_command(answer, line, *more):
    assert answer.status_code == 200, answer.text
    found, printed = answer.json(), cli(f"{line} --json", *more).json
    for record, expected in zip(found["results"], printed["results"], strict=True):
        assert all(line.pop("label") for line in record["budget"])
        assert {key: record[key] for key in expected} == expected
    assert found.get("fit") == printed.get("fit")
    return found


@pytest.mark.parametrize(
    "text", ["523,6 523,5 523,1", "523,6\n523,5\n523,1\n", "R\t523,6\t523,5\t523,1"]
)
def test_a_series_is_read_along_a_line_or_down_a_column(ask, tmp_path, text):
    answer = ask("series", text=text, name="R", unit="Ω", accuracy="0.5% + 2 digits")
    line = 'series --name R --unit Ω --accuracy "0.5% + 2 digits"'
    given = text if " " in text else write(tmp_path, text, "r.txt")
    (result,) = assert_as_the_command(answer, line, given)["results"]
    assert result["u_a"] == pytest.approx(statistics.stdev([523.6, 523.5, 523.1]) / math.sqrt(3))
    assert sum(result["histogram"]["counts"]) == 3


def test_a_table_that_reads_in_two_ways_can_be_settled(ask):
    doubtful = ask("series", text="1,5\n2,7\n4,9").json()["results"]
    assert "separator-assumed" in codes(doubtful[0])
    settled = ask("series", text="1,5\n2,7\n6,9", separator=",").json()["results"]
    assert [one["value"] for one in settled] == pytest.approx([3, 7])


def test_pasted_columns_are_not_mixed(ask):
    found = ask("series", text="t (s);U (V);I (mA)\n0;1,5;20\n1;1,7;22\n2;1,6;21").json()
    assert [(r["name"], round(r["value"], 9)) for r in found["results"]] == [("U", 1.6), ("I", 21)]


def test_a_formula_and_its_draws_are_those_of_the_command(ask):
    items = ["R = U/I", "U = 12,1 ± 0,5 V rect", "I = 242.2 +- 0.2 mA rect"]
    answer = ask("calc?lang=fr&k=2", items=items, draws=2000, reference="40 Ω")
    line = 'calc --draws 2000 --lang fr --k 2 --reference "40 Ω"'
    (result,) = assert_as_the_command(answer, line, *items)["results"]
    assert result["value"] == pytest.approx(12.1 / 0.2422)
    assert [one["good"] for one in result["verdicts"]] == [False]


def test_a_comparison_is_that_of_the_command(ask):
    found = assert_as_the_command(ask("compare", **PAIR), "compare", *PAIR.values())
    assert found["comparison"]["score"] == pytest.approx(8 / 24)


def test_a_french_table_is_fitted_as_its_file_is(ask, tmp_path):
    answer = ask("fit", text=OHM, equation="U = R*I", ux=["0,02"], uy=["0,5% + 2 digits"])
    line = 'fit --equation "U = R*I" --ux 0.02 --uy "0.5% + 2 digits"'
    plot = assert_as_the_command(answer, line, write(tmp_path, OHM, "ohm.csv"))["plot"]
    assert plot["x"] == {"label": "I (mA)", "values": [2.01, 4.02, 5.98, 8.03, 10], "u": [0.02] * 5}


def test_a_fit_is_drawn_in_the_unit_of_its_labels():
    found = mesurage.fit([1e-3, 2e-3, 3e-3], [1, 2.3, 3], uy=0.1, x_unit="A", y_unit="V", lang="en")
    view = fit_view(found)
    assert (view["x"]["label"], view["residuals"]["label"]) == ("x (mA)", "Residual (mV)")
    assert view["x"]["values"] == pytest.approx([1, 2, 3])
    assert view["residuals"]["values"] == pytest.approx([-100, 200, -100])
    assert view["residuals"]["u"] == pytest.approx([100] * 3)
    assert (view["curve"]["x"][-1], view["curve"]["y"][-1]) == pytest.approx((3, 3.1))
    assert view["band"]["high"][-1] == pytest.approx(3.1 + 0.1 * math.sqrt(1 / 3 + 1 / 2))
    assert fit_view(mesurage.compare(**PAIR)) is None


def test_text_never_names_a_file_or_standard_input(ask, tmp_path):
    path = str(write(tmp_path, OHM, "ohm.csv"))
    for route in ("series", "fit"):
        for text in (path, f"{path}\n", os.path.relpath(path), "-", "last"):
            answer = ask(route, text=text)
            assert answer.status_code == 400, (route, text)
    assert ask("fit", text="1").status_code == 400
    assert ask("series", text="1").json()["results"][0]["value"] == 1


def test_a_model_is_never_a_file(ask, tmp_path):
    path = str(write(tmp_path, 'like = "34401a"\nname = "Private"', "private.toml"))
    options = {"text": "1.0001 1.0002", "unit": "V", "function": "dcv"}
    assert "is unknown" in ask("series", model=path, **options).json()["error"]
    assert ask("series", model="34401a", **options).json()["results"][0]["u_b"] > 0


def test_a_pasted_export_cannot_name_a_model_file(monkeypatch):
    table = replace(read_pasted(OHM, ReadOptions()), model="private.toml")
    monkeypatch.setattr("mesurage.exchange.tables.recognise", lambda *_given: table)
    assert Series(text=OHM).table().model == ""


def test_no_calculator_reads_a_run(ask):
    for run in ("run 1", "RUN last.U", " acquisition 1 "):
        for answer in (
            ask("calc", items=["y = 2*U", f"U = {run}"]),
            ask("compare", a="1 ± 1", b=run),
        ):
            assert "do not read runs" in answer.json()["error"]
    assert "unknown" in ask("calc", items=["y = U", "U = run 1"], db="other.db").json()["error"]


def test_a_stranger_gets_nothing(server):
    assert server.ask("POST", "/api/compare", json=PAIR).status_code == 401


@pytest.mark.parametrize(
    ("route", "body", "status", "said"),
    [
        ("series", {"text": " \n"}, 400, "nothing to read"),
        ("series", {"text": "1 " * limits.MAX_PASTED}, 413, str(limits.MAX_PASTED)),
        ("calc", {"items": ["y = 1"], "draws": limits.MAX_DRAWS + 1}, 400, str(limits.MAX_DRAWS)),
        ("fit", {"text": "1\t2\n" * 2 * limits.MAX_FIT_POINTS}, 400, str(limits.MAX_FIT_POINTS)),
        ("fit", {"text": "1\t2\n" * 1000, "mc": True}, 400, str(limits.MAX_FIT_WORK)),
    ],
    ids=["empty", "size", "draws", "points", "work"],
)
def test_a_limit_is_stated_before_any_work(ask, monkeypatch, route, body, status, said):
    monkeypatch.setattr(calculators, "workers", None)
    answer = ask(route, **body)
    assert (answer.status_code, said in answer.json()["error"]) == (status, True)


def test_a_caller_takes_one_worker_and_cannot_queue_without_end(ask, server, monkeypatch):
    started, released = [], []

    def run(_function, asked, _style):
        started.append(asked.a)
        return until(lambda: released or asked.a == "other")

    monkeypatch.setattr(calculators.workers, "run", run)
    with ThreadPoolExecutor(limits.MAX_CALCULATIONS + 1) as pool:
        asking = [
            pool.submit(ask, "compare", **PAIR) for _one in range(limits.MAX_CALCULATIONS + 1)
        ]
        assert next(as_completed(asking)).result().status_code == 429
        assert server.client.post("/api/compare", json=PAIR | {"a": "other"}).status_code == 200
        assert started.count(PAIR["a"]) == 1
        released.append(True)
    assert [one.result().status_code for one in asking].count(200) == limits.MAX_CALCULATIONS


def test_work_that_lasts_is_stopped_and_the_next_is_done():
    workers = Workers(1, 0.01)
    try:
        with pytest.raises(InputError, match="was stopped"):
            workers.run(time.sleep, 600)
        workers.seconds = 60
        assert workers.run(os.getpid) not in (os.getpid(), None)
        with pytest.raises(RuntimeError, match="ValueError"):
            workers.run(math.sqrt, -1)
    finally:
        workers.close()


def test_a_report_comes_with_its_plots(ask):
    answer = ask("fit?report=md", text=OHM, equation="U = R*I", uy=["0.01"])
    assert answer.headers["Content-Disposition"] == 'attachment; filename="mesurage-fit.zip"'
    archive = zipfile.ZipFile(io.BytesIO(answer.content))
    assert "R = (0.4700" in archive.read("mesurage-fit.md").decode()  # Σxy/Σx² = 0.47007
    assert len(archive.namelist()) > 1


def test_a_group_recalculates_its_run_and_learns_no_seed(server):
    token = server.join("Drift")
    run = server.start(token, bench="drift", count=20, speed=1000)
    (before,) = server.finished(run, token)["results"]
    path = f"/api/runs/{run}"
    readings = server.client.get(f"{path}/readings").json()["readings"]
    times, values = ([one[key] for one in readings] for key in ("t", "value"))

    def again(**body):
        return server.ask("POST", f"{path}/recalculate", token, json=body)

    course = again(independent=True)
    (result,) = course.json()["results"]
    assert result["u_a"] == pytest.approx(statistics.stdev(values) / math.sqrt(20))
    line = again(fit={"x": "time", "y": "U"})
    slope = statistics.linear_regression(times, values).slope
    assert line.json()["results"][0]["value"] == pytest.approx(slope, rel=1e-3)
    seed = str(server.state.classroom.group_of_run(run).seed)
    assert seed not in course.text + line.text
    assert again(fit={"x": "time", "y": "V"}).status_code == 400
    assert server.finished(run, token)["results"] == [before]
