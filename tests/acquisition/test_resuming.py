import json

import mesurage
import pytest
from program import cli, spawn, write

BENCH = """
title = "Night"
[instruments.meter]
address = "sim:34461a"
[quantities.U]
function = "dcv"
range = "10 V"
[schedule]
count = 100000
every = "20 ms"
"""


@pytest.fixture
def killed(tmp_path):
    bench = write(tmp_path, BENCH)
    with spawn("run --resume --stream", bench) as process:
        shown = [json.loads(process.stdout.readline()) for _ in range(5)]
        refused = cli("run --resume", bench)
        process.kill()
    assert (refused.code, "Another process" in refused.err) == (1, True)
    return bench, shown


def test_a_killed_run_goes_on(killed, tmp_path):
    bench, shown = killed
    (run,) = mesurage.runs()
    assert run["state"] == "interrupted"
    for old, new, key in [('"10 V"', '"100 V"', "U.range"), ("20 ms", "1 s", "U.every")]:
        refused = cli("run --resume", write(tmp_path, BENCH.replace(old, new)))
        assert refused.code == 1
        assert f"quantities.{key}" in refused.err
    write(tmp_path, BENCH.replace("Night", "Day").replace('"10 V"', "10  # the same"))
    total = run["readings"] + 3
    assert len(cli(f"run --resume --stream -n {total}", bench).out.splitlines()) == 1 + 3
    stored = cli("export --format json").json
    assert (stored["run"], stored["state"], stored["results"][0]["n"]) == (1, "complete", total)
    assert stored["readings"][:5] == shown
    assert [row["status"] for row in stored["readings"][-5:]] == ["ok", "gap", "ok", "ok", "ok"]
    assert mesurage.run(bench, resume=True, n=1).run == 2  # nothing is left of the first
    assert not list(tmp_path.glob("*.lock"))
