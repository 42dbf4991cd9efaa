"""A few seeds of the coverage study. They tell a broken method, not 93 % from 95 %."""

import importlib.util
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


@pytest.fixture
def study(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    # By its path: a well-known package has the same name.
    spec = importlib.util.spec_from_file_location("study", BENCHMARKS / "coverage.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def share(counts, fact):
    rows = {row for row, _fact in counts if row[1] != "hopeless"}
    return sum(counts[row, fact] for row in rows) / sum(counts[row, "runs"] for row in rows)


def test_every_bench_runs_and_most_intervals_hold(study):
    counts = study.tally(list(study.BENCHES), range(1, 3))
    assert share(counts, "held") >= 0.88
    assert "| Scope frequency | assumed |" in "\n".join(study.table(counts))


def test_the_study_sees_the_course_formulas_fail_on_correlated_readings(study):
    counts = study.tally(["slow"], range(1, 16))
    assert share(counts, "course") < 0.6
    assert share(counts, "held") >= 0.8
    assert share(counts, "warned") == 1
