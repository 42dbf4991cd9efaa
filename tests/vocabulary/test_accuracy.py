from dataclasses import astuple

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage.vocabulary.accuracy import Accuracy, parse_accuracy
from mesurage.vocabulary.errors import InputError

USUAL = Accuracy(0.005, digits=2)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,5%L + 2 dgt", USUAL),
        ("0,5 % L + 2 UR", USUAL),
        ("0,5\u202f% L\u00a0+ 2\u00a0UR", USUAL),
        ("±(0.5% + 2)", USUAL),
        ("+/- (0.5% + 2)", USUAL),
        ("0.5% rdg + 2 digits", USUAL),
        ("0.5% + 2d", USUAL),
        ("±0.5% ± 2 digits", USUAL),
        ("2 dgt + 0,5 % de la valeur lue", USUAL),
        ("2 counts", Accuracy(digits=2)),
        ("0,5%L + 0,5 dgt", Accuracy(0.005, digits=0.5)),
        ("0.0035% of reading + 0.0005% of range", Accuracy(35e-6, 5e-6)),
        ("0.0035% + 0.0005%", Accuracy(35e-6, 5e-6)),
        ("0,5 % de la lecture + 0,1 % du calibre", Accuracy(0.005, 0.001)),
        ("1 % de la pleine échelle", Accuracy(of_range=0.01)),
        ("35 ppm + 5 ppm FS", Accuracy(35e-6, 5e-6)),
        ("0.1% + 2 mV", Accuracy(0.001, absolute=0.002)),
        ("0.1% + 2e+1 µV", Accuracy(0.001, absolute=2e-5)),
        ("classe 1,5", Accuracy(of_range=0.015, analogue=True)),
        ("Class 1.5", Accuracy(of_range=0.015, analogue=True)),
    ],
)
def test_spelling(text, expected):
    assert astuple(parse_accuracy(text, "V")) == pytest.approx(astuple(expected), rel=1e-12)


def test_fixed_term_is_a_difference_in_the_unit_of_the_values():
    assert parse_accuracy("2 mV", "mV").absolute == 2
    assert parse_accuracy("1% + 2 K", "°C").absolute == pytest.approx(2)
    assert parse_accuracy("1.8 °F", "°C").absolute == pytest.approx(1)


@pytest.mark.parametrize(
    "text",
    [
        *("", "good", "0.5", "0.5 + 2", "0.5% + 0.2", "-0.5%", "0%", "0.5% +", "classe 0"),
        *("2 dgt + 3 dgt", "0.5% of lunch", "0.5% + 2 mA", "0.5% 2 dgt", "1% + " * 100),
    ],
)
def test_doubtful_text_is_refused_with_examples(text):
    with pytest.raises(InputError, match=r"0\.5% \+ 2 digits"):
        parse_accuracy(text, "V")


def test_terms_add_linearly_whatever_the_sign():
    accuracy = parse_accuracy("0,5%L + 0,5 dgt")
    assert accuracy.limit(12.34, None, 0.01) == pytest.approx(0.0667)
    assert accuracy.limit(-12.34, None, 0.01) == pytest.approx(0.0667)


@pytest.mark.parametrize(
    ("text", "option"), [("1% FS", "--range"), ("2 dgt", "--resolution"), ("2 mV", "--unit")]
)
def test_missing_fact_names_its_option(text, option):
    with pytest.raises(InputError, match=option):
        parse_accuracy(text).limit(1.0, None, None)


@given(
    st.decimals("0.001", "20", places=3),
    st.integers(1, 500),
    st.sampled_from(["{}%L + {} dgt", "±({} % + {})", "{}% rdg+{}d", "{} % lecture + {} UR"]),
    st.sampled_from(".,"),
)
def test_any_figures_in_any_spelling(percent, digits, form, mark):
    text = form.format(str(percent).replace(".", mark), digits)
    assert parse_accuracy(text) == Accuracy(float(percent / 100), digits=digits)


PIECES = [*"()+-±% ,", "0,5", "2", "1e3", "L", "dgt", "ppm", "FS", "mV", "classe", "du calibre"]


@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_any_text_is_refused_or_gives_a_positive_limit(text):
    try:
        accuracy = parse_accuracy(text, "V")
    except InputError:
        return
    assert accuracy.limit(1.0, 10.0, 0.01) > 0
