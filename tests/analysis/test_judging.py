import math

import pytest
from mesurage import InputError
from mesurage.analysis.judging import check_judging, judge
from mesurage.analysis.tolerance import parse_tolerance
from mesurage.analysis.typed import parse_quantity
from mesurage.vocabulary.units import parse_unit
from scipy import stats


@pytest.mark.parametrize(
    ("text", "unit", "limits"),
    [
        ("470 Ω ± 1 %", "Ω", (465.3, 474.7)),
        ("0,47 kohm +- 5 ohm", "Ω", (465, 475)),
        ("(470 ± 5) Ω", "kΩ", (0.465, 0.475)),
        ("470 +/- 5", "Ω", (465, 475)),
        ("465 .. 475 Ω", "kΩ", (0.465, 0.475)),
        ("465..475", "Ω", (465, 475)),
        ("-500 mV à 1,5 V", "V", (-0.5, 1.5)),
        ("-10 V ± 100 ppm", "V", (-10.001, -9.999)),
        ("68 ± 1.8 °F", "°C", (19, 21)),
        ("< 5 V", "mV", (-math.inf, 5000)),
        ("≥ 3", "", (3, math.inf)),
    ],
)
def test_spellings_of_a_tolerance(text, unit, limits):
    assert parse_tolerance(text, parse_unit(unit))[:2] == pytest.approx(limits, rel=1e-12)


@pytest.mark.parametrize(
    "options",
    [{"tolerance": text} for text in ("", "5", "± 1 %", "5 .. 3", "5 ± -1", "< 5 A", "1 ± 1 rect")]
    + [{"reference": "5 A"}, {"threshold": 0}, {"threshold": math.nan}],
)
def test_what_cannot_be_judged_is_refused_beforehand(options):
    with pytest.raises(InputError):
        check_judging(parse_unit("V"), **options)


@pytest.mark.parametrize(
    ("value", "tolerance", "probability", "verdict"),
    [
        ("0 ± 1 rect", "< 0.5", 0.75, "undecided"),
        ("0 ± 1 rect", "-2 .. 2", 1, "conforms"),
        ("0 ± 1 tri", "> 0.8", 0.02, "does-not-conform"),
        ("0 ± 1 arcsine", "0 ± 0.5", 1 / 3, "undecided"),
        ("0 ± 1 dof=3", "< 2", stats.t(3).cdf(2), "undecided"),
        ("5", "< 5", 0, "does-not-conform"),
        ("5", "<= 5", 1, "conforms"),
    ],
)
def test_conformity_follows_the_law(value, tolerance, probability, verdict):
    found = judge(parse_quantity(value, "x"), tolerance=tolerance).conformity
    assert (found.probability, found.verdict) == (pytest.approx(probability, abs=1e-5), verdict)


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    ("value", "reference"), [("0.3 ± 0.1", 0.1), ("10000000.002 ± 0.001", 10_000_000)]
)
def test_float_noise_does_not_decide_at_the_threshold(value, reference, strict):
    found = judge(parse_quantity(value, "x"), reference=reference, strict=strict).comparison
    assert found.compatible is not strict
