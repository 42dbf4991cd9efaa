"""A short fault campaign, and proof that its audit would see each kind of error."""

import importlib
import sys
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


@pytest.fixture
def load(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return importlib.import_module


@pytest.mark.skipif(sys.platform == "win32", reason="The campaign ends a run with SIGTERM")
def test_a_short_campaign(load, tmp_path):
    campaign = load("campaign")
    tally = campaign.campaign(tmp_path, faults=40, kills=2, seed=1, kill_lanes=1)
    assert (tally["faults"], tally["kills"]) == (40, 2)
    assert tally["readings"] > 100
    # How many readings a kill costs depends on the load, so only the full campaign judges it.
    failures = set(campaign.FAILURES) - {"kills that cost over two"}
    assert {name: tally[name] for name in failures if tally[name]} == {}


@pytest.mark.parametrize(
    ("values", "nplc", "error"),
    [
        ([1, 2], 1, "lost"),
        ([1, 2, 2], 1, "doubled"),
        ([2, 3, 4], 1, "shifted"),
        ([1, 2, 3], 10, "wrong settings"),
    ],
)
def test_the_audit_sees(load, values, nplc, error):
    audit, served = load("audit"), load("stand_in").Served
    log = [served(value, "VOLT", 10, nplc, False, received=True) for value in (1, 2, 3)]
    rows = [audit.Row(value, audit.OK, 10, 1, 0) for value in values]
    assert audit.audit(rows, log)[error] > 0
