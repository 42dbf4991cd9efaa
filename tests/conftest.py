import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """Where everything was installed on purpose, a skip hides a test that did not run."""
    report = yield
    lacks_corpus = "corpus" in item.fixturenames and not os.environ.get("MESURAGE_CORPUS")
    if report.skipped and os.environ.get("MESURAGE_NO_SKIP") and not lacks_corpus:
        report.outcome = "failed"
    return report


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path):
    """No test reads the user's language, or touches their data."""
    monkeypatch.setenv("MESURAGE_LANG", "en")
    monkeypatch.setenv("MESURAGE_INSTRUMENTS", str(tmp_path / "instruments"))
    monkeypatch.delenv("MESURAGE_TOKEN", raising=False)
    monkeypatch.setenv("MESURAGE_DB", str(tmp_path / "mesurage.db"))


@pytest.fixture(scope="session")
def corpus():
    """Other people's files (NIST data, real logs), which the project cannot hold."""
    folder = os.environ.get("MESURAGE_CORPUS")
    if not folder:
        pytest.skip("MESURAGE_CORPUS does not name the folder of reference files")
    return Path(folder).resolve()
