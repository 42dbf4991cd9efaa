"""Typed series. The figures are the course's worked examples, or are worked by hand."""

import math
import statistics
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.api.series import series
from mesurage.vocabulary.errors import InputError

TEN = "523.6 523.5 523.4 523.5 523.6 523.4 523.5 523.5 523.6 523.4"
FLOATS = [float(word) for word in TEN.split()]
FRENCH = TEN.replace(".", ",")
ROOT3 = math.sqrt(3)


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    "values",
    [
        TEN,
        FRENCH,
        [FRENCH],
        FRENCH.split(),
        FRENCH.replace(" ", " ; "),
        FRENCH.replace(" ", ", "),
        FRENCH.replace(" ", "\r\n"),
        TEN.replace(" ", ","),
        FRENCH + " Ω",
        FRENCH.replace(" ", " ohm ") + " ohm",
        [f"{Decimal(word) / 1000} kΩ" for word in TEN.split()],
        str(FLOATS),
        FLOATS,
        tuple(map(Decimal, TEN.split())),
        np.array(FLOATS),
        np.array(FLOATS, dtype=np.float32),
        np.array(FLOATS).reshape(-1, 1),
        np.array(TEN.split()),
    ],
)
def test_the_ten_readings_however_they_are_given(values):
    result = series(values, name="R", unit="Ω", accuracy="0,5%L + 2 dgt", lang="fr")
    assert result.text == "R = 523,5 Ω avec u(R) = 1,7 Ω"
    assert (result.n, result.u) == (10, pytest.approx(1.62689, abs=5e-6))
    assert codes(result) == ["resolution-assumed"]


def test_with_no_instrument_the_result_is_type_a_alone_and_says_so():
    result = series(TEN, name="R", unit="Ω", lang="fr")
    assert result.text == "R = 523,500 Ω avec u(R) = 0,026 Ω"
    assert (result.u_b, codes(result)) == (0, ["type-a-only"])


@pytest.mark.parametrize(
    ("values", "digit"),
    [("2", 1), ("5,00 5,00 5,00", 0.01), ([0.1 + 0.2], 0.1), ([100.0, 100.0], 1), ("0 0", 1)],
)
def test_half_the_last_digit_stands_in_when_there_is_no_spread(values, digit):
    result = series(values, unit="V")
    assert result.u == pytest.approx(digit / 2 / ROOT3)
    assert {"accuracy-missing", "resolution-assumed"} <= set(codes(result))


def test_a_percentage_of_zero_does_not_make_a_reading_exact():
    assert series("0,00 0,00 V", accuracy="1 %").u == pytest.approx(0.005 / ROOT3)


def test_one_reading_with_its_accuracy():
    result = series("12,34 mA", accuracy="0,5%L + 0,5 dgt")
    assert (result.unit, result.s, result.u) == ("mA", None, pytest.approx(0.038509, abs=5e-7))


def test_an_analogue_meter():
    result = series("62 mV", accuracy="classe 1,5", range="0,1 V", resolution=1, lang="en")
    assert result.u == pytest.approx(0.91287, abs=5e-6)
    assert "u_B = √(u_B1² + u_B2²) = 0.91287 mV" in str(result)


def test_a_given_resolution_replaces_the_last_digit():
    result = series("4,7 kΩ", accuracy="1% + 2 dgt", resolution="1 Ω")
    assert result.u == pytest.approx((0.047 + 0.002) / ROOT3)
    assert "resolution-assumed" not in codes(result)


@pytest.mark.parametrize(("value", "per_volt"), [("5 V", 1), ("5000 mV", 1000)])
@pytest.mark.parametrize(("span", "limit"), [(None, 225e-6), ("100 V", 825e-6)])
def test_the_catalogue_in_any_prefixed_unit(value, per_volt, span, limit):
    # 34401A, one year: 0.0035 + 0.0005 on 10 V, and 0.0045 + 0.0006 on 100 V.
    result = series(value, model="34401a", function="dcv", range=span)
    assert result.u == pytest.approx(limit * per_volt / ROOT3)
    assert ("range-assumed" in codes(result)) == (span is None)


def test_the_model_gives_the_digit_and_the_unit_gives_the_function():
    result = series("4,7 kΩ", model="ut61e", accuracy="1% + 2 dgt")
    assert result.u == pytest.approx((0.047 + 0.002) / ROOT3)


def test_a_scope_limit_in_volts_is_converted():
    result = series("500 mV", model="ds1054z", function="vmean", range="1,6 V")
    assert result.u == pytest.approx((0.0425 * 1600 + 2) / ROOT3)


@pytest.mark.parametrize(
    "values",
    [
        "1.0 9.9e37 2.0 nan -9.9E+37 9.91e37",
        "1.0 OL 2.0 N/A OL inf",
        [1.0, 9.9e37, 2.0, None, -9.9e37, math.inf],
        np.ma.array([1.0, 9.9e37, 2.0, 7.0, -9.9e37, np.nan], mask=[0, 0, 0, 1, 0, 0]),
    ],
)
def test_what_is_not_a_reading_is_left_out_and_counted(values):
    result = series(values)
    assert (result.value, result.n, result.excluded) == (1.5, 2, 4)
    assert result.left_out == {"overload": 2, "invalid": 2}
    assert "values-left-out" in codes(result)


@pytest.mark.parametrize(
    ("values", "mean", "doubt"),
    [
        ("100 101 102", 101, False),
        ("1 234,5 ; 1 235,5", 1235, False),
        (["1 234,5", "1 235,5"], 1235, False),
        ("1\u202f234,5 1\u202f235,5", 1235, False),
        ("1,5 × 10^3 2,5 × 10^3", 2000, False),
        ("1 234,5 1 235,5", 118, True),
        ("1,2,3", 2, True),
    ],
)
def test_spaces_and_commas(values, mean, doubt):
    result = series(values)
    assert (result.value, "values-ambiguous" in codes(result)) == (mean, doubt)


def test_a_unit_that_cannot_be_converted_is_a_label():
    assert series("3,1 3,3", unit="dB", lang="en").text == "x = (3.20 ± 0.10) dB"


def test_a_reference_in_another_unit():
    comparison = series(TEN, unit="Ω", accuracy="0,5%L + 2 dgt", reference="0,52 kΩ").comparison
    assert comparison.score == pytest.approx(3.5 / 1.62689, rel=1e-5)
    assert not comparison.compatible


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ("", {}, "no usable value"),
        ([], {}, "no usable value"),
        ([math.nan, 9.9e37], {}, "no usable value"),
        ("abc", {}, "not a number"),
        ("1,234.5", {}, "not a number"),
        ([True, False], {}, "not a number"),
        ([[1, 2], [3, 4]], {}, "not a number"),
        (np.ones((2, 2)), {}, "one column"),
        ({1: 2}, {}, "list or an array"),
        ([1e200, 2e200], {}, "out of bounds"),
        ([1e-200, 2e-200], {}, "out of bounds"),
        ("1 V 2 A", {}, "cannot be converted"),
        ("1 V 2 mV 3", {}, "several units"),
        ("1 2", {"resolution": 0}, "above zero"),
        ("1 2", {"accuracy": "1% of range"}, "--range"),
        ("1 V", {"model": "ut61e"}, "dcv, acv"),
        ("1 V", {"model": "ut61"}, "ut61e"),
        ("1 V", {"function": "dvc"}, "--function"),
        ("1 V", {"model": "ut61e", "function": "ohm"}, "cannot be converted"),
        ("5 V", {"model": "ut61e", "function": "dcv", "range": 2.2}, "cannot show"),
        ("5 V", {"model": "ut61e", "function": "dcv", "range": 7}, "no range"),
        ("1 kHz", {"model": "ds1054z", "function": "freq"}, "oscilloscope"),
    ],
)
def test_bad_input_is_named(values, options, message):
    with pytest.raises(InputError, match=message):
        series(values, lang="en", **options)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.integers(-(10**6), 10**6), min_size=2, max_size=30), st.integers(-12, 6))
def test_any_typed_series_agrees_with_the_standard_library(counts, exponent):
    numbers = [Decimal(count).scaleb(exponent) for count in counts]
    result = series(" ".join(map(str, numbers)).replace(".", ","), unit="V", lang="fr")
    noise = 10.0 ** (exponent - 8)
    assert result.value == pytest.approx(float(statistics.mean(numbers)), abs=noise)
    assert result.s == pytest.approx(float(statistics.stdev(numbers)), abs=noise)
    assert result.u > 0
    assert result.text in str(result).splitlines()


def test_nothing_heavy_is_imported():
    script = (
        "import sys; from mesurage.api.series import series;"
        "str(series('4,7 4,8 kohm', model='ut61e', reference='4700 ohm', coverage=95));"
        "print(*{'scipy', 'pint', 'rich', 'sqlalchemy', 'pyvisa'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b""
