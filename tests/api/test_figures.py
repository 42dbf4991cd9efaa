from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage import InputError
from mesurage.api.figures import figures


@pytest.mark.parametrize(
    ("typed", "written", "rule"),
    [
        ("12,4527 + 4,37 + 450,321 + 21,145", "488.29", "sum"),
        ("3,1e3 + 5,46e4 + 7,8e5", "8.4 × 10⁵", "sum"),
        ("5,275²", "27.83", "power"),
        ("5,275⁵", "4.084 × 10³", "power"),
        ("√52,75", "7.263", "power"),
        ("5,27^(1/5)", "1.39", "power"),
        ("5,27^0,2", "1.39", "power"),
        ("3 × 31,2", "93.6", "multiple"),
        ("4 × 31,2", "124.8", "multiple"),
        ("(42,39 + 42,1 + 42,732) / 3", "42.4", "mean"),
        ("π × 1,15² × 2,5 / 3", "3.5", "product"),
        ("1,6 × 2 × π", "1.0 × 10¹", "coefficient"),
        ("100.05 - 100.0", "0.1", "sum"),
        ("2.5 * 1.5", "3.8", "product"),
        ("9.98 * 1.0", "1.0 × 10¹", "product"),
        ("1,00 / 8,4 × 10⁵", "1.2 × 10⁻⁶", "product"),
        ("-log10(2.5e-3)", "2.60", "logarithm"),
        ("10^-2.60", "0.0025", "exponential"),
    ],
)
def test_the_rules(typed, written, rule):
    record = figures(typed, lang="en")[0].as_dict()
    assert (record["text"], record["rules"][-1]) == (f"{typed} = {written}", rule)


@pytest.mark.parametrize(
    ("typed", "count", "ambiguous"),
    [
        ("125,700", 6, 0),
        ("0,004 57", 3, 0),
        ("42 300", 3, 1),
        ("4,230e4 eV", 4, 0),
        ("42 300 × 1,5", 2, 1),
    ],
)
def test_counting(typed, count, ambiguous):
    result = figures(typed)[0]
    assert result.figures == count
    assert [warning.code for warning in result.warnings] == ["ambiguous-zeros"] * ambiguous


@pytest.mark.parametrize(
    ("items", "unit", "text"),
    [
        (["v = d/t", "d = 100,0 m", "t = 9,58 s"], "km/h", "v = 37,6 km/h"),
        (["L = a + b", "a = 1,2 m", "b = 34 mm"], "m", "L = 1,2 m"),
        (["T = (a + b)/2", "a = 20,1 °C", "b = 21,24 °C"], None, "T = 20,7 °C"),
        (["T = t/n", "t = 12,46 s", "n = 8"], None, "T = 1,558 s"),
        (["a = 1,0/3,0", "b = a × 3,00"], None, "b = 1,0"),
        (["t = 1,5 h"], "min", "t = 9,0 × 10¹ min"),
    ],
)
def test_named_values(items, unit, text):
    assert figures(items, unit=unit, lang="fr")[-1].text == text


def test_the_working_names_the_rule():
    assert "une retenue fait gagner un chiffre" in str(figures("4 × 31,2", lang="fr"))


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.tuples(st.integers(-99999, 99999), st.integers(1, 4)), min_size=2, max_size=5))
def test_a_sum_keeps_the_fewest_decimals(parts):
    terms = [Decimal(digits).scaleb(-decimals) for digits, decimals in parts]
    place = Decimal(1).scaleb(-min(decimals for _digits, decimals in parts))
    result = figures(" + ".join(f"({term:f})" for term in terms))[0]
    assert result.rounded == float(sum(terms).quantize(place, ROUND_HALF_UP))


@pytest.mark.parametrize(
    "items",
    [
        [],
        "",
        "1.0/0",
        "sqrt(-1.0)",
        "9.9^999",
        "0.0 * 2.5",
        "x * 2",
        "1.0 ± 0.1",
        "1.0 +",
        "1" * 3000,
    ],
    ids=lambda items: str(items)[:12],
)
def test_bad_input(items):
    with pytest.raises(InputError):
        figures(items)
