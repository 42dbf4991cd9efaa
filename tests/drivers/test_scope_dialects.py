"""Keysight, Tektronix and Siglent scopes, against transcripts of published replies."""

import json
from contextlib import suppress
from random import Random

import numpy as np
import pytest
from mesurage.config.catalogue import identify
from mesurage.drivers.driver import LinkFault
from mesurage.vocabulary.reading import Scale, Setup, Status
from scripted import wait_until

VPP, FREQ = Setup("vpp"), Setup("freq")
# From the tests of the tektronix_tds2024c package, where code 81 is 0.248 V.
PREAMBLE = (
    '1;8;BIN;RI;MSB;2500;"Ch1, DC coupling, 2.0E-1 V/div, 5.0E-7 s/div, 2500 points, Sample mode";'
    'Y;2.0E-9;0;-2.5E-6;"s";8.0E-3;0.0E0;5.0E1;"Volts"'
)
# From the tekscope project's serial log of a TDS2024, where code 78 is 4.88 V.
HEADED_PREAMBLE = (
    ':WFMPRE:BYT_NR 1;BIT_NR 8;ENCDG BIN;BN_FMT RI;BYT_OR LSB;NR_PT 2500;WFID "Ch1, DC coupling, '
    '5.0E-1 V/div, 5.0E-2 s/div, 2500 points, Sample mode";PT_FMT Y;XINCR 2.0E-4;PT_OFF 0;XZERO '
    '-1.5E-1;XUNIT "s";YMULT 2.0E-2;YZERO 0.0E0;YOFF -1.66E2;YUNIT "Volts"'
)
VALUE = "MEASU:IMM:VAL?"
# Each shows 0.5 V/div around +0.5 V, and measures 0.14 V.
SCRIPTS = {
    "keysight": {
        "*IDN?": "KEYSIGHT TECHNOLOGIES,DSO-X 1102G,CN57096441,01.20.2019061038",
        ":SYST:ERR?": '+0,"No error"',
        ":ACQ:TYPE?": "NORM",
        ":CHAN1:INV?": "0",
        ":CHAN1:SCAL?": "+500E-03",
        ":CHAN1:OFFS?": "+500E-03",
        ":CHAN1:PROB?": "+10E+00",
        ":CHAN1:COUP?": "DC",
        ":TIM:SCAL?": "+1.000000000000E-03",
        "*OPC?": "1",
        ":AER?": "+1",
        ":TER?": "+1",
        ":OPER:COND?": "+32",
        **{f":MEAS:{item}? CHAN1": "+140E-03" for item in ("VPP", "VMIN", "VMAX")},
    },
    "tektronix": {
        "*IDN?": "TEKTRONIX,TDS 2024,0,CF:91.1CT FV:v4.12 TDS2CM:CMV:v1.04",
        "*ESR?": "0",
        "CH1:INV?": "OFF",
        "CH1:SCA?": ":CH1:SCALE 5.0E-1",
        "CH1:POS?": "-1.0E0",
        "CH1:PRO?": "1.0E1",
        "CH1:COUP?": "DC",
        "HOR:MAI:SCA?": ":HORIZONTAL:MAIN:SCALE 5.0E-2",
        "BUSY?": "0",
        "TRIG:STATE?": ":TRIGGER:STATE SAVE",
        VALUE: ":MEASUREMENT:IMMED:VALUE 1.400003433E-1",
    },
    "siglent": {
        "*IDN?": "Siglent Technologies,SDS1104X-E,SDSMMGKC6R0011,8.2.6.1.37R8",
        "ACQW?": "ACQW SAMPLING",
        "C1:INVS?": "C1:INVS OFF",
        "C1:VDIV?": "C1:VDIV 5.00E-01V",
        "C1:OFST?": "C1:OFST -5.00E-01V",
        "C1:ATTN?": "C1:ATTN 10",
        "C1:CPL?": "C1:CPL D1M",
        "TDIV?": "TDIV 5.00E-09S",
        "TRDL?": "TRDL 1.00E-08S",
        "SARA?": "SARA 1.00E+09Sa/s",
        "INR?": "INR 8193",
        "SAST?": "SAST Stop",
        "C1:PAVA? PKPK": "C1:PAVA PKPK,1.40E-01V",
        **{f"C1:PAVA? {item}": f"{item},1.40E-01" for item in ("MIN", "MAX")},
    },
}
MEASURES = {"keysight": ":MEAS:VPP? CHAN1", "tektronix": VALUE, "siglent": "C1:PAVA? PKPK"}


@pytest.fixture
def scope(serve, reach):
    def scope(maker, changes=(), setup=VPP):
        server = serve(SCRIPTS[maker] | dict(changes))
        driver = reach(server.address, timeout=10)
        driver.prepare([setup])
        return driver, server

    return scope


@pytest.mark.parametrize(
    ("maker", "offset", "last"),
    [
        ("keysight", ":CHAN1:OFFS 0.5", ":RUN"),
        ("tektronix", "CH1:POS -1", "ACQ:STOPA RUNST"),
        ("siglent", "C1:OFST -5.000E-01", "TRMD AUTO"),
    ],
)
def test_the_offset_is_the_centre_of_the_screen_for_every_maker(scope, maker, offset, last):
    setup = Setup("vpp", range=4, offset=0.5, probe=10)
    driver, server = scope(maker, setup=setup)
    scale = Scale(4, 0.02, offset=0.5, probe=10)
    assert driver.read([setup])[0][:3] == (pytest.approx(0.14, abs=1e-6), Status.OK, scale)
    assert offset in server.received
    driver.close()
    wait_until(lambda: last in server.received)


@pytest.mark.parametrize(
    ("maker", "changes"),
    [
        ("keysight", {":MEAS:FREQ? CHAN1": "+9.9E+37"}),
        ("keysight", {":MEAS:FREQ? CHAN1": "9.9E37"}),
        ("tektronix", {VALUE: "9.9E37"}),
        ("tektronix", {VALUE: ":MEASUREMENT:IMMED:VALUE 0.0E0"}),
        ("tektronix", {"*ESR?": ["0", "16"]}),
        ("siglent", {"C1:PAVA? FREQ": "C1:PAVA FREQ,****"}),
        ("siglent", {"C1:PAVA? FREQ": "C1:PAVA FREQ,****Hz"}),
    ],
)
def test_no_result_is_no_number(scope, maker, changes):
    assert scope(maker, changes)[0].read([FREQ])[0][:2] == (None, Status.INVALID)


@pytest.mark.parametrize(
    ("maker", "changes"),
    [
        ("keysight", {":AER?": "+0"}),
        ("keysight", {":OPER:COND?": "+40"}),
        ("keysight", {":TER?": ["+1", "+0"]}),  # stopped by hand before any trigger
        ("tektronix", {"BUSY?": "1"}),
        ("tektronix", {"TRIG:STATE?": "AUTO"}),
        ("siglent", {"INR?": ["INR 1", "INR 8192"]}),
        ("siglent", {"SAST?": ["SAST Stop", "SAST Trig'd"]}),
    ],
)
def test_with_no_new_record_nothing_is_measured(scope, maker, changes):
    driver, server = scope(maker, changes)
    driver._timeout = 0.05
    with pytest.raises(LinkFault, match="no new acquisition"):
        driver.read([VPP])
    assert MEASURES[maker] not in server.received
    assert server.received.count("TRMD SINGLE") <= 1


@pytest.mark.parametrize(
    ("maker", "changes", "words"),
    [
        ("keysight", {":CHAN1:INV?": "1"}, "Invert"),
        ("keysight", {":ACQ:TYPE?": "AVER"}, "Average"),
        ("tektronix", {"CH1:INV?": "ON"}, "Invert"),
        ("tektronix", {"*ESR?": "16", "ALLE?": '222,"Data out of range"'}, "out of range"),
        ("tektronix", {"*ESR?": ["0", "128"]}, "Power-on"),
        ("siglent", {"C1:INVS?": "ON"}, "Invert"),
        ("siglent", {"ACQW?": "ACQW AVERAGE,16"}, "Average"),
        ("siglent", {"C1:PAVA? PKPK": "C1:PAVA PKPK,140mV"}, "not the reply"),
        ("siglent", {"C1:PAVA? PKPK": "C2:PAVA PKPK,1.40E-01V"}, "not the reply"),
        ("siglent", {"C1:PAVA? PKPK": "C1:PAVA MEAN,1.40E-01V"}, "not the reply"),
    ],
)
def test_what_would_give_a_wrong_number_is_refused(scope, maker, changes, words):
    with pytest.raises(LinkFault, match=words):
        scope(maker, changes)[0].read([VPP])


@pytest.mark.parametrize("maker", SCRIPTS)
def test_a_damaged_reply_never_gives_another_number(scope, maker):
    chance, sound = Random(1), SCRIPTS[maker][MEASURES[maker]]
    values = set()
    for place in range(max(0, len(sound) - 15), len(sound)):
        damaged = sound[:place] + chance.choice(["", "7", "\xa1", "-"]) + sound[place + 1 :]
        driver, _ = scope(maker, {MEASURES[maker]: [damaged, sound]})
        with suppress(LinkFault):
            values.add(driver.read([VPP])[0].value)
    assert values <= {0.14, 0.1400003433}


@pytest.mark.parametrize(("delay", "phase"), [("+125E-06", "+45E+00"), ("-875E-06", "-315E+00")])
def test_keysight_edges_of_different_cycles_give_the_same_lag(scope, delay, phase):
    second = {q.replace("CHAN1", "CHAN2"): reply for q, reply in SCRIPTS["keysight"].items()}
    timed = {":MEAS:DEL? CHAN1,CHAN2": delay, ":MEAS:PHAS? CHAN1,CHAN2": phase}
    driver, _ = scope("keysight", second | timed | {":MEAS:PER? CHAN1": "+1.0E-03"})
    readings = driver.read([Setup("delay"), Setup("phase")])
    assert [reading.value for reading in readings] == pytest.approx([125e-6, 45])


def keysight_record(codes, kind=0):
    preamble = f"+0,+{kind},+4,+1,+1.6E-08,-5.0E-04,+0,+2.0E-02,+5.0E-01,+128"
    return {":WAV:PRE?": preamble, ":WAV:DATA?": b"#8%08d%b\n" % (len(codes), bytes(codes))}


def test_a_keysight_record_has_its_offset_in_volts_and_no_holes(scope):
    (wave,) = scope("keysight", keysight_record([0, 128, 10, 153]))[0].capture([1])
    assert wave.volts == pytest.approx([0.5, -1.86, 1.0])
    assert (wave.start, wave.interval) == pytest.approx((-5e-4 + 1.6e-8, 1.6e-8), abs=1e-15)
    assert (wave.scale, wave.clipped) == (Scale(4, 0.02, offset=0.5, probe=10), True)


@pytest.mark.parametrize(
    "record", [([128, 0, 128, 128], 0), ([0] * 4, 0), ([128] * 3, 0), ([128] * 4, 1)]
)
def test_a_keysight_record_that_is_not_evenly_sampled_is_refused(scope, record):
    with pytest.raises(LinkFault):
        scope("keysight", keysight_record(*record))[0].capture([1])


def tektronix_wave(scope, preamble, code):
    curve = b":CURVE #42500" + bytes([code, 10, 13, 0xF6]) * 625 + b"\n"
    return scope("tektronix", {"WFMP?": preamble, "CURV?": curve})[0].capture([1])[0]


@pytest.mark.parametrize(
    ("preamble", "code", "volts", "times"),
    [
        (PREAMBLE, 81, [0.248, -0.32, -0.296, -0.48], (-2.5e-6, 2e-9)),
        (HEADED_PREAMBLE, 78, [4.88, 3.52, 3.58, 3.12], (-0.15, 2e-4)),
    ],
    ids=["bare", "headed"],
)
def test_a_tektronix_record_has_its_offset_in_codes(scope, preamble, code, volts, times):
    wave = tektronix_wave(scope, preamble, code)
    assert wave.volts == pytest.approx(np.tile(volts, 625))
    assert (wave.start, wave.interval) == times


def siglent_record(points, prefix=b"C1:WF DAT2,"):
    return {
        "C1:VDIV?": "2.00E+00",
        "C1:OFST?": "-4.72E+00",
        "SANU? C1": f"SANU {points}pts",
        "C1:WF? DAT2": prefix + b"#9000014000" + b"\xc5\n" * 7000 + b"\n\n",
    }


@pytest.mark.parametrize("prefix", [b"C1:WF DAT2,", b"DAT2,", b"C1:WF ALL,"])
def test_a_siglent_record_is_in_twos_complement(scope, prefix):
    # In the tests of jescarri/benchctl, byte C5 is 0 V on these settings.
    driver, server = scope("siglent", siglent_record("7.00E+05", prefix))
    (wave,) = driver.capture([1])
    assert wave.volts == pytest.approx(np.tile([0, 5.52], 7000))
    assert (wave.start, wave.interval, wave.clipped) == pytest.approx((-45e-9, 50e-9, False))
    assert "WFSU SP,50,NP,0,FP,0" in server.received


def test_a_siglent_record_of_another_length_is_refused(scope):
    with pytest.raises(LinkFault):
        scope("siglent", siglent_record("7.00E+03"))[0].capture([1])


def test_a_siglent_time_is_no_finer_than_its_samples(scope):
    driver, _ = scope("siglent", {"C1:PAVA? FREQ": "C1:PAVA FREQ,5.024000E+02Hz"})
    reading = driver.read([FREQ])[0]
    assert (reading.value, reading.scale.resolution) == (502.4, 1e-9)


def test_scopes_of_other_dialects_are_not_taken_for_these():
    for name in ("TEKTRONIX,TBS1102C", "TEKTRONIX,TBS2104", "Siglent Technologies,SDS1104X HD"):
        found = identify(f"{name},1,1")
        assert found is None or found.kind != "oscilloscope"


def test_every_published_identity_and_preamble(corpus, scope):
    replies = json.loads((corpus / "instruments/replies.json").read_text("utf-8"))["replies"]
    names = ("Keysight InfiniiVision", "Tektronix TDS/TBS", "Siglent SDS1000X-E")
    ours = [entry for entry in replies if entry["instrument"] in names]
    assert [identify(entry["reply"]).id for entry in ours if entry["query"] == "*IDN?"] == [
        *("dsox1000", "dsox1000", "dsox2000", "tds2000", "tds2000", "tbs1000", "sds1000x-e")
    ]
    *narrow, wide = (entry for entry in ours if entry["query"] == "WFMPre?")
    for entry in narrow:
        wave = tektronix_wave(scope, entry["reply"], entry["check"]["code"])
        assert wave.volts[0] == pytest.approx(entry["check"]["volts"])
    with pytest.raises(LinkFault):  # two-byte data is never asked for
        tektronix_wave(scope, wide["reply"], 0)
