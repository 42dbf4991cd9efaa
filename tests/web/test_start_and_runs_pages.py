"""The start view, past runs and a run's actions, in Chromium."""

# ruff: noqa: F811

import json
import re
import tomllib
import zipfile

import pytest
from browser import browser, opened, page  # noqa: F401
from filled import SECOND, START, fill
from playwright.sync_api import expect
from program import write
from served import served

BENCH = """title = "Résistance étalon"
[instruments.meter]
address = "sim:34461a"
[quantities.U]
function = "dcv"
accuracy = "50 µV"
[schedule]
count = 2
"""


def visit(page, server, place="/", query=""):
    """Without the run view, which has its own tests and whose plots are slow to load."""
    empty = "export async function show() {}"
    page.route(
        "**/live.js", lambda route: route.fulfill(body=empty, content_type="text/javascript")
    )
    page.goto(f"{server.url}/{query}#{place}")


def labelled(page, label):
    return page.get_by_label(label, exact=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def started(page, button="Start"):
    press(page, button)
    page.wait_for_url(re.compile(r"#/runs/\d+$"))
    return int(page.url.rpartition("/")[2])


def test_an_instrument_is_read_as_chosen_once_its_mistakes_are_mended(page, tmp_path):
    with served(tmp_path) as server:
        visit(page, server)
        page.get_by_text("More settings").click()
        labelled(page, "Accuracy").fill("5 %")
        labelled(page, "Function").select_option(label="Resistance")
        expect(labelled(page, "Accuracy")).to_have_value("")  # it was that of the volts
        labelled(page, "Range").select_option(label="10\u00a0kΩ")
        for label, wrong, said, right in (
            ("Number of readings", "2.5", "Type a whole number", "2"),
            ("Time between readings", "soon", '"soon" is not a number', ""),
        ):
            labelled(page, label).fill(wrong)
            press(page, "Start")
            expect(page.get_by_role("alert")).to_contain_text(f"{label}: {said}")
            expect(labelled(page, label)).to_be_focused()
            labelled(page, label).fill(right)
        (result,) = server.finished(started(page))["results"]
        assert (result["unit"], result["n"], result["ranges"][0]["range"]) == ("Ω", 2, 10_000)

        other = server.start(measure={"model": "34461a", "count": 1000, "every": 60})
        page.go_back()
        expect(labelled(page, "Function")).to_have_value("ohm")
        expect(page.locator(".under-way")).to_have_attribute("href", f"#/runs/{other}")


def test_a_sweep_keeps_to_its_limits_and_is_a_bench_file(page, tmp_path):
    with served(tmp_path) as server:
        visit(page, server, "/?with=sweep")
        for label, text in (("To", "9 V"), ("Number of points", "4"), ("Settling time", "0")):
            labelled(page, label).fill(text)
        labelled(page, "Readings at each point").fill("2")
        press(page, "Start")
        expect(page.get_by_role("alert")).to_contain_text("beyond its limit of 5 V")
        expect(labelled(page, "Voltage limit")).to_be_focused()
        labelled(page, "To").fill("4,5 V")
        view = server.finished(started(page))
        assert [(one["name"], one["unit"]) for one in view["results"]] == [("R", "Ω"), ("U0", "V")]

        page.go_back()
        labelled(page, "What sets the value").select_option("generator")
        labelled(page, "Name").first.fill('U "in"')
        press(page, "Edit as a bench file")
        bench = tomllib.loads(labelled(page, "Text of the bench file").input_value())
        assert bench["sweep"]["fixed"] == {"amplitude": "3 V", "offset": "0 V"}
        channels = [bench["quantities"][name] for name in ('U "in"', "Us")]
        assert [(one["instrument"], one["channel"]) for one in channels] == [
            ("meter1", 1),
            ("meter1", 2),
        ]


def test_a_bench_file_opens_in_each_of_notepads_encodings(page, tmp_path):
    def choose(name, data):
        file = {"name": name, "mimeType": "text/plain", "buffer": data}
        page.locator("input[type=file]").set_input_files(file)

    with served(tmp_path, bench=write(tmp_path, BENCH.replace("étalon", "servie"))) as server:
        visit(page, server)
        expect(page.get_by_role("heading", name="Résistance servie")).to_be_visible()
        windows = BENCH.replace("\n", "\r\n")
        files = {name: windows.encode(name) for name in ("utf-8", "utf-8-sig", "cp1252")}
        for name in ("utf-16-le", "utf-16-be"):
            files |= {name: windows.encode(name), f"{name}-bom": f"\ufeff{windows}".encode(name)}
        files["mixed"] = files["utf-8"].replace("µ".encode(), b"\xb5")
        for name, data in files.items():
            choose(name, data)
            expect(page.get_by_text(name, exact=True)).to_be_visible()
            assert labelled(page, "Text of the bench file").input_value() == BENCH
        choose("letter.docx", b"PK\x03\x04\x14\x00\x06\x00" + b"word/document.xml")
        expect(page.get_by_role("alert")).to_contain_text("letter.docx is not plain text")
        page.get_by_role("button", name="Start").last.click()
        page.wait_for_url(re.compile("#/runs/1$"))
        assert server.finished(1)["title"] == "Résistance étalon"


def test_a_student_on_a_phone_is_offered_only_simulators(browser, tmp_path):
    phone = {"locale": "fr-FR", "viewport": {"width": 360, "height": 740}}
    with served(tmp_path, simulate=True) as server, opened(browser, **phone) as page:
        token = server.join("Curie")
        visit(page, server, "/?with=file", f"?token={token}")
        expect(page.locator(".tabs a")).to_have_text(["Instrument", "Expériences"])
        page.locator(".tabs").get_by_text("Instrument").click()
        expect(labelled(page, "Fonction")).to_be_visible()
        expect(labelled(page, "Mesurer avec")).to_have_count(0)
        page.goto(f"{server.url}/#/?with=experiment&id=resistor")
        expect(page.get_by_role("article")).to_contain_text("résistance")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.get_by_text("Modifier les réglages").click()
        labelled(page, "Nombre de lectures").fill("3")
        view = server.finished(started(page, "Démarrer"), token)
        assert {one["n"] for one in view["quantities"]} == {3}


def test_past_runs_are_paged_compared_corrected_and_exported(page, tmp_path):
    db = tmp_path / "served.db"
    fill(db, [5.0, 5.2] * 30 + [9.0])
    for run in range(2, 22):
        fill(db, [1.0, 1.2], started=START + 100 * run * SECOND)

    def downloaded(label, format, button):
        page.get_by_role("combobox", name=label).select_option(format)
        with page.expect_download() as download:
            press(page, button)
        return download.value

    with served(tmp_path) as server:
        page.goto(f"{server.url}/#/runs")
        expect(page.locator(".runs li")).to_have_count(20)
        labelled(page, "Compare run 21").check()
        page.get_by_role("link", name="Older runs").click()
        labelled(page, "Compare run 1").check()
        expect(page.locator(".verdict")).to_contain_text("not compatible")

        page.locator(".runs a").click()
        page.get_by_text("See the readings").click()
        labelled(page, "Go to reading").fill("61")
        press(page, "Go")
        labelled(page, "Reading 61").check()
        press(page, "Exclude the ticked readings")
        expect(page.get_by_role("alert")).to_have_text("Reason: Fill this in.")
        labelled(page, "Reason").fill("<b>probe</b> slipped")
        press(page, "Exclude the ticked readings")
        expect(page.locator(".left-out")).to_contain_text("<b>probe</b> slipped")
        expect(page.locator(".result-text").first).to_contain_text("(5.100 ± 0.013)")  # 0.1/√59

        file = downloaded("Readings", "json", "Export")
        assert file.suggested_filename == "run-1.json"
        (result,) = json.loads(file.path().read_text(encoding="utf-8"))["results"]
        assert (result["n"], result["value"]) == (60, pytest.approx(5.1))
        with zipfile.ZipFile(downloaded("Report", "md", "Write the report").path()) as archive:
            assert b"slipped" in archive.read("run-1.md")

        press(page, "Restore")
        expect(page.locator(".result-text").first).to_contain_text("(5.16")  # 315 / 61
