import pytest
from hypothesis import given
from hypothesis import strategies as st
from mesurage.config.catalogue import load_model
from mesurage.simulators.imperfections import Calibration, Noise
from mesurage.simulators.instrument import Clock, World
from mesurage.simulators.protocols import instrument_class
from mesurage.simulators.scpi import Commands, match, short
from mesurage.simulators.signals import Steady
from simulated import talk

RANGE = "[SENSe:]VOLTage[:DC]:RANGe?"


@pytest.mark.parametrize("text", ["VOLT:RANG?", "sense:voltage:dc:range?", "SENS:Volt:RANGE?"])
def test_short_and_long_forms_and_optional_nodes(text):
    assert match(RANGE, text) == ()


@pytest.mark.parametrize("text", ["VOLTA:RANG?", "VOL:RANG?", "VOLT:RANG", "VOLT:AC:RANG?", ""])
def test_nothing_between_the_two_forms_matches(text):
    assert match(RANGE, text) is None


def test_a_compound_command_keeps_its_branch_its_suffix_and_its_quotes():
    commands = Commands({"CHANnel#:TEXT": lambda *given: given, "*CLS": lambda: "cleared"})
    calls = commands.parse(b':CHAN2:TEXT "a;b,c", 1;*CLS;TEXT 2;:CHANNEL:TEXT')
    assert [call() for call in calls] == [("2", '"a;b,c"', "1"), "cleared", ("2", "2"), ("1",)]


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("NOPE?", -113),
        ("CONF:CAP", -113),
        ("*RST 1", -108),
        ("VOLT:RANG", -109),
        ("VOLT:RANG ten", -104),
        ("VOLT:RANG 2000", -222),
        ('FUNC "SMELL"', -224),
        ("FETC?", -230),
    ],
)
def test_a_refused_command_is_silent_and_queues_its_error(command, code):
    with talk("34401a") as meter:
        meter.write(command)
        assert meter.ask("SYST:ERR?").startswith(f"{code},")
        assert meter.ask("SYST:ERR?") == '+0,"No error"'


def test_the_queue_holds_twenty_and_only_cls_empties_it():
    with talk("34401a") as meter:
        meter.write("NOPE\n" * 25 + "*RST")
        errors = [meter.ask("SYST:ERR?") for _ in range(20)]
        assert errors == ['-113,"Undefined header"'] * 19 + ['-350,"Queue overflow"']
        assert meter.ask("NOPE\n*CLS;SYST:ERR?") == '+0,"No error"'


@pytest.mark.parametrize("name", ["34465a", "ds1054z"])
@given(data=st.data())
def test_no_command_breaks_an_instrument(name, data):
    model = load_model(name)
    world = World(model, "SIM", Steady({}), Clock(1), Calibration(model, 1), Noise("", {}, 0), None)
    instrument = instrument_class(model)(world)
    headers = st.sampled_from([short(form).replace("#", "1") for form in instrument.handlers()])
    words = st.sampled_from(["0", "-1", "1e308", "1e-308", "1e999", "MIN", "ON", "CHAN9", "VPP"])
    commands = st.builds(
        lambda header, rest: f"{header} {','.join(rest)}".encode(),
        headers,
        st.lists(words, max_size=2),
    )
    for command in data.draw(st.lists(commands | st.binary(max_size=20), max_size=12)):
        instrument.answer(command)
    assert instrument.answer(b"*OPC?") == b"1\n"
