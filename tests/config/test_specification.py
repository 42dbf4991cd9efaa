from datetime import date, timedelta

import pytest
from mesurage.config.catalogue import load_model
from mesurage.config.conditions import read_conditions
from mesurage.config.model import read_model
from mesurage.config.section import Section
from mesurage.config.specification import Conditions, specify
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.reading import Scale
from pytest import approx

DOUBT = "accuracy-conditions"


def found(model, function, scale, reading, **conditions):
    stated = specify(load_model(model), function, scale, reading, Conditions(**conditions))
    limit = stated.accuracy.limit(reading, scale.range, scale.resolution)
    return limit, [notice.code for notice in stated.notices]


@pytest.mark.parametrize(("interval", "limit"), [("24h", 115e-6), ("90d", 150e-6), ("1y", 225e-6)])
def test_row_follows_the_calibration_interval(interval, limit):
    assert found("34401a", "dcv", Scale(10, 1e-5, 10), 5, interval=interval) == (approx(limit), [])


def test_longer_interval_stands_in_but_never_a_shorter_one():
    scale = Scale(22, 1e-3)
    unverified, missing = ["accuracy-unverified"], ["accuracy-missing"]
    assert found("ut61e", "dcv", scale, 5, interval="90d") == (approx(0.007), unverified)
    assert found("ut61e", "dcv", scale, 5, interval="2y") == (approx(0.0005), missing)


def test_no_row_is_a_loud_lower_bound():
    stated = specify(load_model("ut61e"), "acv", Scale(22, 1e-3), 5, Conditions())
    assert (stated.status, stated.accuracy.digits) == ("missing", 0.5)
    assert "LOWER BOUND" in stated.notices[0].message
    assert "--accuracy" in stated.notices[0].message


def test_short_integration_warns():
    assert found("34461a", "dcv", Scale(10, 1e-3, 0.02), 5)[1] == ["accuracy-conditions"]


@pytest.mark.parametrize(
    ("nplc", "added", "codes"),
    [(10, 0, []), (1, 100e-6, []), (0.2, 120e-6, [DOUBT]), (0.02, 1020e-6, [DOUBT])],
)
def test_short_integration_adds_what_the_sheet_gives(nplc, added, codes):
    assert found("34401a", "dcv", Scale(10, 1e-5, nplc), 5) == (approx(225e-6 + added), codes)


@pytest.mark.parametrize(
    ("days", "interval", "limit", "codes"),
    [
        (0, None, 150e-6, []),
        (90, None, 150e-6, []),
        (91, None, 225e-6, []),
        (365, None, 225e-6, []),
        (366, None, 225e-6, ["calibration-overdue"]),
        (30, "1y", 225e-6, []),
        (200, "90d", 225e-6, ["calibration-overdue"]),
        (-1, None, 225e-6, ["calibration-date"]),
    ],
)
def test_row_follows_the_calibration_date(days, interval, limit, codes):
    on = date(2025, 6, 1)
    conditions = {"interval": interval, "calibrated": on - timedelta(days), "on": on}
    assert found("34401a", "dcv", Scale(10, 1e-5), 5, **conditions) == (approx(limit), codes)


@pytest.mark.parametrize(("ambient", "degrees"), [(18, 0), (28, 0), (35, 7), (0, 18)])
def test_each_degree_outside_the_band_adds_the_coefficient(ambient, degrees):
    limit = 225e-6 + degrees * (0.0005 * 5 + 0.0001 * 10) / 100
    assert found("34401a", "dcv", Scale(10, 1e-5), 5, ambient=ambient) == (approx(limit), [])


def test_unknown_coefficient_warns():
    assert DOUBT in found("ut61e", "dcv", Scale(22, 1e-3), 5, ambient=35)[1]


def test_two_wires_warn_where_the_sheet_adds_nothing():
    assert found("keithley2000", "ohm", Scale(100, 1e-4), 50)[1] == [DOUBT]
    assert found("keithley2000", "ohm4", Scale(100, 1e-4), 50)[1] == []


def test_metrix_counts_two_digits_of_its_range():
    assert found("mx56c", "dcv", Scale(50, 1e-3), 12) == (approx(0.003 + 0.002), [])


def test_reading_too_small_for_the_table_warns():
    assert found("34461a", "acv", Scale(10, 1e-5), 0.02, frequency=1e3)[1] == [DOUBT]


def test_period_takes_the_band_of_its_frequency():
    assert found("34461a", "period", Scale(), 0.02) == (approx(6e-6), ["accuracy-unverified"])


@pytest.mark.parametrize(
    ("reading", "hz", "limit"), [(5, 2e3, 0.05), (0.4, 2e3, 0.024), (5, 50, 0.051), (5, 7e4, 0.175)]
)
def test_footnotes_follow_the_reading_and_the_frequency(reading, hz, limit):
    notes = [
        {"below_pct_range": 5, "digits": 20},
        {"below_hz": 1000, "absolute": 1e-3},
        {"above_hz": 65000, "pct_reading": 2.5},
    ]
    table = {"functions": "acv", "origin": "-", "footnotes": notes, "rows": [{"pct_reading": 1}]}
    file = {"model": "x", "protocol": "scpi", "functions": {"acv": {}}, "accuracy": [table]}
    model = read_model(Section(file, "x.toml"))
    stated = specify(model, "acv", Scale(10, 1e-3), reading, Conditions(frequency=hz))
    assert stated.accuracy.limit(reading, 10, 1e-3) == approx(limit)


@pytest.mark.parametrize("day", [date(2025, 3, 14), "2025-03-14", "2025-03-14T08:00:00"])
def test_conditions_are_read(day):
    instrument = Section({"calibrated": day, "ambient": "30,5 °C"}, "b.toml")
    conditions = read_conditions(instrument, Section({"frequency": "1 kHz"}, "b.toml"))
    assert conditions == Conditions(None, 1e3, date(2025, 3, 14), None, 30.5)


@pytest.mark.parametrize(
    "keys",
    [{"calibrated": "14/03/2025"}, {"calibrated": 3}, {"ambient": 296}, {"calibration": "6"}],
)
def test_wrong_conditions_are_named(keys):
    with pytest.raises(InputError, match=next(iter(keys))):
        read_conditions(Section(keys, "b.toml"), Section({}, "b.toml"))


@pytest.mark.parametrize(
    ("frequency", "limit", "codes"),
    [
        (1e3, 0.006, []),
        (20e3, 0.011, []),  # the edge of two bands takes the wider limit
        (None, 0.006, ["accuracy-band-assumed"]),
        (1e6, 5e-6, ["accuracy-missing"]),
    ],
)
def test_ac_row_follows_the_frequency(frequency, limit, codes):
    assert found("34461a", "acv", Scale(10, 1e-5), 5, frequency=frequency) == (approx(limit), codes)


@pytest.mark.parametrize(
    ("function", "scale", "reading", "limit"),
    [
        ("vpp", Scale(8, 0.04), 5, 0.03 * 8),
        ("vpp", Scale(0.08, 4e-4), 0.05, 0.03 * 0.08),
        ("vpp", Scale(0.04, 2e-4), 0.02, 0.04 * 0.04),
        ("vpp", Scale(0.4, 2e-3, probe=10), 0.2, 0.04 * 0.4),
        ("vmean", Scale(8, 0.04, offset=-2), 1, 0.03 * 8 + 0.1 + 0.002 + 0.02),
        ("period", Scale(6e-3, 5e-6), 1e-3, 30e-6 * 1e-3 + 5e-6),
        ("freq", Scale(6e-3, 5e-6), 1e3, 30e-6 * 1e3 + 5),
        ("phase", Scale(6e-3, 5e-6, period=1e-3), -45, 0.005 * 405),
    ],
)
def test_scope_limit_follows_its_screen(function, scale, reading, limit):
    assert found("ds1054z", function, scale, reading)[0] == approx(limit)


@pytest.mark.parametrize("function", ["vpp", "period", "phase"])
def test_scope_limit_needs_the_screen(function):
    assert found("ds1054z", function, Scale(None, 1e-3), 1)[1] == ["accuracy-missing"]


@pytest.mark.parametrize(
    ("function", "reading", "limit"), [("ohm4", 50, 0.5), ("ohm", 50, 0.7), ("ohm4", -80, 0.84)]
)
def test_footnotes_add_for_the_leads_and_for_a_high_input(function, reading, limit):
    functions, row = {"ohm": {}, "ohm4": {}}, {"pct_reading": 1, "above": 60, "pct_above": 0.2}
    table = {"functions": list(functions), "origin": "-", "two_wire_ohms": 0.2, "rows": [row]}
    file = {"model": "x", "protocol": "scpi", "functions": functions, "accuracy": [table]}
    stated = specify(read_model(Section(file, "x.toml")), function, Scale(), reading, Conditions())
    assert stated.accuracy.limit(reading, None, None) == approx(limit)
