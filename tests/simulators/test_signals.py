import math

import pytest
from mesurage.simulators.signals import Steady, Wave, default_value
from mesurage.vocabulary.reading import FUNCTION_UNITS


def test_every_function_has_a_default_and_the_default_wave_agrees():
    assert all(math.isfinite(default_value(function)) for function in FUNCTION_UNITS)
    assert Steady({}).wave(1, 0) == Wave(default_value("vpp") / 2, default_value("freq"))
    assert Steady({}).wave(2, 0).phase == -default_value("phase")


@pytest.mark.parametrize(
    ("given", "wave"),
    [
        ({"vpp": 2, "vmean": 1, "period": 0.02}, (1, 50, 1, 0)),
        ({"vrms": 230, "freq": 50}, (325.269, 50, 0, 0)),
        ({"vrms": 5, "vmean": 3}, (4 * 2**0.5, 1000, 3, 0)),
        ({"vrms": 5, "vpp": 8 * 2**0.5}, (4 * 2**0.5, 1000, 3, 0)),
        ({"delay": 0.005, "freq": 50}, (2.5, 50, 0, 90)),
    ],
)
def test_a_wave_is_built_from_what_is_given(given, wave):
    signal = Steady({(name, 1): value for name, value in given.items()})
    assert tuple(vars(signal.wave(1, 0)).values()) == pytest.approx(wave, rel=1e-5)
    assert signal.wave(2, 0).frequency == wave[1]


def test_a_meter_sees_the_same_part_whichever_way_it_asks():
    signal = Steady({("ohm", 1): 100, ("period", 1): 0.02}, drift=0.01)
    assert (signal.value("ohm4", 0), signal.value("freq", 0)) == (100, 50)
    assert signal.value("ohm", 10) == pytest.approx(110)
