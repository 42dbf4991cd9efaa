"""Meters that cannot be triggered repeat their display, and their drivers wait for the next."""

import pytest
from mesurage.config.catalogue import load_model
from mesurage.drivers import refresh
from mesurage.simulators.instrument import Clock
from mesurage.simulators.signals import default_value
from mesurage.vocabulary.reading import Setup, Status
from simulated import drive, simulate, talk

MODELS = ["dm3058", "dm3068", "xdm1041", "xdm2041", "fluke287", "fluke289"]


@pytest.fixture(autouse=True)
def time(monkeypatch):
    """One clock for the driver and the simulator, which only waiting moves."""
    now = [0.0]
    monkeypatch.setattr(Clock, "running", lambda _clock: now[0])
    monkeypatch.setattr(refresh, "perf_counter", lambda: now[0])
    monkeypatch.setattr(refresh, "sleep", lambda seconds: now.append(now.pop() + seconds))
    return now


@pytest.mark.parametrize("name", MODELS)
def test_every_function_reads_its_true_value(name):
    for function in load_model(name).functions:
        setup = Setup(function)
        with simulate(name, dial=function) as simulator, drive(simulator, name, setup) as driver:
            true = pytest.approx(default_value(function), rel=0.02)
            assert driver.read([setup])[0][:2] == (true, Status.OK)


@pytest.mark.parametrize("name", MODELS)
def test_no_display_is_read_twice(name):
    setup = Setup("dcv")
    with simulate(name, noise={"dcv": 0.05}) as simulator, drive(simulator, name, setup) as driver:
        readings = [driver.read([setup])[0] for _ in range(5)]
    assert len({one.value for one in readings if one.status is Status.OK}) == 5


@pytest.mark.parametrize(("name", "query"), [("dm3058", ":MEAS:VOLT:DC?"), ("xdm1041", "MEAS1?")])
def test_a_hasty_client_gets_the_same_display(time, name, query):
    with talk(name, noise={"dcv": 0.05}) as client:
        first = client.ask(query)
        assert client.ask(query) == first
        time[0] += 1.1
        assert client.ask(query) != first


def test_an_owon_keeps_its_digits_after_a_change_of_function(time):
    with talk("xdm1041") as client:
        volts = client.ask("MEAS1?")
        client.write("CONF:CURR:DC AUTO")
        client.write("READ?")  # no reply
        assert client.ask("FUNC?") == '"CURR"\r'
        assert client.ask("MEAS1?") == volts.replace("E+00", "E-03")
        time[0] += 1.6
        assert float(client.ask("MEAS1?")) == pytest.approx(0.01, rel=0.01)


def test_a_rigol_left_in_another_command_set_is_brought_back():
    with simulate("dm3058") as simulator:
        with drive(simulator, "dm3058") as driver:
            driver._link.write("CMDSET AGILENT")
            driver._link.write("*RST")
            assert driver._link.query("CMDSET?") == "AGILENT"
        with drive(simulator, "dm3058", Setup("dcv")) as driver:
            assert driver.read([Setup("dcv")])[0].status is Status.OK
