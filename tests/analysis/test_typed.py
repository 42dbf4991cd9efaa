import re
from contextlib import suppress
from math import hypot, isfinite, sqrt
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.analysis.typed import parse_quantity, split_name
from mesurage.analysis.uncertain import correlation
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.units import parse_unit
from mesurage.vocabulary.writing import CONVENTIONS, NOTATIONS, choose_style, lay_out, write_result
from pytest import approx

R3 = sqrt(3)
SPELLINGS = [
    ("12,1 V", 12.1, "V", 0),
    ("U = 12,1 +/- 0,5 V rect", 12.1, "V", 0.5 / R3),
    ("(12,1 ± 0,5) V", 12.1, "V", 0.5),
    ("(12,1 ± 0,5) V loi uniforme", 12.1, "V", 0.5 / R3),
    ("12,1 V +- 50 mV", 12.1, "V", 0.05),
    ("523.5(16) Ω", 523.5, "Ω", 1.6),
    ("523.5(1.6) ohm", 523.5, "Ω", 1.6),
    ("R = 523,5 Ω avec u(R) = 1,7 Ω", 523.5, "Ω", 1.7),
    ("(546 ± 6) × 10⁻⁹ m", 546e-9, "m", 6e-9),
    ("(2.7 ± 0.1)e-5 /K", 2.7e-5, "/K", 1e-6),
    ("-10 A ± 1 %", -10, "A", 0.1),
    ("10 V ± 35 ppm", 10, "V", 35e-5),
    ("(45 ± 2) %", 45, "%", 2),
    ("45 % ± 2 % relative", 45, "%", 0.9),
    ("20 °C ± 0,9 °F", 20, "°C", 0.5),
    ("-20 °C ± 0,1 K", -20, "°C", 0.1),
    ("500 ± 0.25 mL tolerance", 500, "mL", 0.14434),
    ("500 mL verrerie 0,25 mL", 500, "mL", 0.14434),
    ("between 9.9 and 10.1 V", 10, "V", 0.1 / R3),
    ("entre 900 mV et 1,1 V triangulaire", 1, "V", 0.1 / sqrt(6)),
    ("[-1,5 ; 2,5] °C", 0.5, "°C", 2 / R3),
    ("5 ± 1 V arcsinus", 5, "V", 1 / sqrt(2)),
    ("5 ± 1 V k=2 dof=9", 5, "V", 0.5),
    ("5 ± 1 V certificat à 95 %", 5, "V", 1 / 1.959964),
    ("5 ± 1 V at 95 % dof=9", 5, "V", 1 / 2.2622),
    ("12,3 cm graduation 1 mm", 12.3, "cm", 0.05 / R3),
    ("12,3 cm ± quart de graduation 1 mm", 12.3, "cm", 0.025 / R3),
    ("12,3 cm demi-graduation 1 mm", 12.3, "cm", 0.05 / R3),
    ("12.3 cm ± graduation 1 mm whole", 12.3, "cm", 0.1 / R3),
    ("123 mm graduation 1 mm twice", 123, "mm", 0.40825),
    ("123 mm ± graduation 1 mm double lecture", 123, "mm", 0.40825),
    ("2 V step 1 V", 2, "V", 0.28868),
    ("2,00 V ± résolution", 2, "V", 0.0028868),
    ("60 mV class 1.5 range 100 mV 100 divisions", 60, "mV", 0.91287),
    ("60 mV ± classe 1,5, calibre 0,1 V, graduation 1 mV", 60, "mV", 0.91287),
    ("12,34 mA ± 0,5%L + 0,5 dgt", 12.34, "mA", 0.038509),
    ("-12,34 mA ± (0,5 % + 0,5 UR)", -12.34, "mA", 0.038509),
    ("12 mA ± 0,5%L + 2 dgt pas 0,01 mA", 12, "mA", 0.08 / R3),
    ("2 V ± 0.1 % of range 10 V", 2, "V", 0.01 / R3),
    ("2 V ± 0.1% + 2 mV k=2", 2, "V", 0.002),
    ("100 °C ± 1 % + 1 °C", 100, "°C", 2 / R3),
    ("30 cm graduation 1 mm ± pointé: 2 mm rect", 30, "cm", hypot(0.05, 0.2) / R3),
]


@pytest.mark.parametrize(("text", "value", "unit", "u"), SPELLINGS)
def test_each_spelling(text, value, unit, u):
    found = parse_quantity(text)
    assert (found.estimate.value, found.unit.symbol) == (approx(value, rel=1e-12), unit)
    assert found.estimate.u == approx(u, rel=5e-5)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1 ± -0.1 V", "negative"),
        ("(1 ± -0.1) V", "negative"),
        ("1 ± 0.1 k=0", "above 0"),
        ("1 ± 0.1 rect k=2", "do not go together"),
        ("1 ± 0.1 rect tri", "do not go together"),
        ("1 ± 0.1 k=2 k=3", "do not go together"),
        ("1 ± 0.1 k=1 at 99 %", "too small"),
        ("1 ± 0.1 dof=0", "1 or more"),
        ("1 ± 0.1 certificate", "coverage factor"),
        ("1 V with U(x) = 0.1 V", "coverage factor"),
        ("1 V ± 0.1 A", "cannot be converted"),
        ("12.3 graduation 1 mm", "cannot be converted"),
        ("20 °C ± 1 %", "arbitrary"),
        ("45 % ± 2 %", "ambiguous"),
        ("20 ± 0.1 dB", "logarithmic"),
        ("1 V ± 0.5 % ± 2 dgt", "Join them"),
        ("1 V ± 0.5 %L ± 2 mV", "Join them"),
        ("60 mV class 1.5", "needs its range"),
        ("1 V ± 1 % + 1 % of range", "needs its range"),
        ("60 V class 1.5 range 100 mV 100 div", "beyond the range"),
        ("between 2 and 1", "first bound"),
        ("1 ±", "no amount"),
        ("1" * 600, "too long"),
    ],
)
def test_a_mistake_gets_its_reason(text, reason):
    with pytest.raises(InputError, match=reason):
        parse_quantity(text)


def test_a_bare_amount_keeps_its_size_under_any_law():
    ((source, u),) = parse_quantity("1 ± 0.1", bare_law="rect").estimate.terms.items()
    assert (source.law, u) == ("rect", 0.1)


def test_a_key_makes_one_variable():
    first, again, other = (parse_quantity("1 ± 0.1", key=k).estimate for k in ("a", "a", None))
    assert (correlation(first, again), correlation(first, other)) == (approx(1), 0)


def test_a_step_alone_is_a_lower_bound():
    assert [notice.code for notice in parse_quantity("2 V step 1 V").notices] == [
        "accuracy-missing"
    ]


def test_names():
    assert split_name(" λ_0=1 ± 2 k=2") == ("λ_0", "1 ± 2 k=2")
    assert split_name("1 ± 2 k=2") == ("", "1 ± 2 k=2")


WORDS = sorted({word for text, *_ in SPELLINGS for word in text.split()} | {"0", "1e150", "(", ")"})


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.sampled_from([text for text, *_ in SPELLINGS]),
    st.integers(0, 9),
    st.integers(0, 2),
    st.lists(st.sampled_from(WORDS) | st.text(max_size=3), max_size=3),
)
def test_any_text_is_read_or_refused(text, start, length, inserted):
    words = text.split()
    words[start : start + length] = inserted
    with suppress(InputError):
        estimate = parse_quantity(" ".join(words)).estimate
        assert isfinite(estimate.value) and isfinite(estimate.u)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.floats(-1e3, 1e3),
    st.floats(1e-6, 1e3),
    st.integers(-12, 12),
    st.sampled_from(["", "Ω", "°", "°C", "%", "m/s", "J/(kg·K)", "m·s⁻¹"]),
    st.tuples(*map(st.sampled_from, (["en", "fr"], list(CONVENTIONS), NOTATIONS))),
    st.sampled_from([1, 2, 2.26]),
    st.booleans(),
)
def test_a_written_result_reads_back(value, u, power, unit, choice, k, measured):
    value, u, style = value * 10.0**power, u * 10.0**power, choose_style(*choice)
    k = 1.96 if style.coverage else k
    found = parse_quantity(write_result("x", value, u, unit, style, k=k, measured=measured))
    written = lay_out(value, k * u, unit, style, measured=measured)
    assert (found.name, found.unit) == ("x", parse_unit(written.unit))
    assert found.estimate.value == float(written.value.scaleb(written.exponent))
    assert found.estimate.u * k == approx(
        float(written.u.scaleb(written.exponent)), rel=1e-12, abs=0
    )


def test_the_manuals_table_is_true():
    page = (Path(__file__).parents[2] / "docs" / "type-b.md").read_text(encoding="utf-8")
    rows = re.findall(r"\| `(.+)` \| `(.+)` \| ([0-9.]+) (\w+) \|", page)
    assert len(rows) > 20
    for *spellings, u, unit in rows:
        for found in map(parse_quantity, spellings):
            assert (found.estimate.u, found.unit.symbol) == (approx(float(u), rel=5e-5), unit)
