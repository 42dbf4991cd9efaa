import numpy as np
import pytest
from filled import SECOND, START, fill
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.acquisition import timeline
from mesurage.acquisition.store import exclusions
from mesurage.acquisition.store.database import Database
from mesurage.acquisition.store.readings import Series
from mesurage.acquisition.store.runs import find_run
from mesurage.vocabulary.reading import Status

GAP = Status.GAP


def thinned(path, readings, aside=(), **options):
    with Database(fill(path / "m.db", readings)) as database:
        run = find_run(database, "last")
        series = Series(run, "U")
        if aside:
            exclusions.record(run, series, aside, "why", restore=False)
        return timeline.timeline_of(series, **options)


def at(*seconds):
    return tuple(START + second * SECOND for second in seconds)


@pytest.mark.parametrize("page", [1, 3, 100])
def test_a_short_series_keeps_each_reading_gap_and_mark(tmp_path, monkeypatch, page):
    monkeypatch.setattr(timeline, "PAGE", page)
    found = thinned(tmp_path, [GAP, 1.0, GAP, GAP, 2.0, Status.OVERLOAD, 9.0, 3.0, GAP], [7])
    assert [(p.time, p.mean) for p in found.points] == list(
        zip(at(1, 4, 7), (1, 2, 3), strict=True)
    )
    assert found.gaps == (at(0, 1), at(1, 4), at(7, 8))
    assert found.marks == ((*at(5), "overload", None), (*at(6), "excluded", 9.0))
    assert not found.thinned


def test_a_long_series_is_bounded_and_keeps_its_spikes(tmp_path):
    readings = [1.0, GAP, 1.0, Status.HELD, 1.0] * 5000
    readings[12_340], readings[22_000], readings[4], readings[9] = 7.0, -3.0, 50.0, -50.0
    found = thinned(tmp_path, readings, [1, 5, 10, 11], most=50)
    assert (len(found.points), len(found.gaps), len(found.marks)) == (50, 1, 52)
    assert [(i, p.high) for i, p in enumerate(found.points) if p.high > 1] == [(24, 7.0)]
    assert min(point.low for point in found.points) == -3
    assert sum(point.readings for point in found.points) == 15_000 - 4
    assert [mark.value for mark in found.marks if mark.kind == "excluded"] == [50, -50]


def test_only_the_latest_readings(tmp_path):
    assert [p.mean for p in thinned(tmp_path, [1.0, 2.0, 3.0], after=1).points] == [2, 3]


def test_nothing_after_the_last_reading(tmp_path):
    assert thinned(tmp_path, [1.0], after=1).points == ()


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=60), st.integers(1, 20))
def test_thinning_loses_neither_an_extreme_nor_a_reading(values, most):
    points = timeline.sequence_of(np.array(values), most).points
    assert len(points) <= most
    assert (min(p.low for p in points), max(p.high for p in points)) == (min(values), max(values))
    assert sum(p.mean * p.readings for p in points) == pytest.approx(sum(values), abs=1e-3)
