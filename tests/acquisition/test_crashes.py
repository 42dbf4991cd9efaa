import json

import pytest
from program import cli, spawn, write
from scripted import ScriptedServer
from sessions import query
from transcripts import METER

BENCH = """
[instruments.meter]
address = "{}"
[quantities.U]
instrument = "meter"
function = "dcv"
[schedule]
every = "20 ms"
"""


@pytest.fixture
def bench(tmp_path):
    with ScriptedServer(METER | {"READ?": [f"{n / 1e3:+.8E}" for n in range(9999)]}) as server:
        yield write(tmp_path, BENCH.format(server.address))


def test_a_run_has_one_driver_until_it_dies_and_then_goes_on(bench, tmp_path):
    path = tmp_path / "mesurage.db"
    with spawn("run --resume --stream", bench) as first:
        try:
            shown = [json.loads(first.stdout.readline())["value"] for _ in range(5)]
            second = cli("run --resume -n 1", bench)
            assert second.code != 0
            assert "another" in second.err.lower()
            assert "running" in cli("runs").out
        finally:
            first.kill()
    assert "interrupted" in cli("runs").out
    assert query(path, "PRAGMA integrity_check") == [("ok",)]
    ((kept,),) = query(path, "SELECT count(*) FROM readings")

    assert cli(f"run --resume -n {kept + 3}", bench).code == 0
    values = [row[0] for row in query(path, "SELECT value FROM readings ORDER BY number")]
    assert values[:5] == shown
    assert values.pop(kept) is None  # the gap
    assert values == sorted(set(values))
    assert len(values) == kept + 3
    assert query(path, "SELECT outcome FROM runs") == [("complete",)]
    assert not list(tmp_path.glob("*.lock"))
