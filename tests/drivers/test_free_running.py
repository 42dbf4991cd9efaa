"""Rigol and Owon meters, against transcripts typed from manuals and bench reports."""

import json
import time

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from mesurage.drivers import refresh
from mesurage.drivers.bench import owon
from mesurage.drivers.driver import LinkFault
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.reading import Scale, Setup, Status
from scripted import CLOSE, wait_until

DCV = Setup("dcv")
# BenchMesh/benchmesh-app, notes on an XDM1241; the text of RANGE? was never captured.
OWON = {
    "*IDN?": "OWON,XDM1041,23120418,V4.1.0,3",
    "FUNC?": '"VOLT"',
    "RATE?": "S",
    "RANGE?": "50 mV",
    "MEAS1?": "-7.941000E-05",
}
# The identity is from OutOfBandDevelopment/dev-term, and the rest from the programming guide.
RIGOL = {
    "*IDN?": "Rigol Technologies,DM3058E,DM3R232301438,01.01.00.02.03.01",
    "SYST:ERR?": '0,"No error"',
    ":FUNC?": "DCV",
    ":RATE:VOLT:DC?": "S",
    ":TRIG:SOUR?": "AUTO",
    ":CALC:FUNC?": "NONE",
    ":MEAS:VOLT:DC:RANG?": "0",
    ":MEAS:VOLT:DC?": "8.492853e-05",
}


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    asked = []
    monkeypatch.setattr(refresh, "sleep", asked.append)
    return asked


@pytest.fixture
def meter(serve, reach):
    def meter(script, setup=DCV):
        server = serve(script, end=b"\r\n" if "FUNC?" in script else b"\n")
        driver = reach(server.address, timeout=10)
        driver.prepare([setup])
        return server, driver

    return meter


@pytest.mark.parametrize(
    ("script", "model", "value", "scale"),
    [
        (OWON, "xdm1041", -7.941e-5, Scale(0.05, 1e-6)),
        (RIGOL, "dm3058", 8.492853e-5, Scale(0.2, 1e-6)),
        (RIGOL | {":MEAS:VOLT:DC?": "8,492853e-05"}, "dm3058", 8.492853e-5, Scale(0.2, 1e-6)),
    ],
)
def test_a_meter_is_recognised_and_read_with_its_range(meter, script, model, value, scale):
    _, driver = meter(script)
    assert (driver.model.id, driver.read([DCV])[0][:3]) == (model, (value, Status.OK, scale))


def test_every_reply_of_the_corpus(meter, corpus):
    frames = json.loads((corpus / "instruments/frames.json").read_text("utf-8"))["frames"]
    ours = [one for one in frames if one["model"].startswith(("Owon", "Rigol DM"))]
    assert len(ours) >= 8
    for one in ours:
        request, text = one["request"], one["text"].replace("XDM1241", "XDM1041")
        setup = Setup("acv") if "AC" in text else DCV
        script = (OWON | {"RANGE?": "5 V"} if "Owon" in one["model"] else RIGOL) | {request: text}
        _, driver = meter(script, setup)
        reading = driver.read([setup])[0]
        assert (driver.identity, reading.status) == (script["*IDN?"], Status.OK)
        assert request != "MEAS1?" or reading.value == float(text)


def test_ranges_go_as_indexes(meter):
    server, driver = meter(OWON | {"RANGE?": "5 V"}, Setup("dcv", 5))
    driver.close()
    wait_until(lambda: "SYST:LOC" in server.received)
    assert "RANGE 3" in server.received
    server, _ = meter(RIGOL | {":MEAS:VOLT:DC:RANG?": "2"}, Setup("dcv", 20))
    assert {"CMDSET RIGOL", ":MEAS:VOLT:DC 2", ":RATE:VOLT:DC S"} <= {*server.received}


@pytest.mark.parametrize(
    ("script", "query", "reply", "status"),
    [
        (OWON, "MEAS1?", "1E+9", Status.OVERLOAD),
        (OWON, "MEAS1?", "1.000000E+09", Status.OVERLOAD),
        (OWON, "MEAS1?", "1.000000E+00", Status.INVALID),
        (OWON, "FUNC?", '"VOLT AC"', Status.WRONG_FUNCTION),
        (OWON, "FUNC?", ['"VOLT"', '"VOLT"', '"RES"'], Status.WRONG_FUNCTION),
        (OWON, "CALC:FUNC?", "NULL", Status.RELATIVE),
        (RIGOL, ":MEAS:VOLT:DC?", "9.900000e+37", Status.OVERLOAD),
        (RIGOL, ":FUNC?", "2WR", Status.WRONG_FUNCTION),
        (RIGOL, ":CALC:FUNC?", "REL+PF", Status.RELATIVE),
        (RIGOL, ":TRIG:SOUR?", "SINGLE", Status.HELD),
    ],
)
def test_what_is_no_measurement_is_flagged(meter, script, query, reply, status):
    server, driver = meter(script)
    server.script[query] = reply
    assert driver.read([DCV])[0][:2] == (None, status)


@pytest.mark.parametrize(
    ("script", "query", "reply", "cause"),
    [
        (OWON, "MEAS1?", "-7.94100E-05", "garbled"),
        (OWON, "MEAS1?", '"VOLT"', "garbled"),
        (OWON, "RANGE?", "7 V", "garbled"),
        (OWON, "RATE?", "F", "settings"),
        (RIGOL, ":MEAS:VOLT:DC?", "8.492853e-0", "garbled"),
        (RIGOL, ":MEAS:VOLT:DC:RANG?", "5", "garbled"),
        (RIGOL, ":RATE:VOLT:DC?", "FAST", "settings"),
    ],
)
def test_a_damaged_reply_or_a_lost_setting_is_a_fault(meter, script, query, reply, cause):
    server, driver = meter(script)
    server.script[query] = reply
    with pytest.raises(LinkFault) as caught:
        driver.read([DCV])
    assert caught.value.cause == cause


def test_a_reading_whose_range_never_came_is_kept_in_doubt(meter):
    server, driver = meter(OWON)
    server.script["RANGE?"] = CLOSE
    with pytest.raises(LinkFault) as caught:
        driver.read([DCV])
    assert [one[:2] for _, one in caught.value.salvaged] == [(-7.941e-5, Status.INVALID)]


def test_the_old_digits_under_a_new_exponent_are_no_reading(meter):
    """As an XDM1241 gave them, on going from volts to amperes."""
    current = Setup("dci")
    script = {"FUNC?": ['"VOLT"', '"CURR"'], "MEAS1?": ["-9.401413E-05", "-9.401413E-11"]}
    server, driver = meter(OWON | script | {"RANGE?": "500 \xaa\xccA"}, current)
    assert driver.read([current])[0].status is Status.STALE
    server.script["MEAS1?"] = ["-9.401413E-11", "-1.425438E-08"]
    assert driver.read([current])[0][:3] == (-1.425438e-8, Status.OK, Scale(5e-4, 1e-8))


def test_the_display_that_meets_a_change_of_range_is_passed_over(meter):
    server, driver = meter(OWON)
    server.script |= {"RANGE?": "5 V", "MEAS1?": ["-7.941000E-02", "4.700100E+00"]}
    assert driver.read([DCV])[0][:3] == (4.7001, Status.OK, Scale(5, 1e-4))


@pytest.mark.parametrize(("script", "seconds"), [(OWON, 1.04), (RIGOL, 0.4)])
def test_queries_wait_for_the_next_display(meter, waits, monkeypatch, script, seconds):
    now = time.perf_counter()
    monkeypatch.setattr(refresh, "perf_counter", lambda: now)
    _, driver = meter(script)
    driver.read([DCV, DCV, DCV])
    assert len(waits) == 4
    assert min(waits) > seconds


@pytest.mark.parametrize("script", [OWON, RIGOL])
def test_a_burst_is_refused(meter, script):
    with pytest.raises(InputError, match="burst"):
        meter(script, Setup("dcv", burst=10))


@seed(1)
@settings(max_examples=100, deadline=None)
@given(st.floats(1e-12, 1e9), st.integers(0, 11), st.sampled_from(["", "q", ",", " ", "00"]))
def test_an_owon_reading_of_another_form_is_no_number(value, place, instead):
    text = f"{value:.6E}"
    assert owon._READING.fullmatch(text)
    assert not owon._READING.fullmatch(text[:place] + instead + text[place + 1 :])
