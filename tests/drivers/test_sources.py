"""Sources against literal transcripts. Identities and Siglent's lists were captured by others;
the other replies follow the makers' programming guides."""

from contextlib import closing
from dataclasses import replace

import pytest
from mesurage.config.address import parse_address
from mesurage.config.catalogue import load_model
from mesurage.config.section import Section
from mesurage.drivers.connect import connect
from mesurage.drivers.driver import LinkFault
from mesurage.drivers.links.link import Link
from mesurage.drivers.sources import source
from mesurage.drivers.sources.korad import Korad
from mesurage.vocabulary.errors import InputError
from scripted import ScriptedServer, wait_until

DP832 = {
    "*IDN?": "RIGOL TECHNOLOGIES,DP832,DP8C233203778,00.01.16",
    ":SOUR2:VOLT?": "5.000",
    ":OUTP? CH2": "ON",
}
KEYSIGHT = {
    "*IDN?": "Agilent Technologies,33220A,MY44032054,2.02-2.02-22-2",
    **{f"{mode}:STAT?": "0" for mode in ("AM", "FM", "PM", "FSK", "SWE", "BURS")},
    "OUTP:LOAD?": "+9.9000000000000E+37",
    "FUNC?": "SIN",
    "VOLT:UNIT?": "VPP",
    "FREQ?": "+1.0000000000000E+03",
    "VOLT?": "+4.0000000000000E+00",
    "VOLT:OFFS?": "+0.0000000000000E+00",
}
KEYSIGHT_2 = {
    **{f"SOUR2:{query}": reply for query, reply in KEYSIGHT.items()},
    "*IDN?": "Agilent Technologies,33522B,MY57800256,5.00-1.19-2.00-58-00",
    "OUTP2:LOAD?": "+9.900000000000000E+37",
}
DG1000Z = {
    "*IDN?": "Rigol Technologies,DG1062Z,DG1ZA195006397,03.01.12",
    **{f":SOUR1:{mode}:STAT?": "OFF" for mode in ("MOD", "SWE", "BURS")},
    ":OUTP1:IMP?": "9.900000E+37",
    ":SOUR1:FUNC?": "SIN",
    ":SOUR1:VOLT:UNIT?": "VPP",
    ":SOUR1:FREQ?": "1.000000E+03",
    ":SOUR1:VOLT?": "4.000000E+00",
    ":SOUR1:VOLT:OFFS?": "0.000000E+00",
}
WAVE = "WVTP,SINE,FRQ,1000HZ,PERI,0.001S,AMP,4V,AMPVRMS,1.414Vrms,OFST,0V,HLEV,2V,LLEV,-2V,PHSE,0"
SIGLENT = {
    "*IDN?": "Siglent Technologies,SDG1032X,SDG1XDCC6R1389,1.01.01.33R1B10",
    **{f"C1:{mode}?": f"C1:{mode} STATE,OFF" for mode in ("MDWV", "SWWV", "BTWV")},
    "C1:OUTP?": "C1:OUTP OFF,LOAD,HZ,PLRT,NOR",
    "C1:BSWV?": f"C1:BSWV {WAVE}",
}
SINE = {"frequency": 1000, "amplitude": 4}


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(source, "RETRY_SECONDS", 0)


@pytest.fixture
def play(request):
    def start(script, timeout=10):
        server = ScriptedServer(script)
        request.addfinalizer(server.__exit__)
        driver = connect(parse_address(server.address), None, timeout=timeout)
        request.addfinalizer(driver.close)
        return server, driver

    return start


def commands(server):
    return [line for line in server.received if "?" not in line]


def test_supply_is_set_switched_and_left_off(play):
    server, supply = play(DP832 | {":OUTP? CH2": ["ON", "OFF"]})
    assert supply.apply(2, {"voltage": 5.004}) == {"voltage": 5}
    supply.output(2, True)
    supply.close()
    assert commands(server) == [":SOUR2:VOLT 5", ":OUTP CH2,ON", ":OUTP CH2,OFF"]
    assert server.received[-1] == ":OUTP? CH2"


def test_a_refused_value_sends_nothing_and_neither_does_closing(play):
    server, supply = play(DP832)
    with pytest.raises(InputError):
        supply.apply(3, {"current": 1, "voltage": 6})
    supply.close()
    wait_until(lambda: server.departures)
    assert server.received == ["*IDN?"]


def test_what_falls_goes_first(play):
    replies = {":SOUR2:VOLT?": ["30.000", "5.000"], ":SOUR2:CURR?": ["0.010", "1.000"]}
    server, supply = play(DP832 | replies)
    supply.apply(2, {"current": 1, "voltage": 5})
    assert commands(server) == [":SOUR2:VOLT 5", ":SOUR2:CURR 1"]


@pytest.mark.parametrize(
    ("reply", "cause"), [("4.990", "settings"), ("5000", "settings"), ("5.p00", "garbled")]
)
def test_another_value_read_back_is_a_fault(play, reply, cause):
    _server, supply = play(DP832 | {":SOUR2:VOLT?": reply})
    with pytest.raises(LinkFault) as caught:
        supply.apply(2, {"voltage": 5})
    assert caught.value.cause == cause


def test_a_lost_command_is_sent_again(play):
    replies = {":SOUR2:VOLT?": ["0.000", "5.000"], ":OUTP? CH2": ["ON", "OFF"]}
    server, supply = play(DP832 | replies)
    supply.apply(2, {"voltage": 5})
    supply.output(2, False)
    assert commands(server) == [":SOUR2:VOLT 5"] * 2 + [":OUTP CH2,OFF"] * 2


def test_an_output_that_stays_on_is_a_fault(play):
    _server, supply = play(DP832)
    with pytest.raises(LinkFault, match='OUTPUT at "ON"'):
        supply.output(2, False)


def test_off_is_sent_on_a_link_that_has_failed(play):
    server, supply = play(DP832 | {":OUTP? CH2": "0N?"})
    with pytest.raises(LinkFault):
        supply.output(2, True)
    supply.close()
    wait_until(lambda: server.departures)
    assert server.received[-1] == ":OUTP CH2,OFF"


@pytest.mark.parametrize(("mode", "limits"), [("CV", False), ("CC", True), ("UR", True)])
def test_current_limit(play, mode, limits):
    assert play(DP832 | {":OUTP:MODE? CH2": mode})[1].limiting(2) is limits


@pytest.mark.parametrize(
    ("script", "channel", "first", "last"),
    [
        (KEYSIGHT, 1, "OUTP:LOAD INF", ["VOLT:OFFS 0", "FREQ 1000", "VOLT 4"]),
        (KEYSIGHT_2, 2, "OUTP2:LOAD INF", ["SOUR2:FREQ 1000", "SOUR2:VOLT 4"]),
        (DG1000Z, 1, ":OUTP1:IMP INF", [":SOUR1:FREQ 1000", ":SOUR1:VOLT 4"]),
        (SIGLENT, 1, "C1:OUTP LOAD,HZ", ["C1:BSWV OFST,0", "C1:BSWV FRQ,1000", "C1:BSWV AMP,4"]),
    ],
)
def test_a_generator_is_told_of_its_load_first(play, script, channel, first, last):
    server, generator = play(script)
    assert generator.apply(channel, SINE) == SINE
    assert (commands(server)[0], commands(server)[-len(last) :]) == (first, last)
    assert not any(line.endswith("ON") or "APPL" in line for line in server.received)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (KEYSIGHT | {"OUTP:LOAD?": "+5.0000000000000E+01"}, 'LOAD at "50"'),
        (KEYSIGHT | {"VOLT:UNIT?": "VRMS"}, "VRMS"),
        (DG1000Z | {":SOUR1:FUNC?": "SQU"}, "SQU"),
        (DG1000Z | {":SOUR1:MOD:STAT?": "ON"}, "MOD"),
        (SIGLENT | {"C1:OUTP?": "C1:OUTP OFF,LOAD,50,PLRT,NOR"}, 'LOAD at "50"'),
        (SIGLENT | {"C1:BSWV?": f"C2:BSWV {WAVE}"}, "not the reply expected"),
    ],
)
def test_a_generator_in_another_mode_is_not_switched_on(play, script, words):
    server, generator = play(script)
    with pytest.raises(LinkFault, match=words):
        generator.output(1, True)
    assert not any(line.endswith("ON") for line in server.received)


@pytest.mark.parametrize("header", ["C1:BSWV ", "C1:BASIC_WAVE ", ""])
def test_siglent_fields_are_found_by_name(play, header):
    wave = WAVE.replace("AMP,", "MAX_OUTPUT_AMP,20V,AMP,").replace("1000HZ", "1e+07HZ")
    _server, generator = play(SIGLENT | {"C1:BSWV?": header + wave})
    assert generator.programmed(1) == {"frequency": 1e7, "amplitude": 4, "offset": 0}


def test_peaks_count_what_was_set_before(play):
    _server, generator = play(KEYSIGHT)
    generator.apply(1, SINE)
    with pytest.raises(InputError, match="peaks"):
        generator.apply(1, {"offset": 8.5})


class Bare(Link):
    """Replies to whole writes, one byte at a time unless asked for what has come."""

    def __init__(self, replies, model):
        self.replies, self.sent, self.coming = replies, [], b""
        super().__init__(parse_address("COM3"), model.wiring, 10)

    def _send(self, data):
        self.sent.append(data)
        reply = self.replies.get(data, b"")
        self.coming += reply.pop(0) if isinstance(reply, list) else reply

    def _receive(self, wait):
        size = 1 if wait else len(self.coming)
        data, self.coming = self.coming[:size], self.coming[size:]
        return data

    _open = _release = lambda self: None


def korad(replies):
    model = replace(load_model("ka3005p"), dialect=Section({"pause_seconds": 0.001}, ""))
    return Korad(Bare({b"*IDN?": b"KORADKA3005PV2.0\xbc", **replies}, model), model)


def test_korad_has_no_terminator_and_a_sixth_byte():
    replies = {
        b"VSET1?": b"05.00",
        b"ISET1?": b"0.100K",
        b"STATUS?": [b"Q", b"P", b"\x11", b"\x11"],
    }
    with closing(korad(replies)) as supply:
        assert supply.identity == "KORADKA3005PV2.0"
        assert supply.apply(1, {"current": 0.1, "voltage": 5}) == {"current": 0.1, "voltage": 5}
        supply.output(1, True)
        assert supply.limiting(1)
    sent = [data for data in supply.link.sent if b"?" not in data]
    assert sent == [b"ISET1:0.100", b"VSET1:05.00", b"OUT1", b"OUT0"]


def test_korad_off_is_not_believed_on_one_damaged_byte():
    assert korad({b"STATUS?": [b"\x11", b"Q"]}).is_on(1)


@pytest.mark.parametrize("reply", [b"5.000", b"K05.00", b"05.000", b"0u.00"])
def test_korad_refuses_a_misshapen_number(reply):
    with pytest.raises(LinkFault) as caught:
        korad({b"VSET1?": reply}).apply(1, {"voltage": 5})
    assert caught.value.cause == "garbled"


def test_another_korad_is_refused():
    with pytest.raises(LinkFault, match="not a Korad KA3005P"):
        korad({b"*IDN?": b"KORADKA6002PV2.0"})
