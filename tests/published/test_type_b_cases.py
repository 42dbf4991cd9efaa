"""Type B cases of the GUM (JCGM 100:2008), with figures recomputed by SciPy and GTC."""

from mesurage.analysis.typed import parse_quantity
from pytest import approx


def test_gum_4_3_4_a_certificate_at_99_percent():
    resistor = parse_quantity("10.000742 Ω ± 129 µΩ at 99 %")
    assert resistor.effects[0].statement.k == approx(2.58, abs=0.005)
    assert resistor.estimate.u == approx(50e-6, abs=5e-7)
    assert resistor.estimate.u == approx(5.00809583237009e-05, rel=1e-9)


def test_gum_4_3_7_and_5_1_5_a_digital_voltmeter():
    # The specification is recalled, not read in the original; it gives the printed 8.7 µV.
    voltage = parse_quantity("0.928571 V ± 12 µV ± 14 ppm of reading + 2 ppm of range, range 1 V")
    meter = voltage.effects[1]
    assert voltage.estimate.value == 0.928571
    assert meter.u == approx(8.7e-6, abs=5e-8)
    assert meter.u == approx(8.660250573742772e-06, rel=1e-9)
    assert voltage.estimate.u == approx(15e-6, abs=5e-7)
    assert voltage.estimate.u == approx(1.4798646559736875e-05, rel=1e-9)
