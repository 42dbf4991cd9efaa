import pytest
from mesurage.acquisition.store import recorder


@pytest.fixture(autouse=True)
def _quick_commits(monkeypatch):
    """A paced run waits for its commits, whatever the speed of its simulated time."""
    monkeypatch.setattr(recorder, "COMMIT_SECONDS", 0.003)
