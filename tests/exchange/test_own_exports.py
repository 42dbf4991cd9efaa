"""Exports as a spreadsheet or a person leaves them."""

import mesurage
import numpy as np
import pytest
from mesurage import InputError
from mesurage.exchange.programs.mesurage import recognise
from mesurage.exchange.table import ReadOptions

HEAD = "time;quantity;value;unit;range;resolution;status\n"


def read(body, **options):
    return recognise((HEAD + body).encode("cp1252"), ReadOptions(**options))


def timed(*readings):
    return "".join(f"2026-01-02 00:00:{t:04.1f};{q};{v};V;;;ok\n" for t, q, v in readings)


def codes(table):
    return [notice.code for notice in table.notices]


def test_a_skipped_round_does_not_shift_the_pairs():
    rows = [(0, "U", 1), (0.1, "I", 10), (1, "U", 2), (2, "I", 30), (2.1, "U", 3), (3, "I", 40)]
    table = read(timed(*rows))
    np.testing.assert_equal(table.column("U").values, [1, 2, 3, np.nan])
    np.testing.assert_equal(table.column("I").values, [10, np.nan, 30, 40])
    assert codes(table) == ["paired-by-time"]


def test_a_slow_meter_in_a_sweep_stays_with_its_own_point():
    asked, answered = (0, 1, 1.5, 2.1, 3.1, 3.6), (0.9, 1.4, 1.9, 3, 3.5, 4)
    rows = []
    for point, early, late in zip((1, 1, 1, 2, 2, 2), asked, answered, strict=True):
        rows += [(early, "U", point), (late, "I", 10 * point)]
    table = read(timed(*rows))
    np.testing.assert_equal(table.column("I").values, 10 * table.column("U").values)
    assert codes(table) == []


def test_times_that_excel_cut_down_are_left_out():
    table = read("55:51,6;T;20,5;°C;;1,00E-01;ok\n;;;;;;\n55:52,6;T;;°C;;1,00E-01;overload\n")
    (column,) = table.numeric
    assert (column.unit, column.step, column.statuses.tolist()) == ("°C", 0.1, [0, 1])
    assert codes(table) == ["times-unreadable"] and table.rows.tolist() == [2, 4]


def test_day_and_month_are_never_guessed():
    row = "02/01/1970 0:00:01,5;U;1;V;;;ok\n"
    assert read(row).column("U").times is None
    assert read(row, dates="dmy").column("U").times.tolist() == [86401.5]
    assert read(row.replace("02/", "13/")).column("U").times.tolist() == [12 * 86400 + 1.5]


def test_only_some_rows():
    rows = timed((0, "U", 1), (1, "U", 2), (2, "U", 3))
    assert read(rows, rows="3-4").column("U").values.tolist() == [2, 3]


@pytest.mark.parametrize("row", ["t;U;4,7x;V;;;ok", "t;U;4,7;V;;;fine", "t;U;4,"])
def test_a_damaged_row_is_named(row):
    with pytest.raises(InputError, match="Row 2"):
        read(row)


def test_other_files_are_left_to_other_readers():
    assert recognise(b"time,U\n1,2\n", ReadOptions()) is None
    assert recognise(b'{"a": 1}', ReadOptions()) is None


def test_the_french_headings_of_files_already_written_stay_known():
    text = "Heure (UTC);Grandeur;Valeur;Unité;Calibre;Résolution;Statut\n" + timed((0, "U", 1))
    assert recognise(text.encode("cp1252"), ReadOptions()).column("U").values.tolist() == [1]


@pytest.mark.parametrize("function", ["phase", "freq", "vpp"])
def test_a_scopes_readings_come_back(function, tmp_path):
    taken = mesurage.measure("sim:ds1054z", function=function, n=2, seed=1)
    mesurage.export(taken.run, tmp_path / "run.json")
    assert np.isnan(mesurage.readings(taken.run)[taken.name].range).all() == (function != "vpp")
    (back,) = mesurage.import_file(tmp_path / "run.json")
    assert (back.value, back.unit) == (pytest.approx(taken.value), taken.unit)
