from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.language import language
from mesurage.vocabulary.numbers import last_place, parse_decimal, parse_number, split_number
from mesurage.vocabulary.writing import write_decimal


@pytest.mark.parametrize(
    ("text", "value", "place"),
    [
        ("5,00", 5, 0.01),
        (" +5. ", 5, 1),
        (",5", 0.5, 0.1),
        ("−30.0", -30, 0.1),
        ("40 000", 40000, 1),
        ("1\u202f432,315\u202f8", 1432.3158, 1e-4),
        ("0,004\u00a057", 0.00457, 1e-5),
        ("3,1E3", 3100, 100),
        ("3,427 × 10⁻⁵", 3.427e-5, 1e-8),
        ("2.5*10^3", 2500, 100),
        ("2x10**-3", 0.002, 0.001),
    ],
)
def test_value_and_last_digit(text, value, place):
    assert (parse_number(text), last_place(parse_decimal(text))) == (value, place)


@pytest.mark.parametrize(
    "text",
    ["", "nan", "inf", "1,234.5", "1.2.3", "12 34", "1_000", "--1", "1e", "1e151", "1e" + "9" * 30],
)
def test_refused(text):
    with pytest.raises(InputError, match=r"not a number|out of bounds"):
        parse_number(text)


def test_number_is_split_from_its_unit():
    assert split_number("5eV") == (5, "eV")
    assert split_number("4,7 kΩ") == (Decimal("4.7"), "kΩ")
    assert split_number("50 1/s") == (50, "1/s")
    with pytest.raises(InputError, match=r"1,234\.5 V"):
        split_number("1,234.5 V")


@given(st.floats(-1e100, 1e100).filter(lambda x: x == 0 or abs(x) > 1e-100))
def test_floats_are_read_exactly(value):
    assert parse_number(value) == parse_number(repr(value).replace(".", ",")) == value


@given(st.integers(-(10**14), 10**14), st.integers(0, 12), st.sampled_from(["en", "fr"]))
def test_what_is_written_reads_back_digit_for_digit(digits, places, lang):
    number = Decimal(digits).scaleb(-places)
    with language(lang):
        assert parse_decimal(write_decimal(number)).as_tuple() == number.as_tuple()


@given(st.text("0123456789.,-+−eE ×^⁻²", max_size=12))
def test_any_text_is_refused_or_finite(text):
    try:
        value = parse_number(text)
    except InputError:
        return
    assert abs(value) < 1e151
