import json
import logging

import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage.config.catalogue import load_model
from mesurage.drivers.driver import LinkFault
from mesurage.drivers.handheld import recognise
from mesurage.drivers.handheld.families import FORMATS
from mesurage.drivers.handheld.framing import next_display
from mesurage.drivers.handheld.ut61e_plus_frames import name_in
from mesurage.simulators.meter import Shown
from mesurage.vocabulary.reading import Scale, Setup, Status
from queued_link import Replay
from simulated import drive, simulate

hx = bytes.fromhex
CAPTURED = [
    # sigrokproject/sigrok-dumps, uart/: a VA18B and a VC-820.
    ("fs9721", hx("1B273D4F5D677D8095A0B0C0D4E0"), "acv", 0.001, 0.001, "ok"),
    ("fs9721", hx("172F3D475D61758995A0B8C0D4E8"), "dcv", -0.0077, 1e-4, "ok"),
    # tuxmaster/QtDMM, docs/protocols/: UT60AE.log, UT61BCD.log and metex-22t.log.
    ("fs9721", hx("132030475D6E788090A0B2C4D0E8"), "ohm", None, 1e4, "overload"),
    ("fs9721", hx("132035475D6975859BA4B0C9D0E8"), "cap", 10.72e-9, 1e-11, "held"),
    ("fs9721", hx("15273D475D677D8F9DA8B0C2D8E8"), "dci", 0, 1e-7, "relative"),
    ("fs9721", hx("15273D475D657B819FA0B0C0D0E1"), "temp", 23, 1, "ok"),
    ("fs9922", hx("2B33343832203431004080220D0A"), "dcv", 0.3482, 1e-4, "ok"),
    ("fs9922", hx("2D30333436203410104080000D0A"), "dcv", -0.0346, 1e-4, "held"),
    ("fs9922", hx("2B3F303A3F203221001020290D0A"), "ohm", None, 1e4, "overload"),
    ("fs9922", hx("2B30393534203220020004290D0A"), "cap", 9.54e-9, 1e-11, "ok"),
    ("fs9922", hx("2B30303737203000000001290D0A"), "fahrenheit", 77, 1, "ok"),
    ("metex", b"DC -133.7  mV\r", "dcv", -0.1337, 1e-4, "ok"),
    ("metex", b"OH  0.951KOhm\r", "ohm", 951, 1, "ok"),
    ("metex", b"DC - OL.   mV\r", "dcv", None, None, "overload"),
    ("metex", b"DI  0226   mV\r", "diode", 0.226, 0.001, "ok"),
    # antoinecellerier/dmm-tools, tests/golden/ut61eplus/.
    ("ut61e-plus", hx("ABCD1002322D2020312E363000003034310383"), "dcv", -1.6, 0.01, "ok"),
    ("ut61e-plus", hx("ABCD100633202031322E373301063230300395"), "ohm", 12730, 10, "held"),
    ("ut61e-plus", hx("ABCD100631202E4F4C202020040430343003A4"), "ohm", None, None, "overload"),
    ("ut61e-plus", hx("ABCD10193020312E36313133000030303103AC"), "ac+dc", 1.6113, 1e-4, "ok"),
]
VC820, UT61_MILLIVOLTS = CAPTURED[1][1], CAPTURED[6][1]
NAMES = {"resistance": "ohm", "capacitance": "cap", "frequency": "freq", "duty_cycle": "duty"}
NAMES |= {"voltage": "v", "current": "i", "temperature": "temp"}


def shown(protocol, *coming, **options):
    return next_display(Replay(coming), FORMATS[protocol], **options)


@pytest.mark.parametrize("case", CAPTURED)
def test_captured_frames_split_at_every_byte(case):
    protocol, frame, *wanted = case
    assert recognise(frame[5:] + frame + frame[:5]) == [protocol]
    for place in range(1, len(frame)):
        assert list(shown(protocol, frame[:place], frame[place:], frame)[:4]) == wanted


def test_every_frame_of_the_corpus(corpus):
    protocols = {"fs9721": "fs9721", "fs9922": "fs9922", "metex14": "metex"}
    protocols["ut61eplus"] = "ut61e-plus"
    entries = json.loads((corpus / "instruments/frames.json").read_text("utf-8"))["frames"]
    entries = [entry for entry in entries if entry["protocol"] in protocols and "decoded" in entry]
    assert len(entries) > 75
    for entry in entries:
        frame = hx(entry["hex"]) if "hex" in entry else entry["text"].encode()
        display, wanted = shown(protocols[entry["protocol"]], frame, frame), entry["decoded"]
        flags, function = set(wanted["flags"]), NAMES.get(wanted["function"], wanted["function"])
        if function in ("v", "i"):
            function = ("dc" if "DC" in flags else "ac") + function
        if frame.startswith(hx("ABCD1019")):
            function = "ac+dc"
        assert display.function == ("fahrenheit" if wanted["unit"] == "degF" else function)
        assert display.value == (wanted["value"] and float(wanted["value"]))
        assert display.resolution == (wanted["resolution"] and float(wanted["resolution"]))
        flagged = flags & {"OL", "HOLD", "REL", "MAX", "MIN"} or wanted["value"] is None
        assert (display.status is Status.OK) == (not flagged)
        assert display.low_battery == ("LOW_BATTERY" in flags)


def test_the_name_follows_the_acknowledgement():
    reply = hx("ABCD04FF00027B ABCD085554313631420303")  # from a UT161B
    assert name_in(reply) == "UT161B"
    assert [name_in(reply[:end]) for end in range(len(reply))] == [None] * len(reply)


@pytest.mark.parametrize(
    ("model", "function", "display", "frame"),
    [
        ("vc820", "dcv", Shown(-0.0077, 0.4, 1e-4), VC820),
        ("ut61b", "dcv", Shown(0.3482, 0.4, 1e-4), UT61_MILLIVOLTS),
        ("metex", "ohm", Shown(951, 4000, 1), b"OH  0.951KOhm\r"),
        ("metex", "dcv", Shown(17, 4000, 1), b"DC  0017    V\r"),
    ],
)
def test_the_simulators_send_captured_bytes(model, function, display, frame):
    with simulate(model) as simulator:
        assert simulator._unit.instrument.encode(function, display) == frame


@given(st.sampled_from(CAPTURED), st.integers(0, 13), st.binary(max_size=3))
def test_a_damaged_frame_is_refused_or_consistent(case, place, noise):
    form, frame = FORMATS[case[0]], case[1]
    data = frame[:place] + noise + frame[place + 1 :]
    display = form.pattern.fullmatch(data) and form.parse(data)
    if len(noise) != 1 or (case[0] == "ut61e-plus" and data != frame):
        assert not display
    elif display:
        assert (display.value is None) == (display.status in (Status.OVERLOAD, Status.INVALID))


@given(st.sampled_from(sorted(FORMATS)).flatmap(lambda p: st.from_regex(FORMATS[p].pattern)))
def test_no_frame_of_the_right_shape_breaks_a_parser(data):
    assert set(recognise(data)) <= set(FORMATS)


@pytest.mark.parametrize("text", ["1e3", "1.2.3", "1 2", "nan", "1_0", "", "--1", "0L"])
def test_a_metex_gives_no_number_from_other_text(text):
    assert FORMATS["metex"].parse(f"DC{text:>7}   V\r".encode()) is None


def test_one_flipped_bit_does_not_turn_millivolts_into_volts():
    good = UT61_MILLIVOLTS
    volts = good[:9] + b"\0" + good[10:]
    symbols = shown("fs9922", good, good).symbols
    assert shown("fs9922", volts, good, symbols=symbols).value == 0.3482
    assert shown("fs9922", volts, volts, symbols=symbols).value == 348.2


def test_a_bar_graph_may_look_like_a_line_end():
    for bar in b"\r\n":
        frame = UT61_MILLIVOLTS[:11] + bytes([bar]) + b"\r\n"
        assert shown("fs9922", frame, frame).value == 0.3482


def test_a_metex_is_read_from_its_first_frame():
    assert shown("metex", b"DC  1.000   V\rDC  2.000   V\r").value == 1


@pytest.mark.parametrize(
    ("model", "frame", "wanted"),
    [
        ("vc820", VC820[:12] + b"\xd5\xe8", (-0.0077, "invalid", Scale(None, 1e-4))),
        ("ut61e", b"103303;200:0\r\n", (3.303, "invalid", Scale(22, 1e-3))),
    ],
)
def test_a_low_battery_is_told_once_and_spoils_readings(
    serve, reach, caplog, monkeypatch, model, frame, wanted
):
    monkeypatch.setattr(logging.getLogger("mesurage"), "handlers", [caplog.handler])
    monkeypatch.setattr(logging.getLogger("mesurage"), "propagate", False)
    driver = reach(serve(stream=frame).serial_address, model)
    assert [reading[:3] for reading in driver.read([Setup("dcv")] * 2)] == [wanted] * 2
    assert caplog.text.count("Replace the battery") == 1


@pytest.mark.parametrize("model", ["ut61e", "ut61b", "metex", "ut61e+"])
def test_the_family_that_is_heard_is_named(serve, reach, model):
    with pytest.raises(LinkFault, match="another family of meters, FS9721"):
        reach(serve(stream=VC820).serial_address, model)


@pytest.mark.parametrize("model", ["ut60e", "ut61c", "metex22t", "ut61e+"])
def test_every_function_on_several_ranges(model):
    values = {"dcv": (-0.1, 150), "acv": (1.5, 230), "dci": (-1e-4, 0.015, 5), "aci": (1e-3,)}
    values |= {"ohm": (100, 1.5e3, 1.5e7), "cap": (1e-8, 1e-4), "freq": (50, 1e5), "temp": (-12,)}
    for function in load_model(model).functions:
        for true in values[function]:
            options = {"dial": function, "speed": 100, "noise": {function: 0}}
            with (
                simulate(model, {function: true}, **options) as simulator,
                drive(simulator, model) as driver,
            ):
                reading = driver.read([Setup(function)])[0]
            assert reading[:2] == (pytest.approx(true, rel=0.06), "ok")
            assert (reading.scale.range is None) == (model != "ut61e+")
