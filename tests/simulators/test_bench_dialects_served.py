"""The bench meters' quirks, and PyMeasure's Keithley drivers as independent clients."""

from contextlib import closing

import pytest
from simulated import simulate, talk

ENDS = {"visa_library": "@py", "read_termination": "\n", "write_termination": "\n"}


@pytest.mark.filterwarnings("ignore:It is not known whether this device")
@pytest.mark.parametrize(
    ("model", "driver"), [("keithley2000", "Keithley2000"), ("dmm6500", "KeithleyDMM6500")]
)
def test_pymeasure_reads_a_keithley(model, driver):
    keithley = pytest.importorskip("pymeasure.instruments.keithley")
    with simulate(model, {"dcv": 4.7, "ohm": 470}) as simulator:
        meter = getattr(keithley, driver)(simulator.address, timeout=10_000, **ENDS)
        with closing(meter.adapter):
            meter.measure_voltage(10)
            meter.voltage_nplc = 10
            assert (meter.mode, meter.voltage_range, meter.voltage_nplc) == ("voltage", 10, 10)
            assert meter.voltage == pytest.approx(4.7, rel=1e-3)
            meter.measure_resistance(1000)
            assert meter.resistance == pytest.approx(470, rel=1e-3)
            meter.mode = "frequency"
            assert meter.mode == "frequency"
            assert meter.check_errors() == []


def test_a_keithley_2000_as_another_user_left_it():
    with talk("keithley2000") as client:
        assert client.ask(":FORM:ELEM READ,CHAN,UNIT;:READ?").endswith("VDC,00INTCHAN")
        assert client.ask(":SYST:ERR?") == '-213,"Init ignored"'
        assert client.ask(":VOLT:DC:RANG 1000;RANG?;NPLC?") == "1010.000000;1.00"


def test_a_fluke_measures_only_in_remote():
    with talk("fluke8845a", {"dcv": 4.7}) as client:
        assert client.ask("READ?") == '+550,"Command not allowed in local"\r'
        assert float(client.ask("SYST:REM;:READ?")) == pytest.approx(4.7, rel=1e-3)


def test_a_siglent_gives_no_resolution():
    with talk("sdm3055") as client:
        assert client.ask("CONF:VOLT:DC 0.2;:CONF?") == '"VOLT +2.00000000E-01"'
