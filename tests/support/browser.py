"""Real Chromium for the page's tests: `from browser import browser, page`.

A test fails if its page logs an error, which includes anything the content policy blocks.
"""

import shutil
from contextlib import contextmanager

import pytest

PATIENCE_MS = 90_000  # calculations and reports have a low priority, so a busy machine starves them
# Even headless, each window would load the address bar's own web pages, which cost more than ours.
LEAN = ["--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup"]


@contextmanager
def chromium():
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        installed = shutil.which("chromium") or shutil.which("chromium-browser")
        path = installed or shutil.which(driver.chromium.executable_path)
        if not path:
            pytest.skip("Chromium is missing: run `playwright install chromium`")
        playwright.expect.set_options(timeout=PATIENCE_MS)
        launched = driver.chromium.launch(executable_path=path, args=LEAN)
        try:
            yield launched
        finally:
            launched.close()


@contextmanager
def opened(browser, **options):
    """A page with its own storage. Options are Playwright's: locale, viewport, color_scheme."""
    errors = []

    def note(message):
        # Chromium logs every refused request, and the page is meant to explain those.
        if message.type == "error" and not (
            message.text.startswith("Failed to load resource")
            and "/api/" in message.location["url"]
        ):
            errors.append(f"{message.text} ({message.location['url']})")

    context = browser.new_context(**{"locale": "en-GB", **options})
    context.set_default_timeout(PATIENCE_MS)
    try:
        page = context.new_page()
        page.on("console", note)
        page.on("pageerror", lambda error: errors.append(error.stack or error.message))
        yield page
    finally:
        context.close()
    assert not errors, "\n".join(errors)


# Playwright holds the thread's event loop while it runs, so it must not outlive a test file.
@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser):
    with opened(browser) as page:
        yield page
