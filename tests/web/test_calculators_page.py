import pytest
from browser import browser, opened, page  # noqa: F401
from served import served

expect = pytest.importorskip("playwright.sync_api").expect


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with served(tmp_path_factory.mktemp("calculators")) as server:
        yield server.url


def test_every_example_gives_a_result_and_a_plot_on_a_french_phone(browser, url):  # noqa: F811
    examples = {
        "Série": "R = 523,60",
        "Formule": "g = 9,791",
        "Comparer": "c1 = 338,2",
        "Ajustement": "R = 0,4",
    }
    with opened(browser, locale="fr-FR", viewport={"width": 360, "height": 740}) as phone:
        phone.goto(f"{url}/#/calculators")
        for title, start in examples.items():
            phone.get_by_role("link", name=title, exact=True).click()
            expect(phone.locator(".answer .empty")).to_be_visible()
            phone.get_by_role("button", name="Exemple").click()
            expect(phone.locator(".result-text").first).to_contain_text(start)
            if title != "Formule":
                expect(phone.locator(".answer .main-svg").first).to_be_visible()
            assert phone.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_table_is_pasted_corrected_fitted_and_reported(page, url):  # noqa: F811
    page.goto(f"{url}/#/calculators/fit")
    page.get_by_label("Table").fill("<b>I</b> (A)\tU (V)\n1\t2,1\n2\t3,9\n3\t6,1\n4\t8,0\n")
    page.get_by_label("Equation").fill("lyne")
    page.get_by_label("Equation").press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Did you mean line?")
    expect(page.get_by_role("alert")).not_to_contain_text("--")

    page.get_by_label("Equation").fill("line")
    page.get_by_label("Uncertainty of y").fill("0,1")
    page.get_by_label("Table").press("Control+Enter")
    # u(a) = 0.1/√5
    expect(page.locator(".result-text").first).to_have_text("a = (1.990 ± 0.045) Ω")
    expect(page.locator(".xtitle")).to_have_text("<b>I</b> (A)")
    page.get_by_role("button", name="Normalised residuals").click()
    expect(page.locator(".y2title")).to_have_text("Residual / u")

    with page.expect_download() as started:
        page.get_by_role("button", name="HTML").click()
    assert "1.990" in started.value.path().read_text(encoding="utf-8")

    page.get_by_label("Uncertainty of y").fill("0,2")
    expect(page.get_by_text("The form has changed")).to_be_visible()
