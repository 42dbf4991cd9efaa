import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.drivers.driver import LinkFault
from mesurage.drivers.scopes.rigol import Preamble, read_preamble
from mesurage.vocabulary.reading import Setup, Status
from transcripts import SCOPE

VPP, ITEM = Setup("vpp"), ":MEAS:ITEM? VPP,CHAN1"
# From pklaus/ds1054z: at 1 V/div and an offset of −3 V, code 127 is 3 V.
PREAMBLE = "0,0,1200,1,2.000000e-05,-1.456000e-02,0,4.000000e-02,-75,127"
CODES = bytes([127, 152, 102] * 400)


def block(data):
    return b"#9%09d%s\n" % (len(data), data)


@pytest.fixture
def scope(serve, reach):
    def scope(changes=(), setup=VPP):
        script = {":WAV:PRE?": PREAMBLE, ":WAV:DATA?": block(CODES)}
        script |= {":CHAN1:SCAL?": "1.000000e+00", ":CHAN1:OFFS?": "-3.000000e+00"}
        server = serve(SCOPE | script | dict(changes))
        driver = reach(server.address, timeout=10)
        driver.prepare([setup])
        return driver, server

    return scope


def test_the_offset_is_counted_in_codes(scope):
    (waveform,) = scope({":MEAS:ITEM? VMIN,CHAN1": "2.000000e+00"})[0].capture([1])
    assert waveform.volts[:3] == pytest.approx([3, 4, 2])
    assert (waveform.start, waveform.interval, waveform.clipped) == (-0.01456, 2e-5, False)
    assert waveform.scale[:2] == (8, 0.04)


def test_newline_bytes_are_samples(scope):
    readings, (waveform,) = scope({":WAV:DATA?": block(b"\n\r#\n" * 300)})[0].record([VPP])
    assert waveform.volts[-4:] == pytest.approx([-1.68, -1.56, -0.68, -1.68])
    assert (waveform.clipped, readings[0].status) == (True, Status.CLIPPED)


def test_a_dho800_sends_words_and_has_its_own_names(scope):
    # The scaling is of a capture in aimoda/rigol-dho824-mcp; the identity, of a bench log.
    script = {
        "*IDN?": "RIGOL TECHNOLOGIES,DHO804,DHO8A282M00872,00.01.05",
        ":CHAN1:PROB?": "10",
        ":WAV:PRE?": "1,0,1000,1,4.000000E-7,-2.000000E-3,0.000000E-12,6.6667E-06,-22718,32768",
        ":WAV:DATA?": block(b"\xb8\xd8\n\n" * 500),
        ":MEAS:ITEM? RRD,CHAN1,CHAN2": "8.888889E-3",
        ":MEAS:ITEM? PER,CHAN1": "2.000000E-2",
    }
    driver, server = scope(script)
    assert driver.capture([1])[0].volts[0] == pytest.approx(0.302868181)
    server.script[":TRIG:STAT?"] = ["AUTO", "STOP"]
    assert driver.read([Setup("delay")])[0].value == 8.888889e-3


@pytest.mark.parametrize(
    "changes",
    [
        {":WAV:DATA?": block(b"")},
        {":WAV:DATA?": block(CODES[:600])},
        {":WAV:DATA?": b"#9999999999"},
        {":WAV:DATA?": [block(CODES), block(b"?" + CODES[1:])]},
        {":WAV:PRE?": [PREAMBLE.replace("-75", "-7"), PREAMBLE]},
        {":WAV:PRE?": PREAMBLE.replace("2.000000e-05", "0.000000")},
        {ITEM: ["5.94876e+00", "5.194876e+00"]},
        {":CHAN1:INV?": ["0", "0", "1"]},
        {":ACQ:TYPE?": "AVER"},
    ],
)
def test_a_doubtful_record_is_refused(scope, changes):
    driver, _ = scope(changes)
    with pytest.raises(LinkFault):
        driver.capture([1])


@pytest.mark.parametrize(
    ("setup", "query"),
    [
        (Setup("vpp", range=8), ":CHAN1:SCAL?"),
        (Setup("vpp", offset=3), ":CHAN1:OFFS?"),
        (Setup("vpp", timebase=1e-3), ":TIM:MAIN:SCAL?"),
    ],
)
def test_a_setting_that_was_asked_for_must_hold(scope, setup, query):
    driver, server = scope(setup=setup)
    server.script[query] = "2.000000e+00"
    with pytest.raises(LinkFault) as caught:
        driver.read([setup])
    assert caught.value.cause == "settings"


def test_a_slow_trigger_read_ten_times_as_fast_is_counted_once(scope):
    """Each trigger comes at the tenth look, and until then the old record answers."""
    driver, server = scope()
    looks, finished = [], driver._finished

    def look():
        looks.append(None)
        turn, place = divmod(len(looks) - 1, 12)
        server.script[":TRIG:STAT?"] = "WAIT" if place < 10 else "STOP"
        if place == 10:
            server.script[ITEM] = f"{turn + 1:e}"
        return finished()

    driver._finished = look
    assert [driver.read([VPP])[0].value for _ in range(3)] == [1, 2, 3]


def test_every_published_preamble_decodes(corpus):
    replies = json.loads((corpus / "instruments/replies.json").read_text("utf-8"))["replies"]
    cases = [e for e in replies if e["instrument"] in ("Rigol DS1000Z", "Rigol DHO800")]
    cases = [case for case in cases if "check" in case]
    assert len(cases) >= 4
    for case in cases:
        fields = dict.fromkeys(Preamble._fields, 0) | case.get("fields", {})
        head = read_preamble(case["reply"]) if case["reply"] else Preamble(**fields)
        assert head.volts(np.array(case["check"]["code"])) == pytest.approx(case["check"]["volts"])


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.integers(0, len(PREAMBLE) - 1), st.characters(exclude_characters="0123456789+-.eE,"))
def test_a_preamble_with_a_foreign_character_is_none(place, character):
    assert read_preamble(PREAMBLE[:place] + character + PREAMBLE[place + 1 :]) is None
