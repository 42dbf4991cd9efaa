"""The Keysight, Tektronix and Siglent simulators."""

import pytest
from mesurage.vocabulary.reading import Setup, Status
from simulated import drive, simulate, talk

MODELS = ["dsox1000", "dsox2000", "tds1000", "tds2000", "tbs1000", "sds1000x-e"]
# Keysight allows 0.16 % of the screen, here 8 µs or 3°, and noise comes on top.
MARGINS = {"period": 14e-6, "delay": 14e-6, "freq": 14, "phase": 5}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("phase", [-120, 30])
def test_every_function_and_the_record_show_the_signal(model, phase):
    true = {"vpp": 4, "vmean": 1, "freq": 1000, "phase": phase}
    wanted = true | {"vrms": 3**0.5, "period": 1e-3, "delay": phase / 360e3}
    setups = [Setup(name, range=8, offset=1.5, timebase=5e-4) for name in wanted]
    with simulate(model, true) as simulator, drive(simulator, model, *setups) as driver:
        readings = driver.read(setups)
        (wave,) = driver.capture([1])
    assert {reading.status for reading in readings} == {Status.OK}
    for (name, value), reading in zip(wanted.items(), readings, strict=True):
        margin = MARGINS.get(name, 0.5)
        assert reading.value == pytest.approx(value, abs=margin), name
    assert (wave.volts.min(), wave.volts.max()) == pytest.approx((-1, 3), abs=0.6)
    assert wave.start == pytest.approx(-len(wave.volts) * wave.interval / 2)
    assert not wave.clipped


@pytest.mark.parametrize("model", ["dsox1000", "tds2000", "sds1000x-e"])
def test_a_level_that_never_triggers_is_forced(model):
    setups = [Setup("vmean", timebase=1e-4), Setup("freq")]
    with simulate(model, {"vpp": 0, "vmean": 2}) as one, drive(one, model, *setups) as driver:
        mean, frequency = driver.read(setups)
    assert mean[:2] == (pytest.approx(2, abs=0.5), Status.OK)
    assert frequency[:2] == (None, Status.INVALID)


def test_tektronix_has_headers_and_opens_its_events_only_after_the_register():
    with talk("tds2000") as client:
        assert client.ask("CH1:SCA 0.5;:CH1:SCA?") == ":CH1:SCALE 5.0E-1"
        client.write("*CLS;HEAD OFF;SYST:ERR?")
        assert client.ask("ALLE?").startswith("1,")
        assert (client.ask("*ESR?"), client.ask("ALLE?")[:4]) == ("32", "100,")


def test_siglent_ignores_the_scale_of_a_hidden_trace():
    with talk("sds1000x-e") as client:
        client.write("C3:VDIV 0.5")
        assert client.ask("C3:VDIV?") == "C3:VDIV 1.00E+00V"
        assert client.ask("C3:PAVA? FREQ") == "C3:PAVA FREQ,****Hz"
        client.write("C3:OFST 0;:C3:VDIV 0.5;:CHDR OFF")
        assert client.ask("C3:VDIV?") == "5.00E-01"
