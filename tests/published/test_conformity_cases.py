"""The examples of JCGM 106:2012, from a public transcription. The long figures are SciPy's."""

import pytest
from mesurage.analysis.judging import judge
from mesurage.analysis.typed import parse_quantity


@pytest.mark.parametrize(
    ("value", "tolerance", "printed", "exact", "verdict"),
    [
        pytest.param(
            "-5.47 ± 0.05 V", "< -5.4 V", 0.92, 0.9192433407662273, "undecided", id="7.3.3 Zener"
        ),
        pytest.param(
            "509.7 ± 8.6 kPa", "> 490 kPa", 0.99, 0.9890095473848222, "conforms", id="7.3.3 burst"
        ),
        pytest.param(
            "13.6 ± 1.8 mm2/s", "12.5 .. 16.3", 0.66, 0.6626297864953079, "undecided", id="7.4 oil"
        ),
    ],
)
def test_published_case(value, tolerance, printed, exact, verdict):
    found = judge(parse_quantity(value, "y"), tolerance=tolerance).conformity
    assert found.probability == pytest.approx(printed, abs=0.005)
    assert found.probability == pytest.approx(exact, rel=1e-9)
    assert found.verdict == verdict
