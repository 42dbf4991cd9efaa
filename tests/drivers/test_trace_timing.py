import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.drivers.scopes.timing import lag, nearest
from mesurage.vocabulary.reading import Scale
from mesurage.vocabulary.waveform import Waveform


def trace(period, delay, codes=80, shape=np.asarray):
    """One sample a second, one code a volt."""
    wave = shape(np.sin(2 * np.pi * (np.arange(2500) - delay) / period))
    return Waveform(1, -1250, 1, np.rint(17 + codes * wave), Scale(200, 1), False)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.floats(20, 1000), st.floats(0, 1), st.floats(-0.5, 0.5), st.booleans())
def test_the_lag_of_a_sine_or_a_square_is_found_within_a_sample(period, start, turns, square):
    shape = np.sign if square else np.asarray
    pair = trace(period, start * period), trace(period, (start + turns) * period, 60, shape)
    delay, found = lag(*pair, period=period)
    assert abs(nearest(delay - turns * period, period)) < 1
    assert found == pytest.approx(period, abs=1)


def test_a_second_channel_that_lags_is_positive():
    assert lag(trace(400, 0), trace(400, 50), period=400) == pytest.approx((50, 400), abs=0.1)


@pytest.mark.parametrize(
    ("first", "second", "period"),
    [
        (trace(400, 0), trace(400, 0, codes=2), 400),
        (trace(400, 0), trace(300, 0), 400),
        (trace(400, 0), trace(400, 0), 40),
        (trace(2000, 1000), trace(2000, 1000), 2000),
    ],
    ids=["flat", "another frequency", "alias", "one edge"],
)
def test_traces_with_no_common_period_have_no_lag(first, second, period):
    assert lag(first, second, period=period) is None
