import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.language import language
from mesurage.vocabulary.units import parse_unit
from mesurage.vocabulary.writing import (
    CONVENTIONS,
    NOTATIONS,
    choose_style,
    lay_out,
    round_pair,
    write_decimal,
    write_number,
    write_result,
)


def written(value, u, unit="", *choices, k=1.0, measured=False):
    text = write_result("R", value, u, unit, choose_style(*choices), k=k, measured=measured)
    return text.replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("lang", "convention", "k", "text"),
    [
        ("en", None, 1, "R = (523.5 ± 1.6) Ω"),
        ("fr", None, 1, "R = 523,5 Ω avec u(R) = 1,7 Ω"),
        ("fr", "gum", 1, "R = (523,5 ± 1,6) Ω"),
        ("en", "cpge", 1, "R = 523.5 Ω with u(R) = 1.7 Ω"),
        ("en", "one-digit", 1, "R = (524 ± 2) Ω"),
        ("fr", "one-digit", 1, "R = (524 ± 2) Ω"),
        ("en", "expanded", 1.96, "R = (523.5 ± 3.2) Ω (k = 1.96, 95 %)"),
        ("fr", "expanded", 1.96, "R = (523,5 ± 3,2) Ω (k = 1,96 ; 95 %)"),
        ("en", "concise", 1, "R = 523.5(16) Ω"),
        ("fr", "concise", 1, "R = 523,5(16) Ω"),
        ("en", "gum", 2, "R = (523.5 ± 3.3) Ω (k = 2)"),
        ("fr", "cpge", 2, "R = 523,5 Ω avec U(R) = 3,3 Ω (k = 2)"),
    ],
)
def test_ten_readings_in_each_convention(lang, convention, k, text):
    assert written(523.5, 1.62689, "Ω", lang, convention, k=k, measured=True) == text


@pytest.mark.parametrize(
    ("convention", "value", "u", "expected"),
    [
        ("cpge", 18.3, 0.21, "18.30 0.21"),
        ("cpge", 16, 0.102, "16.00 0.11"),
        ("cpge", 18.367, 0.20, "18.37 0.20"),
        ("cpge", 11.34, 0.16, "11.34 0.16"),
        ("cpge", 1, 0.1 + 0.2, "1.00 0.30"),
        ("cpge", 1, 0.991, "1.0 1.0"),
        ("one-digit", 0.99627, 0.1, "1.0 0.1"),
        ("one-digit", 523.4999999999999, 1.6, "524 2"),
        ("one-digit", -2.5, 2.5, "-3 3"),
        ("gum", 1.23456, 0.0996, "1.23 0.10"),
        ("gum", 2.675, 0.125, "2.68 0.13"),
        ("gum", -0.001, 0.5, "0.00 0.50"),
        ("gum", 9192631770.12345, 0.00021, "9192631770.12345 0.00021"),
    ],
)
def test_rounding(convention, value, u, expected):
    assert " ".join(f"{x:f}" for x in round_pair(value, u, CONVENTIONS[convention])) == expected


@pytest.mark.parametrize(
    ("lang", "notation", "text"),
    [
        ("en", "auto", "R = (34.27 ± 0.12) µV"),
        ("fr", "prefix", "R = (34,27 ± 0,12) µV"),
        ("en", "scientific", "R = (3.427 ± 0.012) × 10⁻⁵ V"),
        ("fr", "scientific", "R = (3,427 ± 0,012) × 10⁻⁵ V"),
        ("en", "engineering", "R = (34.27 ± 0.12) × 10⁻⁶ V"),
        ("fr", "engineering", "R = (34,27 ± 0,12) × 10⁻⁶ V"),
        ("en", "plain", "R = (0.00003427 ± 0.00000012) V"),
        ("fr", "plain", "R = (0,000\u202f034\u202f27 ± 0,000\u202f000\u202f12) V"),
    ],
)
def test_notations(lang, notation, text):
    assert written(3.427e-5, 1.2e-7, "V", lang, "gum", notation, measured=True) == text


def test_typed_quantity_keeps_its_unit():
    assert written(344.5, 0.2, "m·s⁻¹", "fr", "one-digit") == "R = (344,5 ± 0,2) m·s⁻¹"
    assert written(546e-9, 6e-9, "m", "fr", "one-digit") == "R = (546 ± 6) × 10⁻⁹ m"
    assert written(4700, 12, "Ω") == "R = (4700 ± 12) Ω"
    assert written(4700, 12, "Ω", measured=True) == "R = (4.700 ± 0.012) kΩ"


def test_no_zero_looks_significant():
    assert written(523, 118, "Ω") == "R = (0.52 ± 0.12) × 10³ Ω"


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize("power", range(-12, 10, 3))
def test_half_rounds_alike_in_every_notation_and_prefix(notation, power):
    value, u = 0.9992500000000001 * 10.0**power, 0.00022361 * 10.0**power
    pieces = lay_out(value, u, "V", choose_style("en", "one-digit", notation), measured=True)
    assert pieces.value.as_tuple().digits == (9, 9, 9, 3)


@pytest.mark.parametrize("u", [0.0, math.nan, math.inf])
def test_value_without_usable_uncertainty_is_untouched(u):
    assert written(123, u, "V") == "R = 123 V"


@pytest.mark.parametrize("text", ["6545", "72 840", "0,078 65", "1 432,315 8", "-12 345", "0,0786"])
def test_french_groups(text):
    number = Decimal(text.replace(" ", "").replace(",", "."))
    with language("fr"):
        assert write_decimal(number) == text.replace(" ", "\u202f")


def test_figures_of_the_working():
    assert write_number(0.0816496) == "0.08165"
    assert write_number(2200, 5, "Ω", prefix=True) == "2.2 kΩ"
    assert write_number(0.9999996, 5, "V", prefix=True) == "1 V"
    assert write_number(1.4186e8, 3) == "1.42 × 10⁸"
    assert write_number(math.inf) == "∞"


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"convention": "cgpe"}, "Did you mean cpge"),
        ({"lang": "de"}, "--lang"),
        ({"k": 2, "coverage": 95}, "not both"),
        ({"k": math.nan}, "--k 2"),
        ({"coverage": 100}, "--coverage 95"),
    ],
)
def test_wrong_style(options, advice):
    with pytest.raises(InputError, match=advice):
        choose_style(**options)


VALUES, SPREADS = st.floats(-1e9, 1e9), st.floats(1e-9, 1e9)


@given(VALUES, SPREADS, st.sampled_from(list(CONVENTIONS)))
def test_pair_ends_on_one_digit_and_stays_within_it(value, u, convention):
    rules = CONVENTIONS[convention]
    number, spread = round_pair(value, u, rules)
    step = 10.0 ** spread.as_tuple().exponent
    assert number.as_tuple().exponent == spread.as_tuple().exponent
    assert len(spread.as_tuple().digits) == rules.digits
    assert abs(float(number) - value) <= step * 0.5001 + math.ulp(value)
    low, high = (-1e-5, 1) if convention == "cpge" else (-0.5001, 0.5001)
    assert low <= (float(spread) - u) / step <= high
    assert round_pair(-value, u, rules) == (-number, spread)


@given(VALUES, SPREADS, st.sampled_from(NOTATIONS), st.booleans())
def test_notation_never_changes_the_number(value, u, notation, measured):
    style = choose_style("en", "gum", notation)
    pieces = lay_out(value, u, "V", style, measured=measured)
    shift = pieces.exponent + round(math.log10(parse_unit(pieces.unit).scale))
    assert (pieces.value.scaleb(shift), pieces.u.scaleb(shift)) == round_pair(value, u, style.rules)
