import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.units import PREFIXES, parse_amount, parse_unit, si_unit

PINT = pint.UnitRegistry()
STEMS = "m s A K mol cd Hz N Pa J W C V Ω S F H T Wb g L bar".split()  # noqa: SIM905


@pytest.mark.parametrize(
    ("texts", "unit", "value"),
    [
        (["4.7 k\u03a9", "4.7 k\u2126", "4.7 kohm", "4,7kOhms", "4.7 KΩ", "4700"], "Ω", 4700),
        (["3 \u00b5A", "3 \u03bcA", "3 uA"], "A", 3e-6),
        (["1 mΩ", "1 mohm"], "Ω", 1e-3),
        (["1 MΩ", "1 Mohm"], "Ω", 1e6),
        (["220 mV"], "V", 0.22),
        (["48 h", "2 j", "2 d", "2880 min"], "s", 172800),
        (["36 km/h", "10 m.s-1", "10 m·s⁻¹", "10 m s^-1", "10 m*s**-1"], "m/s", 10),
        (
            ["4.185 J/(g·K)", "4185 J.kg-1.K-1", "4185 J/kg/°C", "1.000239005736138 cal/g/K"],
            "J/(kg·K)",
            pytest.approx(4185),
        ),
        (["300 K", "26,85 ° C", "26.85 degC"], "°C", 26.85),
        (["212 °F"], "°C", pytest.approx(100, abs=1e-12)),
        (["2 /s", "2 1/s", "120 min-1"], "Hz", pytest.approx(2)),
        (["5 G"], "mT", 0.5),
        (["5 δ"], "m-1", 5),
    ],
)
def test_spellings_agree(texts, unit, value):
    assert [parse_amount(text, unit) for text in texts] == [value] * len(texts)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("dBm", "logarithmic"),
        ("J/kg.K", "brackets"),
        ("tr/min", "2π"),
        ("ms-1", "m/s"),
        *[(text, "unknown") for text in ("k", "k Ω", "ma", "mv", "db", "gauss", "10", ".", "V0")],
        *[(text, "unknown") for text in ("m/", "(m", ")m(", "m^99", "((Tm^8)^12)^12", "m" * 500)],
    ],
)
def test_doubtful_unit_is_refused(text, advice):
    with pytest.raises(InputError, match=advice):
        parse_unit(text)


@pytest.mark.parametrize("text", ["1 h 15", "1 h 10", "1h01", "1h30", "1 h 30 min", "2 V"])
def test_duration_is_never_misread(text):
    with pytest.raises(InputError):
        parse_amount(text, "s")


def test_si_unit_has_its_usual_name():
    names = [si_unit(parse_unit(text).dimension).symbol for text in ("mV/A", "km/h", "L", "s/kg")]
    assert names == ["Ω", "m/s", "m³", "kg⁻¹·s"]


FACTORS = st.tuples(
    st.sampled_from(["", *PREFIXES]), st.sampled_from(STEMS), st.sampled_from([-2, -1, 2])
)


@given(st.lists(FACTORS, min_size=1, max_size=3))
def test_products_agree_with_pint(factors):
    ours = parse_unit("·".join(f"{prefix}{stem}^{power}" for prefix, stem, power in factors))
    theirs = PINT.Quantity(1.0)
    for prefix, stem, power in factors:
        theirs = theirs * PINT.Quantity(1.0, prefix + stem) ** power
    bases = map(PINT.Unit, ("kg", "m", "s", "A", "K", "mol", "cd"))
    for base, power in zip(bases, ours.dimension, strict=True):
        theirs = theirs / base**power
    assert ours.scale == pytest.approx(theirs.m_as(""), rel=1e-12, abs=0)


@given(st.text("mkVsΩ°C%/.·()^*-⁻²012 ", max_size=10))
def test_any_text_is_refused_or_reads_back(text):
    try:
        unit = parse_unit(text)
    except InputError:
        return
    assert unit.scale > 0
    assert parse_unit(unit.symbol) == unit
