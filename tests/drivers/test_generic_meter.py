import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.drivers.driver import LinkFault
from mesurage.vocabulary.reading import Setup, Status

AUTO = Setup("dcv")
LEAST = {"*IDN?": "Acme,DMM-1,42,1.0", "SYST:ERR?": '0,"No error"', "READ?": "1.5"}


@pytest.fixture
def meter(serve, reach):
    def meter(changes=(), setup=AUTO):
        server = serve(LEAST | dict(changes))
        driver = reach(server.address, "scpi")
        driver.prepare([setup])
        return driver, server

    return meter


def test_numbers_may_come_in_any_style(meter):
    styles = {"1.5": 1.5, "-12": -12, "+.25": 0.25, "1.2e-05": 1.2e-5, "+1.2345E+0": 1.2345}
    styles |= {"3.3 VDC": 3.3, "8.492853e-05": 8.492853e-5}
    driver, _ = meter({"READ?": list(styles)})
    assert [driver.read([AUTO])[0][:2] for _ in styles] == [(v, Status.OK) for v in styles.values()]


@pytest.mark.parametrize("reply", ["9.9E37", "-9.90000000E+37", "+1E+9", "OL", "overload"])
def test_an_overload_is_no_number(meter, reply):
    assert meter({"READ?": reply})[0].read([AUTO])[0][:2] == (None, Status.OVERLOAD)


@pytest.mark.parametrize("reply", ["3.3 mV", "3.3 VAC", "3,3", "1.0,2.0", "nan", "1e999", "1_0"])
def test_what_could_be_misread_is_refused(meter, reply):
    with pytest.raises(LinkFault, match="not the reply expected"):
        meter({"READ?": reply})[0].read([AUTO])


def test_a_fixed_width_shows_a_lost_byte(meter):
    @settings(max_examples=20)
    @given(st.integers(0, 12))
    def check(lost):
        whole = "+4.701230E+00"
        driver, _ = meter({"READ?": [whole, "-47.01230E-03", whole[:lost] + whole[lost + 1 :]]})
        assert [r.value for r in driver.read([AUTO, AUTO])] == [4.70123, -0.0470123]
        with pytest.raises(LinkFault):
            driver.read([AUTO])
        driver.close()

    check()


@pytest.mark.parametrize("span", [None, 20])
def test_a_range_query_with_no_reply_is_sent_once(meter, span):
    setup = Setup("dcv", range=span)
    driver, server = meter(setup=setup)
    assert [r.scale.range for r in driver.read([setup] * 3)] == [span] * 3
    assert server.received.count("VOLT:DC:RANG?") == 1
    assert server.received.count("CONF:VOLT:DC 20" if span else "CONF:VOLT:DC") >= 3
    assert "SYST:REM" not in server.received


def test_the_meters_own_range_is_reported_and_must_hold(meter):
    setup = Setup("dcv", range=10)
    driver, server = meter({"VOLT:DC:RANG?": "20"}, setup)
    assert driver.read([setup])[0].scale.range == 20
    server.script["VOLT:DC:RANG?"] = "2"
    with pytest.raises(LinkFault, match='"2" instead of "20"'):
        driver.read([setup])


@pytest.mark.parametrize("name", ['"VOLT"', "VOLT:DC", "'VOLTAGE:DC'"])
def test_a_function_that_changes_is_flagged(meter, name):
    driver, server = meter({"FUNC?": name})
    assert driver.read([AUTO])[0].status is Status.OK
    server.script["FUNC?"] = '"VOLT AC"'
    assert driver.read([AUTO])[0].status is Status.WRONG_FUNCTION
