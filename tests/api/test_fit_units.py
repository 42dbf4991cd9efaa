import pytest
from mesurage.analysis.formula.parser import parse_formula
from mesurage.api.fit_units import infer_units


@pytest.mark.parametrize(
    ("equation", "x", "y", "expected"),
    [
        ("a*x + b", "A", "V", {"a": "Ω", "b": "V"}),
        ("a*x + b", "mA", "V", {"a": "kΩ", "b": "V"}),
        ("a*x + b", "°C", "Ω", {"a": "Ω/°C", "b": "Ω"}),
        ("a*x + b", "°", "V", {"a": "V/°", "b": "V"}),
        ("a*x + b", "rad", "V", {"a": "V/rad", "b": "V"}),
        ("a*x + b", "V", "V", {"a": "", "b": "V"}),
        ("a*x + b", "V", "mV", {"a": "mV/V", "b": "mV"}),
        ("a*x + b", "", "V", {"b": "V"}),
        ("a*x + b", "K⁻¹", "1", {"a": "K", "b": ""}),
        ("a*x", "s", "m/s", {"a": "(m/s)/s"}),
        ("a*exp(-x/T) + b", "ms", "V", {"a": "V", "T": "ms", "b": "V"}),
        ("a*exp(-k*x)", "ms", "", {"k": "1/ms"}),
        ("a*sin(w*x + p)", "s", "V", {"a": "V", "w": "s⁻¹", "p": ""}),
        ("a*x^n", "m", "s", {"n": ""}),
        ("a*sqrt(x)", "m", "s", {}),
        ("2*pi*sqrt(x/g)", "cm", "s", {"g": "cm/s²"}),
        ("E*exp(-x/(R*C))", "s", "V", {"E": "V"}),
        ("9.81*m*x", "m", "J", {}),
        ("E - 50*x", "A", "V", {"E": "V"}),
        ("a*ln(x) + b", "A", "V", {"a": "V", "b": "V"}),
        ("a*ln(x/c)", "A", "V", {"a": "V", "c": "A"}),
        ("G - 10*log10(1 + (x/c)^2)", "kHz", "dB", {"G": "dB", "c": "kHz"}),
        ("a*exp(x)", "s", "V", {}),
        ("a*e^(-x/T)", "s", "V", {"a": "V", "T": "s"}),
        ("e - r*x", "A", "V", {"e": "V", "r": "Ω"}),
    ],
)
def test_a_parameter_has_a_unit_only_where_it_is_determined(equation, x, y, expected):
    found = infer_units(parse_formula(equation), "x", x, y).units
    assert {name: unit.symbol for name, unit in found.items()} == expected
