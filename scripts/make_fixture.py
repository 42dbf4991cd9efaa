"""Have the product write a database of the current schema, and note what it holds.

    python scripts/make_fixture.py

Fixtures of released versions are never written again.
"""

import json
import shutil
import tempfile
from pathlib import Path

import mesurage
from mesurage.acquisition.store.schema import VERSION

FIXTURES = Path(__file__).resolve().parent.parent / "tests" / "fixtures"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        db, exported, runs = Path(folder, "fixture.db"), Path(folder, "run.json"), []
        for bench in sorted(FIXTURES.glob("*.toml")):
            mesurage.run(bench, simulate=True, seed=1, speed=5, db=db, lang="en")
        mesurage.exclude(1, "U", [2], reason="the probe slipped", db=db)
        for run in mesurage.runs(db=db):
            mesurage.export(run["run"], exported, db=db, lang="en")
            whole = json.loads(exported.read_text(encoding="utf-8"))
            results = [{k: one[k] for k in ("name", "value", "u", "n")} for one in whole["results"]]
            runs.append({"summary": run, "results": results, "readings": whole["readings"]})
        shutil.copy(db, FIXTURES / f"schema-{VERSION}.db")
    text = json.dumps(runs, indent=1) + "\n"
    (FIXTURES / f"schema-{VERSION}.json").write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
