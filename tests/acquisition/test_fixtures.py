"""What each release stored still opens, whole."""

import json
import shutil
from pathlib import Path

import mesurage
import pytest
from mesurage.acquisition.store.schema import VERSION
from program import cli

FIXTURES = Path(__file__).parent.parent / "fixtures"


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_database_of_each_version(tmp_path, version):
    shutil.copy(FIXTURES / f"schema-{version}.db", tmp_path / "mesurage.db")
    expected = json.loads((FIXTURES / f"schema-{version}.json").read_text(encoding="utf-8"))
    for run, summary in zip(expected, mesurage.runs(), strict=True):
        assert run["summary"].items() <= summary.items()
        found = cli(f"export {summary['run']} --format json").json
        assert found["readings"] == run["readings"]
        for old, new in zip(run["results"], found["results"], strict=True):
            assert (new["name"], new["n"]) == (old["name"], old["n"])
            assert (new["value"], new["u"]) == pytest.approx((old["value"], old["u"]), rel=1e-9)
    assert mesurage.measure("sim:34461a", n=1).run == len(expected) + 1
