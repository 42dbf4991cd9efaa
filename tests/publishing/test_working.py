"""The working says what was computed, and gives only advice that is true."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.analysis.formula.parser import parse_formula
from mesurage.analysis.propagation import propagate
from mesurage.analysis.series import evaluate_series
from mesurage.analysis.type_b import Limit
from mesurage.analysis.typed import parse_quantity
from mesurage.api.series import series
from mesurage.publishing.result import Result
from mesurage.publishing.working.blocks import Equation, Histogram
from mesurage.publishing.working.maths import symbol
from mesurage.publishing.working.typeset import typeset
from mesurage.vocabulary.accuracy import Accuracy, Specification
from mesurage.vocabulary.units import parse_unit
from mesurage.vocabulary.writing import choose_style

TEN = "523.6 523.5 523.4 523.5 523.6 523.4 523.5 523.5 523.6 523.4"
ENGLISH = choose_style("en")


def blocks(result, kind):
    sections = result.document().sheets[0].sections
    return [block for section in sections for block in section.blocks if isinstance(block, kind)]


def derived(formula, **inputs):
    known = {
        name: parse_quantity(x, name) if isinstance(x, str) else x for name, x in inputs.items()
    }
    return Result(propagate("y", parse_formula(formula), known), ENGLISH)


def measured(name, values, *limits):
    evaluation = evaluate_series(name, parse_unit("V"), np.array(values), limits, key=name)
    return replace(evaluation, prefixed=True)


def test_the_working_of_the_ten_readings():
    result = series(TEN, name="R", unit="Ω", accuracy="0,5%L + 2 dgt", lang="en")
    equations = {block.plain: block.latex for block in blocks(result, Equation)}
    assert {
        "Δ = 0.5 % × 523.5 Ω + 2 × 0.1 Ω = 2.8175 Ω",
        "u_B = Δ / √3 = 2.8175 Ω / √3 = 1.6267 Ω",
        "u(R) = √(u_A² + u_B²) = √((0.02582 Ω)² + (1.6267 Ω)²) = 1.6269 Ω",
    } <= set(equations)
    type_a = equations["u_A = s / √n = 0.08165 Ω / √10 = 0.02582 Ω"]
    assert type_a.startswith(r"u_{\text{A}} = \frac{s}{\sqrt{n}} = ")
    assert "[520.82 Ω, 526.18 Ω]" in str(result)
    assert blocks(result, Histogram)[0].bins == (("523.4 Ω", 3), ("523.5 Ω", 4), ("523.6 Ω", 3))


def test_each_range_has_its_line_in_the_prefix_of_the_result():
    known = Specification(Accuracy(0.01, digits=2), "recalled", "From memory")
    low, high = Limit(1, 0.21, 0.21, 0.22, 1e-5, known), Limit(1, 0.23, 0.23, 2.2, 1e-4, known)
    text = str(Result(measured("U", [0.21, 0.23], low, high), ENGLISH))
    assert "Δ = 1 % × 210 mV + 2 × 0.01 mV = 2.12 mV" in text
    assert "Δ = 1 % × 230 mV + 2 × 0.1 mV = 2.5 mV" in text
    assert "Δ = 2.31 mV" in text
    assert text.count("Origin (recalled, unverified): From memory") == 1


@pytest.mark.parametrize(
    ("values", "options", "advice"),
    [
        ("0,5 V", {"model": "34401a", "function": "dcv", "range": 10}, "a lower range"),
        ("5 V", {"model": "34401a", "function": "dcv", "range": 10}, "more accurate instrument"),
        ("0,5 V", {"accuracy": "1% + 0.001% of range", "range": 10}, "more accurate instrument"),
        ("1 V", {"model": "ds1054z", "function": "vpp", "range": 8}, "a lower range"),
        ("1,0 1,5 2,0 V", {"accuracy": "0.1%"}, "12 independent ones"),
        ("2 V", {}, "before trying"),
    ],
)
def test_only_the_advice_that_applies(values, options, advice):
    text = str(series(values, lang="en", **options))
    every = ("a lower range", "more accurate instrument", "12 independent ones", "before trying")
    assert [words for words in every if words in text] == [advice]


def test_a_derived_quantity_shows_sensitivities_in_its_inputs_units():
    text = " ".join(str(derived("U / I", U="12,1 ± 0,5 V rect", I="242,2 ± 0,2 mA rect")).split())
    assert "y = U / I = (12.1 V) / (242.2 mA) = 49.959 Ω" in text
    assert "4.1288 Ω/V" in text and "-0.20627 Ω/mA" in text
    assert "= 1.1921 Ω" in text and "Dominant source: U." in text


def test_no_input_is_blamed_for_an_error_that_cancels():
    known = Specification(Accuracy(0.01, digits=1), "user")
    a, b = (
        measured(name, [x], Limit(1, x, x, 10, 0.001, known, "one meter"))
        for name, x in (("a", 2.0), ("b", 4.0))
    )
    text = str(derived("a / b", a=a, b=b))
    assert "partly cancels" in text and "Dominant" not in text


def test_a_result_with_no_uncertainty_still_prints():
    assert "(no uncertainty)" in str(derived("x - x", x="1 ± 0,1 V"))


@pytest.mark.parametrize(
    ("reference", "convention", "verdict"),
    [
        ("0", "gum", "Compatible with the reference: z = 2 ≤ 2."),
        ("0", "cpge", "Not compatible with the reference: z = 2 ≥ 2."),
        ("-0.0004", "gum", "Not compatible with the reference: z = 2.0004 > 2."),
    ],
)
def test_a_score_near_the_threshold(reference, convention, verdict):
    assert verdict in str(series("1 3", reference=reference, convention=convention, lang="en"))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(5, 300), st.sampled_from([1, 2, 4, 5]), st.integers(-9, 3))
def test_an_even_spread_of_steps_gives_a_flat_histogram(levels, step, exponent):
    values = [f"{1000 + step * level}e{exponent}" for level in range(levels)] * 2
    counts = [readings for _label, readings in blocks(series(values), Histogram)[0].bins]
    assert sum(counts) == 2 * levels and len(counts) <= 8
    assert len(set(counts[:-1])) == 1


def test_unrounded_values_have_a_histogram_too():
    values = np.random.default_rng(1).normal(0, 1e-7, 5000)
    counts = [readings for _label, readings in blocks(series(values), Histogram)[0].bins]
    assert sum(counts) == 5000 and 5 <= len(counts) <= 8


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("(a + b) * c", r"\left(a + b\right) \cdot c"),
        ("(a / b)^n", r"{\left(\frac{a}{b}\right)}^{n}"),
        ("(-a)^n", r"{\left(-a\right)}^{n}"),
        ("sqrt(R1) / sin(θ)", r"\frac{\sqrt{R_{\text{1}}}}{\mathrm{sin}\left(\theta \right)}"),
    ],
)
def test_formulas_are_typeset_with_the_brackets_that_they_need(formula, latex):
    assert typeset(parse_formula(formula)).latex == latex


def test_a_name_cannot_act_in_latex():
    assert symbol(r"\bf{a}_%$").latex == r"\text{\textbackslash{}bf\{a\}\_\%\$}"
