"""Simulated sources: what they put out, their quirks, and the drivers under their faults."""

from contextlib import closing
from dataclasses import replace

import pytest
from mesurage.config.address import parse_address
from mesurage.config.catalogue import load_model, model_files
from mesurage.config.faults import parse_fault
from mesurage.config.section import Section
from mesurage.drivers.connect import connect
from mesurage.drivers.driver import LinkFault
from mesurage.drivers.sources import source
from mesurage.simulators.signals import Drive
from scripted import wait_until
from simulated import PATIENCE, Client, simulate, talk

SOURCES = [name for name in model_files() if load_model(name).is_source]
each_source = pytest.mark.parametrize("name", SOURCES)
SETTINGS = {
    "supply": {"voltage": 4, "current": 0.1},
    "generator": {"frequency": 4e3, "amplitude": 3},
}


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(source, "RETRY_SECONDS", 0)


def reach(simulator, name):
    model = load_model(name)
    if name == "ka3005p":
        model = replace(model, dialect=Section({"pause_seconds": 0.002}, ""))
    return closing(connect(parse_address(simulator.address), model, timeout=PATIENCE))


def start(driver):
    """Gives the name of the first setting."""
    driver.apply(1, SETTINGS[driver.model.kind])
    driver.output(1, True)
    return next(iter(driver.model.settings))


@each_source
def test_the_true_output_is_near_the_setting_and_ends_off(name):
    limits = {"voltage": 0.04, "current": 0.0105, "frequency": 0.1, "amplitude": 0.032}
    with simulate(name) as simulator:
        with reach(simulator, name) as driver:
            settings, channel = SETTINGS[driver.model.kind], driver.model.channels
            assert driver.apply(channel, settings) == settings
            assert not simulator.drive.on(channel)
            driver.output(channel, True)
            driver.confirm(channel)
            assert simulator.drive.on(channel)
            for setting, value in settings.items():
                assert 0 < abs(simulator.drive.value(setting, channel) - value) <= limits[setting]
        assert not simulator.drive.on(channel)


@each_source
def test_the_bounds_can_be_reached(name):
    with simulate(name) as simulator, reach(simulator, name) as driver:
        for setting, span in driver.model.settings.items():
            for value in (span.high, span.low) if setting != "offset" else (9.9, -9.9):
                assert driver.apply(1, {setting: value}) == {setting: value}


@pytest.mark.parametrize("name", ["dp832", "ka3005p"])
def test_a_supply_limits_its_current(name):
    drive = Drive()
    drive.load = lambda volts: volts / 100
    with simulate(name, drive=drive) as simulator, reach(simulator, name) as supply:
        start(supply)
        assert not supply.limiting(1)
        supply.apply(1, {"voltage": 20})
        assert supply.limiting(1)
        assert drive.volts() == pytest.approx(100 * drive.value("current"))
    assert drive.volts() == 0


def test_keysight_doubles_the_amplitude_until_told_of_its_load():
    with simulate("33220a") as simulator, Client(simulator) as client:
        assert client.ask("APPL:SIN 1000,2,0;:OUTP?") == "1"
        assert simulator.drive.wave().amplitude == pytest.approx(2, rel=0.011)
        assert client.ask("OUTP:LOAD INF;:VOLT?") == "+4.0000000000000E+00"
        client.write("VOLT 25")
        assert client.ask("SYST:ERR?;:VOLT?") == '-222,"Data out of range";+2.0000000000000E+01'


def test_what_a_generator_was_left_at_is_undone():
    with simulate("33500b") as simulator:
        with Client(simulator) as client:
            left = "FUNC SQU;:AM:STAT ON;:VOLT:UNIT VRMS;:VOLT:OFFS 4.9;:SYST:ERR?"
            assert client.ask(left) == '+0,"No error"'
        with reach(simulator, "33500b") as generator:
            start(generator)
            wave = simulator.drive.wave()
    assert (wave.amplitude, wave.offset) == (pytest.approx(1.5, rel=0.011), 0)


@pytest.mark.parametrize(
    ("name", "query", "reply"),
    [
        ("dg1000z", ":SOUR1:APPL?", '"SIN,1.000000E+03,5.000000E+00,0.000000E+00,0.000000E+00"'),
        ("sdg1000x", "C1:OUTP?", "C1:OUTP OFF,LOAD,HZ,PLRT,NOR"),
        (
            "sdg1000x",
            "C1:BSWV?",
            "C1:BSWV WVTP,SINE,FRQ,1000HZ,PERI,0.001S,AMP,4V,AMPVRMS,1.414Vrms,OFST,0V,HLEV,2V,"
            "LLEV,-2V,PHSE,0",
        ),
        ("dp832", ":INST:NSEL 2;:SOUR:VOLT 5;:OUTP ON;:SOUR2:VOLT?;:OUTP? CH2", "5.000;ON"),
    ],
)
def test_replies_are_those_of_the_real_instruments(name, query, reply):
    with talk(name) as client:
        assert client.ask(query) == reply


def test_korad_ends_nothing_and_adds_a_byte():
    with talk("ka3005p") as client:
        client.socket.sendall(b"VSET1:12.5OUT1VSET1?STATUS?*IDN?ISET1?")
        reply = client.file.read(5 + 1 + 32 + 6)
    assert (reply[:11], reply[-6:-1]) == (b"12.50QKORAD", b"1.000")


@each_source
@pytest.mark.parametrize("kind", ["dial", "restart link=kept", "drop for=0s", "garble for=ever"])
def test_a_fault_is_noticed_and_the_output_can_be_switched_off(name, kind):
    with simulate(name, faults=[parse_fault(f"{kind} after=0")], awaits_cue=True) as simulator:
        with reach(simulator, name) as driver:
            setting = start(driver)
            if kind.startswith("garble"):
                driver.link.timeout = 0.3  # a Korad's reply that lost a byte never ends
            simulator.cue(0)
            with pytest.raises(LinkFault):
                if kind != "dial":
                    driver.apply(1, {setting: 2})
                driver.confirm(1)
        if kind.startswith("drop"):
            assert simulator.drive.on()
            with reach(simulator, name) as again:
                again.output(1, False)
        wait_until(lambda: not simulator.drive.on())


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_client_that_others_wrote_sets_the_generator():
    agilent = pytest.importorskip("pymeasure.instruments.agilent")
    with simulate("33220a") as simulator:
        ends = {"read_termination": "\n", "write_termination": "\n", "timeout": 1000 * PATIENCE}
        generator = agilent.Agilent33220A(simulator.address, visa_library="@py", **ends)
        with closing(generator.adapter):
            generator.frequency, generator.amplitude, generator.output = 440, 1.5, True
            assert (generator.frequency, generator.amplitude, generator.output) == (440, 1.5, True)
            assert generator.check_errors() == []
        assert simulator.drive.value("amplitude") == pytest.approx(3, rel=0.011)
