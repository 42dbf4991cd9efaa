import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage.drivers.driver import LinkFault
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.reading import Scale, Setup, Status
from scripted import split_at, wait_until
from transcripts import IDN_34401A, METER

AUTO, FIXED = Setup("dcv"), Setup("dcv", range=10)
# From the terminal log of PY1CX/HP-34401A-Python.
CAPTURED = {
    "+7.27080000E-05": 72.708e-6,
    "-1.20000000E-04": -120e-6,
    "+0.00000000E-05": 0,
    "+2.49878100E-03": 2.498781e-3,
}


@pytest.fixture
def meter(serve, reach):
    def meter(changes=(), setup=AUTO, **options):
        server = serve(METER | dict(changes), **options)
        driver = reach(server.address)
        driver.prepare([setup])
        return driver, server

    return meter


# The first is from a bench report; the others are quoted in public drivers and notebooks.
@pytest.mark.parametrize(
    ("identity", "model"),
    [
        ("HEWLETT-PACKARD,34401A,0,11-5-3", "34401a"),
        ("Agilent Technologies,34461A,MY53207926,A.01.10-02.25-01.10-00.35-01-01", "34461a"),
        ("Keysight Technologies,34461A,MY53220594,A.02.14-02.40-02.14-00.49-01-01", "34461a"),
        ("Keysight Technologies,34465A,MY54505281,A.03.00-02.40-03.00-00.52-02-01", "34465a"),
    ],
)
def test_the_model_is_found_by_its_identity(meter, identity, model):
    driver, server = meter({"*IDN?": identity})
    assert (driver.model.id, driver.identity) == (model, identity)
    assert ("SYST:REM" in server.received) == (model == "34401a")


@pytest.mark.parametrize("link", ["address", "serial_address"])
@pytest.mark.parametrize("end", [b"\n", b"\r\n"])
def test_captured_readings_split_at_every_byte(serve, reach, link, end):
    cases = [
        (split_at(text.encode() + end, position), value)
        for text, value in CAPTURED.items()
        for position in range(1, len(text + end.decode()))
    ]
    identity = tuple(step for byte in IDN_34401A.encode() + end for step in (bytes([byte]), 0.001))
    server = serve(METER | {"*IDN?": identity, "READ?": [step for step, _ in cases]}, end=end)
    driver = reach(getattr(server, link))
    assert [driver.read([AUTO])[0][:3] for _ in cases] == [
        (value, Status.OK, Scale(10, 1e-5, 10)) for _, value in cases
    ]


def test_under_autorange_each_reading_has_its_own_range(meter):
    driver, server = meter({"READ?": ["+1.10000000E+00", "+1.30000000E+00"]})
    server.script["VOLT:DC:RANG?"] = ["+1.00000000E+00", "+1.00000000E+01"]
    readings = driver.read_many(AUTO, 2) + driver.read_many(AUTO, 2)
    assert [(r.value, r.scale.range, r.scale.resolution) for r in readings[:2]] == [
        (1.1, 1, 1e-6),
        (1.3, 10, 1e-5),
    ]


def test_a_burst_keeps_every_reading_in_order(meter):
    driver, server = meter({"READ?": [f"{n / 100:+.8E}" for n in range(300)]}, FIXED)
    values = []
    while len(values) < 200:
        values += [reading.value for reading in driver.read_many(FIXED, 200 - len(values))]
    assert values == [n / 100 for n in range(200)]
    assert server.received.count("READ?") == 200


@pytest.mark.parametrize(
    ("reply", "status"),
    [
        ("+9.90000000E+37", Status.OVERLOAD),
        ("-9.90000000E+37", Status.OVERLOAD),
        ("+9.9E+37", Status.OVERLOAD),
        ("+9.91000000E+37", Status.INVALID),
        ("+7.27080000E+05", Status.INVALID),  # more than the 10 V range can show
    ],
)
def test_what_is_not_a_reading_has_no_value(meter, reply, status):
    driver, _ = meter({"READ?": reply})
    assert driver.read([AUTO])[0][:2] == (None, status)


def test_the_overrange_is_a_reading(meter):
    driver, _ = meter({"READ?": "-1.19999900E+01"})
    assert driver.read([AUTO])[0][:2] == (-11.99999, Status.OK)


def test_a_counter_with_no_signal_gives_no_reading(meter):
    setup = Setup("freq")
    driver, _ = meter({"FUNC?": '"FREQ"', "READ?": ["+0.00000000E+00", "+5.00000000E+01"]}, setup)
    assert [r[:2] for r in driver.read([setup, setup])] == [(None, Status.INVALID), (50, Status.OK)]


@pytest.mark.parametrize(
    ("query", "reply", "status"),
    [("FUNC?", '"RES"', Status.WRONG_FUNCTION), ("CALC:STAT?", "1", Status.RELATIVE)],
)
def test_a_panel_change_flags_the_very_next_burst_and_is_undone(meter, query, reply, status):
    driver, server = meter(setup=FIXED)
    driver.read_many(FIXED, 3)
    server.script[query] = [reply, METER[query]]
    assert {r[:2] for r in driver.read_many(FIXED, 3)} == {(None, status)}
    assert driver.read([FIXED])[0].status is Status.OK
    assert server.received.count("CONF:VOLT:DC") == 2


@pytest.mark.parametrize("query", ["VOLT:DC:RANG?", "VOLT:DC:NPLC?"])
def test_a_changed_setting_is_a_fault(meter, query):
    driver, server = meter(setup=FIXED)
    server.script[query] = "+1.00000000E+00"
    with pytest.raises(LinkFault, match='"1" instead of "10"'):
        driver.read([FIXED])


def test_settings_need_not_share_a_number_style(meter):
    driver, _ = meter({"VOLT:DC:NPLC?": "+1.000000E+01"})
    assert driver.read([AUTO])[0].scale.nplc == 10


def test_a_range_that_lost_a_byte_is_refused(meter):
    driver, server = meter()
    server.script["VOLT:DC:RANG?"] = "+1.00000000E+0"
    with pytest.raises(LinkFault, match="not the reply expected"):
        driver.read([AUTO])


def test_a_refused_setting_is_quoted(meter):
    with pytest.raises(LinkFault, match="Undefined header"):
        meter({"SYST:ERR?": '-113,"Undefined header"'})


@pytest.mark.parametrize("setup", [Setup("vpp"), Setup("dcv", range=20), Setup("dcv", nplc=3)])
def test_what_the_meter_lacks_is_refused(meter, setup):
    with pytest.raises(InputError, match="Choose from"):
        meter(setup=setup)


@pytest.mark.parametrize(
    "reply",
    [
        *("-1.23456000E-03"[:n] + "-1.23456000E-03"[n + 1 :] for n in (0, 1, 2, 3, 11, 12, 14)),
        *("456E-03", "+1.23", "nan", "1_0", "\xb5\xff", "+1.00000000E+00,+2.00000000E+00"),
        "9" * 5000,
    ],
    ids=lambda reply: ascii(reply[:20]),
)
def test_a_damaged_reply_is_never_a_number_even_the_first(meter, reply):
    driver, _ = meter({"READ?": reply})
    with pytest.raises(LinkFault) as caught:
        driver.read([AUTO])
    assert caught.value.cause == "garbled"
    assert str(caught.value).isprintable()


def test_any_reply_gives_its_own_number_or_a_fault(serve, reach):
    server = serve(METER)

    @given(st.integers(0, 15), st.integers(0, 2), st.binary(max_size=2))
    def check(position, cut, noise):
        sent = b"-1.23456000E-03"
        sent = sent[:position] + noise.replace(b"\n", b"") + sent[position + cut :]
        server.script["READ?"] = sent + b"\n"
        driver = reach(server.address)
        try:
            value = driver.read([AUTO])[0].value
        except LinkFault as fault:
            assert fault.cause == "garbled"
        else:
            assert value is None or re.fullmatch(rb"[+-]\d\.\d{8}E[+-]\d\d", sent.strip())
            assert value in (None, float(sent))
        driver.close()

    check()


@pytest.mark.parametrize("reply", ["+1.00000000E+00", "garbage"])
def test_closing_returns_to_local_once_even_after_a_fault(meter, reply):
    driver, server = meter({"READ?": reply})
    try:
        driver.read([AUTO])
    except LinkFault:
        assert reply == "garbage"
    driver.close()
    driver.close()
    wait_until(lambda: server.departures)
    assert server.received[-1] == "SYST:LOC"
    assert server.received.count("SYST:LOC") == 1
