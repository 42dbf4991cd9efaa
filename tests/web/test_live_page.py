"""The live view of a run, in Chromium."""

from browser import browser, opened, page  # noqa: F401
from playwright.sync_api import expect
from served import served, until

MARKUP = "<b>x</b><img src=x>"
METER = 'quantities.U = { instrument = "meter", function = "dcv", accuracy = "0.03 V" }'
TYPED = f"""
title = "{MARKUP}"
instruments.meter.address = "manual"
{METER}
alarms.high = {{ quantity = "U", above = "5 V" }}
schedule.count = 10
"""
SWEPT = f"""
instruments.knob.address = "manual"
instruments.meter.address = "manual"
{METER}
fit = {{ x = "E", y = "U", equation = "g*x" }}
[sweep]
source = "knob"
name = "E"
set = "voltage"
values = ["1 V", "2 V", "3 V"]
count = 1
settle = "0 s"
limits.voltage = "5 V"
"""
DECADE = {"from": "500 Hz", "to": "5 kHz", "points": 4, "count": 2}
UNPLUGGED = f"""
instruments.meter = {{ address = "sim:34461a", faults = ["drop after=3 for=900s"] }}
{METER}
schedule.count = 10
"""


def answer(tab, question, text):
    expect(tab.get_by_label(question)).to_be_focused()
    expect(tab.locator(".prompt button")).to_be_enabled()
    tab.keyboard.type(text)
    tab.keyboard.press("Enter")


def test_a_run_is_typed_followed_through_an_outage_and_stopped(page, tmp_path):  # noqa: F811
    with served(tmp_path) as lab:
        run = lab.start(text=TYPED)
        path = f"/api/runs/{run}"
        page.goto(f"{lab.url}/#/runs/{run}")
        expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
        answer(page, "Reading 1 of U", "4.70")
        expect(page.locator(".reading")).to_have_text("4.70 V")
        answer(page, "Reading 2 of U", "4.74")
        # u_A = 0.02 and u_B = 0.03/√3, whose squares are as 4 to 3.
        expect(page.locator(".result-text")).to_have_text("U = (4.720 ± 0.026) V")
        expect(page.locator(".falling .key")).to_have_text(["uA = 20 mV", "uB = 17 mV"])
        expect(page.locator(".budget .share")).to_have_text(["57%", "43%"])

        page.context.set_offline(True)
        expect(page.get_by_text("lost touch")).to_be_visible()
        until(lambda: lab.client.post(f"{path}/answer", json={"text": "9.00"}).is_success)
        page.context.set_offline(False)
        expect(page.locator(".reading")).to_have_text("9.00 V")
        expect(page.get_by_text("lost touch")).to_be_hidden()
        expect(page.get_by_role("alert").filter(has_text="above 5 V")).to_be_visible()

        slip = {"quantity": "U", "readings": [3], "reason": MARKUP}
        lab.client.post(f"{path}/exclusions", json=slip).raise_for_status()
        expect(page.locator(".time .legendtext")).to_have_text("excluded")
        page.get_by_role("button", name="Stop").click()
        expect(page.locator(".run-header")).to_contain_text("stopped")
        expect(page.locator(".prompt")).to_be_hidden()
        page.get_by_text("Working", exact=True).click()
        expect(page.locator(".working")).to_contain_text(MARKUP)
        assert page.locator("main b, main img").count() == 0

        page.get_by_role("button", name="Dark theme").click()
        page.get_by_role("button", name="Français").click()
        # The French convention rounds 0.02646 up.
        expect(page.locator(".result-text")).to_have_text("U = 4,720 V avec u(U) = 0,027 V")
        expect(page.locator("html")).to_have_attribute("data-theme", "dark")

        page.goto(f"{lab.url}/#/runs/{lab.start(text=UNPLUGGED)}")
        expect(page.locator(".link")).to_have_text("meter · liaison perdue")
        expect(page.locator(".display .source")).to_contain_text("34461A")
        expect(page.locator(".reading")).to_have_text("Aucune lecture")
        expect(page.locator(".time .legendtext")).to_have_count(1)

        label = page.evaluate(
            """async (text) => {
                const plot = document.body.appendChild(document.createElement("div"));
                await (await import("/plots.js")).draw(plot, [{y: [1]}], {xaxis: {title: {text}}});
                return plot.querySelector(".xtitle").textContent;
            }""",
            MARKUP,
        )
        assert label == MARKUP


def test_a_sweep_is_set_by_hand_on_a_phone_that_gives_the_token(browser, tmp_path):  # noqa: F811
    size = {"width": 360, "height": 700}
    with served(tmp_path, simulate=True) as lab, opened(browser, viewport=size) as phone:
        phone.goto(f"{lab.url}/#/runs/{lab.start(text=SWEPT)}")
        for token in ("wrong", lab.token):
            phone.get_by_label("Token").fill(token)
            phone.keyboard.press("Enter")
            expect(phone.get_by_text("not the token")).to_have_count(int(token == "wrong"))
        for point, reading in enumerate(("2.00", "4.00", "6.00"), start=1):
            answer(phone, f"Point {point} of 3", "")
            answer(phone, f"Reading {point} of U", reading)
        expect(phone.locator(".run-header")).to_contain_text("complete")
        expect(phone.locator(".derived .result-text")).to_contain_text("g = 2.00")
        expect(phone.locator(".fit-plot .xtitle")).to_have_text("E (V)")
        assert phone.evaluate("document.documentElement.scrollWidth") == size["width"]

        # With no fit, and stopped early.
        run = lab.start(text=SWEPT.replace("fit =", "# fit ="))
        phone.goto(f"{lab.url}/#/runs/{run}")
        answer(phone, "Point 1 of 3", "")
        answer(phone, "Reading 1 of U", "2.00")
        expect(phone.locator(".card.points .point")).to_have_count(1)
        phone.get_by_role("button", name="Stop").click()
        expect(phone.get_by_text("ended early")).to_have_text(
            "The sweep ended early, with 1 of its 3 points. Start a new sweep to get every point."
        )

        # The last question of a worksheet, from the page alone.
        run = lab.start(bench="bode", speed=100, sweep=DECADE)
        phone.goto(f"{lab.url}/#/runs/{run}")
        phone.get_by_text("Worksheet", exact=True).click()
        expect(phone.get_by_role("article")).to_contain_text("Fit the phase too")
        lab.finished(run)
        phone.locator("summary", has_text="Calculate another way").click()
        phone.get_by_label("y", exact=True).select_option("φ")
        phone.get_by_label("Equation").fill("atan(x/fc)*180/pi")
        phone.get_by_label("Starting values").fill("fc=1kHz")
        with phone.expect_response("**/recalculate*") as answered:
            phone.keyboard.press("Enter")
        # The seed is drawn: 1/(2πRC) is from 1.38 to 1.86 kHz, and u is under 0.1 kHz.
        assert 1000 < answered.value.json()["results"][0]["value"] < 2300
        plot = phone.locator(".recalculated .fit-plot")
        expect(plot.locator(".ytitle")).to_have_text("φ (°)")
        assert plot.evaluate("plot => plot.layout.xaxis.type") == "log"
        expect(phone.locator(".recalculated .warnings")).not_to_contain_text("--")
