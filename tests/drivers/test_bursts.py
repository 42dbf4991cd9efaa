from time import perf_counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.drivers.driver import LinkFault
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.reading import Scale, Setup, Status
from outages import time_out_on
from scripted import CLOSE
from simulated import drive, simulate
from transcripts import METER

FIXED, AUTO = Setup("dcv", range=10, burst=1000), Setup("dcv", burst=1000)


def listed(*values):
    return ",".join(f"{value:+.8E}" for value in values)


@pytest.fixture
def meter(serve, reach):
    def meter(reply, setup=FIXED, link="address", **options):
        server = serve(METER | {"READ?": reply}, **options)
        driver = reach(getattr(server, link))
        driver.prepare([setup])
        return driver, server

    return meter


@pytest.mark.parametrize("link", ["address", "serial_address"])
def test_one_trigger_fills_the_memory_and_no_more(meter, link):
    values = [n / 100 for n in range(512)]
    driver, server = meter(listed(*values), link=link, end=b"\r\n")
    start = perf_counter()
    readings = driver.read_many(FIXED, 1000)
    assert [r[:3] for r in readings] == [(v, Status.OK, Scale(10, 1e-5, 10)) for v in values]
    instants = [start, *(r.instant for r in readings), perf_counter()]
    assert instants == sorted(set(instants))
    assert server.received.count("READ?") == server.received.count("SAMP:COUN 512") == 1


def test_under_autorange_one_reading_chooses_the_range_of_each_burst(meter):
    driver, server = meter([listed(0.5), listed(0.5, 9.9e37), listed(5), listed(5, 6)], AUTO)
    server.script["VOLT:DC:RANG?"] = [listed(1), listed(1), listed(10)]
    readings = driver.read_many(AUTO, 2) + driver.read_many(AUTO, 2)
    assert [(r.value, r.scale.range) for r in readings] == [(0.5, 1), (None, 1), (5, 10), (6, 10)]
    assert readings[1].status is Status.OVERLOAD
    sent = [line[13:] for line in server.received if line.startswith("VOLT:DC:RANG ")]
    assert sent == ["1", "10"]
    assert server.received.count("VOLT:DC:RANG:AUTO ON") == 3


def test_a_range_that_did_not_hold_leaves_the_burst_in_doubt(meter):
    driver, server = meter([listed(0.5), listed(0.5, 0.6)], AUTO)
    server.script["VOLT:DC:RANG?"] = [listed(1), listed(10)]
    with pytest.raises(LinkFault, match='"10" instead of "1"') as caught:
        driver.read_many(AUTO, 2)
    assert [r.status for _setup, r in caught.value.salvaged] == [Status.INVALID] * 2


def test_a_whole_list_outlives_the_link(meter):
    driver, server = meter(listed(1, 2))
    server.script["FUNC?"] = CLOSE
    with pytest.raises(LinkFault) as caught:
        driver.read_many(FIXED, 2)
    assert [r.value for _setup, r in caught.value.salvaged] == [1, 2]


@pytest.mark.parametrize(
    "reply",
    [listed(1, 2), listed(1, 2, 3, 4), listed(1, 2, 3)[:-1], listed(1, 2, 3)[1:], b"1" * 10**6],
    ids=["short", "long", "cut", "headless", "endless"],
)
def test_a_list_that_is_not_whole_is_refused(meter, reply):
    driver, _ = meter(reply)
    with pytest.raises(LinkFault) as caught:
        driver.read_many(FIXED, 3)
    assert (caught.value.cause, caught.value.salvaged) == ("garbled", [])


def test_the_timeout_grows_with_the_count(meter):
    driver, _ = meter((0.05, listed(*[1] * 50)))
    driver.link.timeout, write = 0.01, driver.link.write

    def patient_again(command):
        if command == "SAMP:COUN 1":
            driver.link.timeout = 10
        write(command)

    driver.link.write = patient_again
    assert len(driver.read_many(FIXED, 50)) == 50


def test_a_list_that_never_ends_is_late(meter, monkeypatch):
    setup = Setup("dcv", range=10, nplc=0.02, burst=2)
    driver, server = meter(b"+1.00000000E+00,+2.0")
    time_out_on(monkeypatch, "READ?")
    server.script["VOLT:DC:NPLC?"] = listed(0.02)
    with pytest.raises(LinkFault, match="did not answer"):
        driver.read_many(setup, 2)


def test_a_list_that_lost_bytes_gives_no_number(meter):
    @settings(max_examples=25)
    @given(st.integers(0, 46), st.integers(1, 20))
    def check(position, cut):
        whole = listed(1.5, -2.5, 3.5)
        driver, _ = meter(whole[:position] + whole[position + cut :])
        with pytest.raises(LinkFault):
            driver.read_many(FIXED, 3)
        driver.close()

    check()


@pytest.mark.parametrize("model", ["34401a", "34410a", "sdm3055", "fluke8846a"])
def test_bursts_and_single_readings_mix(model):
    volts, hertz = Setup("dcv", burst=300), Setup("freq", burst=5)
    with (
        simulate(model, {"dcv": 4.7, "freq": 50}) as simulator,
        drive(simulator, model, volts, hertz) as driver,
    ):
        readings = [*driver.read_many(volts, 1000), *driver.read([volts])]
        readings += driver.read_many(hertz, 1000)
    assert [r.value for r in readings] == pytest.approx([4.7] * 301 + [50] * 5, rel=1e-3)


@pytest.mark.parametrize("model", ["keithley2000", "dmm6500", "scpi"])
def test_a_model_with_no_buffer_refuses(model):
    with (
        simulate(model) as simulator,
        pytest.raises(InputError, match="in bursts"),
        drive(simulator, model, AUTO),
    ):
        pass
