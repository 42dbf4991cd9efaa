"""Circuits against formulas worked by hand."""

import math

import pytest
from mesurage.simulators.circuits import Filter, Probe, Reference, Resistor, Ultrasound
from mesurage.simulators.signals import Steady, Wave


def direct(volts):
    return lambda: Wave(0, 0, volts)


def sine(hertz):
    return lambda: Wave(2, hertz, 1)


def ratio(circuit):
    return circuit.value("dcv", 0, True) / circuit.value("dci", 0, True)


def test_a_voltmeter_before_the_ammeter_adds_the_ammeter():
    circuit = Resistor(direct(4.6), 220, ammeter=10, voltmeter=1e7, after=False)
    assert circuit.value("dcv", 0, True) == 4.6
    assert ratio(circuit) == pytest.approx(230)
    assert circuit.current(4.6) == pytest.approx(0.02 + 0.46e-6)
    assert circuit.value("ohm4", 0, True) == 220


def test_a_voltmeter_after_the_ammeter_stands_in_parallel():
    circuit = Resistor(direct(10), 101_010.1, ammeter=10, voltmeter=1e7)
    assert ratio(circuit) == pytest.approx(100_000)
    assert circuit.value("dcv", 0, True) == pytest.approx(10 * 100_000 / 100_010)


@pytest.mark.parametrize(
    ("high_pass", "x", "gain", "phase"),
    [
        (False, 1, 0.707107, -45),
        (False, 10, 0.0995037, -84.2894),
        (True, 1, 0.707107, 45),
        (True, 0.1, 0.0995037, 84.2894),
    ],
)
def test_a_filter_at_a_multiple_of_its_cutoff(high_pass, x, gain, phase):
    circuit = Filter(sine(1591.549 * x), 1e3, 1e-7, high_pass)
    wave = circuit.wave(True)
    assert (wave.amplitude / 2, wave.phase) == pytest.approx((gain, phase), rel=1e-5)
    assert wave.offset == (0 if high_pass else 1)
    assert circuit.value("acv", 0, True) == pytest.approx(gain * math.sqrt(2), rel=1e-5)
    assert circuit.value("vpp", 0, False) == 4


def test_the_current_of_a_filter_at_its_cutoff():
    assert Filter(sine(1591.549), 1e3, 1e-7).value("aci", 0, True) == pytest.approx(1e-3)


def test_twenty_wavelengths_in_millimetres():
    assert Ultrasound(sine(40e3), 340, 20, 1e-3).value("other", 0, True) == pytest.approx(170)


def test_a_probe_takes_from_elsewhere_what_is_given_or_absent():
    circuit, apart = Reference(5, 1e-3 / 3600), Steady({("dcv", 1): 2, ("temp", 1): 19})
    assert Probe(circuit, apart).value("dcv", 7200) == pytest.approx(5.002)
    assert Probe(circuit, apart).value("temp", 0) == 19
    assert Probe(circuit, apart, given=[("dcv", 1)]).value("dcv", 0) == 2
