"""Further sources and corrections, with the working that explains them."""

from math import hypot, sqrt

import numpy as np
import pytest
from mesurage.analysis.effects import apply_effects, read_effects
from mesurage.analysis.formula.parser import parse_formula
from mesurage.analysis.loading import loading_notice
from mesurage.analysis.propagation import propagate
from mesurage.analysis.series import evaluate_series
from mesurage.analysis.type_b import Limit
from mesurage.analysis.typed import parse_quantity
from mesurage.analysis.uncertain import correlation
from mesurage.publishing.result import Result
from mesurage.vocabulary.accuracy import Accuracy, Specification
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.notice import Notice
from mesurage.vocabulary.units import parse_unit
from mesurage.vocabulary.writing import choose_style
from pytest import approx

OHM = parse_unit("Ω")
TEN = np.array([523.6, 523.5, 523.4, 523.5, 523.6, 523.4, 523.5, 523.5, 523.6, 523.4])
U_A, U_B, R3 = 0.025820, 1.62668, sqrt(3)


def ten(**law):
    notices = (Notice("accuracy-unverified", "unverified"),)
    sheet = Specification(Accuracy(of_reading=0.005, digits=2), "user", notices=notices)
    limit = Limit(10, 523.5, 523.5, 600, 0.1, sheet, "meter", **law)
    return evaluate_series("R", OHM, TEN, [limit], key="ten")


def affected(evaluation, **texts):
    return apply_effects(evaluation, read_effects(evaluation.unit, key="k", **texts))


def working(evaluation):
    return " ".join(str(Result(evaluation, choose_style("en"))).split())


def test_no_effect_changes_nothing():
    assert not read_effects(OHM, key="k")
    assert read_effects(OHM, key="k", offset=0)
    assert affected(ten()).estimate.u == approx(1.62689, rel=1e-5)


def test_sources_add_in_quadrature_under_their_labels():
    found = affected(ten(), sources=["leads: 2 Ω rect", "± 0.1 %", 0.3, "3 dgt"])
    assert found.estimate.u == approx(hypot(U_A, U_B, 2 / R3, 0.5235, 0.3, 0.3 / R3), rel=1e-5)
    text = working(found)
    assert "u_B1 = Δ / √3 = 2.8175 Ω / √3 = 1.6267 Ω" in text
    assert "u_B2 = Δ / √3 = 2 Ω / √3 = 1.1547 Ω" in text
    assert "leads B 1.1547 Ω" in text


def test_an_offset_is_subtracted_and_a_gain_divides():
    found = affected(ten(), offset="500 ± 50 mΩ", gain="(4.6 ± 0.1) %")
    assert found.estimate.value == approx(500)
    assert found.estimate.u == approx(hypot(U_A, U_B, 0.05, 0.5) / 1.046, rel=1e-5)
    text = working(found)
    assert "mean = 523.5 Ω" in text
    assert "2.8175 Ω / √3 = 1.6267 Ω" in text
    assert "corrected value = 523.5 Ω − 0.5 Ω = 523 Ω" in text
    assert "corrected value = 523 Ω / 1.046 = 500 Ω" in text


def test_a_temperatures_offset_is_a_difference():
    found = affected(parse_quantity("20 ± 0.1 °C"), offset="-0.5 K")
    assert found.estimate.value == 20.5
    assert [notice.code for notice in found.notices] == ["correction-exact"]


@pytest.mark.parametrize(
    ("certificate", "value", "u"),
    [
        ("+120 ± 50 mΩ k=2", 523.62, 0.025),
        ("± 0.05 k=2", 523.5, 0.025),
        ("-0.5 Ω ± 0.01 % k=2", 523, 0.05235 / 2),
    ],
)
def test_a_certificate_takes_the_data_sheets_place(certificate, value, u):
    found = affected(ten(), certificate=certificate)
    assert found.estimate.value == approx(value)
    assert found.estimate.u == approx(hypot(U_A, u, 0.05 / R3), rel=1e-5)
    assert not [notice for notice in found.notices if notice.code.startswith("accuracy-")]
    assert "of reading" not in working(found)


def test_a_certificate_on_a_typed_reading():
    found = affected(parse_quantity("12,34 mA ± 0,5%L + 2 dgt"), certificate="10 ± 4 µA k=2")
    assert found.estimate.value == approx(12.35)
    assert found.estimate.u == approx(hypot(0.002, 0.005 / R3))


def test_one_key_is_one_error():
    first, second = (affected(parse_quantity(x), offset="1 ± 0.1") for x in ("5 V", "7 V"))
    assert correlation(first.estimate, second.estimate) == approx(1)


def test_loading_is_noticed_then_corrected():
    seen = parse_quantity("100 ± 0.1 kΩ", "R")
    assert loading_notice(seen, 1e7).code == "loading"
    assert loading_notice(seen, 1e10) is None
    found = affected(seen, loading="10 MΩ ± 1 %")
    assert found.estimate.value == approx(101.0101, abs=5e-5)
    assert found.estimate.u == approx(hypot(0.1 / 0.99**2, 100 / 99**2))
    assert loading_notice(found, 1e7) is None
    assert "100 kΩ × 10000 kΩ / (10000 kΩ − 100 kΩ) = 101.0101 kΩ" in working(found)


def test_loading_of_a_derived_resistance_is_the_longer_formula():
    known = {x.name: x for x in map(parse_quantity, ("U = 10 ± 0.01 V", "I = 100 ± 0.2 µA"))}
    found = affected(propagate("R", parse_formula("U/I"), known), loading="10 ± 0.5 MΩ")
    known["r_v"] = parse_quantity("10 ± 0.5 MΩ", "r_v")
    expected = propagate("R", parse_formula("1/(I/U - 1/r_v)"), known, "Ω")
    assert found.estimate.value == approx(101010.1, abs=0.05)
    for line, other in zip(found.budget(), expected.budget(), strict=True):
        assert (line.source, line.sensitivity) == (other.source, approx(other.sensitivity))
    assert "r_v" in working(found)


def test_a_makers_stated_coverage_may_be_chosen():
    found = ten(law="normal", k=2)
    assert found.estimate.u_of("B") == approx(2.8175 / 2)
    assert "u_B = Δ / k = 2.8175 Ω / 2 = 1.4088 Ω" in working(found)


@pytest.mark.parametrize(
    ("unit", "texts", "reason"),
    [
        ("V", {"sources": ["2 mm rect"]}, "cannot be converted"),
        ("V", {"loading": "10 MΩ"}, "Only a resistance"),
        ("Ω", {"loading": "10 V"}, "not a voltmeter's resistance"),
        ("V", {"gain": "1.2 ± 0.1 %"}, "unclear"),
        ("V", {"gain": 0.002}, "unclear"),
        ("°C", {"gain": 1.002}, "arbitrary"),
        ("V", {"certificate": "0.1 ± 0.05"}, "expanded uncertainty"),
    ],
)
def test_mistakes_are_found_without_readings(unit, texts, reason):
    with pytest.raises(InputError, match=reason):
        read_effects(parse_unit(unit), key="k", **texts)


def test_a_resistance_above_the_voltmeters_is_refused():
    with pytest.raises(InputError, match="impossible"):
        affected(ten(), loading=500)
