"""A lesson in Chromium: a phone joins, and the teacher projects and reveals."""

from browser import browser, opened  # noqa: F401
from playwright.sync_api import expect
from served import served

NAME = "<img src=x onerror=alert(1)>"
PHONE = {"locale": "fr-FR", "viewport": {"width": 360, "height": 700}}


def test_a_lesson_from_joining_to_the_true_value(browser, tmp_path):  # noqa: F811
    with (
        served(tmp_path, simulate=True) as lab,
        opened(browser) as board,
        opened(browser, **PHONE) as phone,
    ):
        board.goto(f"{lab.url}/?token={lab.token}#/class")
        expect(board.get_by_text("listens on this computer only")).to_be_visible()
        others = [lab.join(name) for name in ("Curie", "Volta")]

        phone.goto(lab.url)
        expect(phone.get_by_role("link", name="Rejoindre")).to_have_attribute("href", "#/join")
        phone.goto(board.locator(".invitation a").inner_text().replace("\n", ""))
        phone.get_by_label("Nom du groupe").fill("curie")
        phone.keyboard.press("Enter")
        expect(phone.get_by_role("alert")).to_contain_text("déjà")
        phone.get_by_label("Nom du groupe").fill(NAME)
        phone.keyboard.press("Enter")
        phone.wait_for_url("**/#/")
        phone.reload()
        expect(phone.locator("#top .badge")).to_have_text(NAME)
        expect(phone.locator(".experiments")).to_be_visible()
        board.get_by_label("Experiment", exact=True).select_option("resistor")
        expect(phone.get_by_role("article")).to_contain_text("680")  # with no reload

        for token in (*others, phone.evaluate("localStorage['mesurage.token']")):
            lab.finished(lab.start(token, bench="resistor", count=5, speed=1000), token)
        board.get_by_role("button", name="Remove Volta").click()
        expect(board.get_by_role("button", name="Let back in: Volta")).to_be_focused()
        board.get_by_role("button", name="Results").click()
        expect(board.locator(".class-table bdi")).to_have_text(["Curie", NAME])
        expect(board.locator(".plot .ytick").last).to_contain_text("<img src=x")
        expect(board.locator(".dots > g")).to_have_count(2)
        expect(board.locator(".truth")).to_have_count(0)

        board.get_by_role("button", name="Reveal the true value").click()
        expect(board.locator(".truth")).to_contain_text("R1 = ")
        truth = lab.client.get("/api/class").json()["pooled"]["truth"]["text"]
        expect(board.locator(".truth .class-figure")).to_have_text(truth)
        with board.expect_download() as saved:
            board.get_by_role("link", name="Download the table").click()
        assert saved.value.suggested_filename == "class-resistor.xlsx"
        assert saved.value.path().read_bytes().startswith(b"PK")
