"""The Keithley, Siglent and Fluke dialects, from the replies that others saw."""

import pytest
from mesurage.config.catalogue import identify, load_model
from mesurage.drivers.driver import LinkFault
from mesurage.simulators.signals import default_value
from mesurage.vocabulary.reading import Setup, Status
from simulated import drive, simulate
from transcripts import METER

DCV = Setup("dcv")
# From a bench report on the unit whose serial number is here.
KEITHLEY_2000 = {
    "*IDN?": "KEITHLEY INSTRUMENTS INC.,MODEL 2000,0944865,A17  /A02  ",
    "FUNC?": '"VOLT:DC"',
    "READ?": "+2.52756984E+01",
    "SYST:ERR?": '0,"No error"',
    "VOLT:DC:RANG?": "100.000000",
    "VOLT:DC:NPLC?": "1.00",
    "VOLT:DC:REF:STAT?": "0",
    "CALC:STAT?": "0",
    "INIT:CONT?": "0",
}
# In the styles of PyMeasure's tests.
DMM6500 = {
    "*IDN?": "KEITHLEY INSTRUMENTS,MODEL DMM6500,04592448,1.7.12b",
    "*LANG?": "SCPI",
    "FUNC?": "VOLT:DC",
    "READ?": "-4.999995E-01",
    "SYST:ERR?": '0,"No error;0;0 0"',
    "VOLT:DC:RANG?": "1",
    "VOLT:DC:NPLC?": "1",
    "VOLT:DC:REL:STAT?": "0",
}
# From the SDM series' programming guide.
SDM3055 = METER | {
    "*IDN?": "Siglent Technologies,SDM3055,SDM35GBQ4R0653,1.01.01.20R2",
    "READ?": "-5.21391630E-04",
    "SYST:ERR?": '0,"No error"',
    "VOLT:DC:RANG?": "+2.00000000E+00",
    "VOLT:DC:NULL:STAT?": "0",
    "CALC:SCAL:STAT?": "0",
}
FLUKE = METER | {"*IDN?": "FLUKE,8845A,2540017,08/02/10-11:53"}


@pytest.mark.parametrize(
    ("identity", "model"),
    [
        ("Agilent Technologies,34410A,MY47007427,2.35-2.35-0.09-46-09", "34410a"),
        (KEITHLEY_2000["*IDN?"], "keithley2000"),
        (DMM6500["*IDN?"], "dmm6500"),
        (SDM3055["*IDN?"], "sdm3055"),
        ("Siglent Technologies,SDM3045X,SDM34FBX5R1363,5.01.01.06R1", "sdm3045x"),
        (FLUKE["*IDN?"], "fluke8845a"),
    ],
)
def test_the_model_is_found_by_its_identity(identity, model):
    assert identify(identity).id == model


@pytest.mark.parametrize(
    ("script", "value", "span"),
    [(KEITHLEY_2000, 25.2756984, 100), (DMM6500, -0.4999995, 1), (SDM3055, -521.39163e-6, 2)],
)
def test_a_reading_comes_with_its_range(serve, reach, script, value, span):
    (reading,) = reach(serve(script).address).read([DCV])
    assert (reading.value, reading.status, reading.scale.range) == (value, Status.OK, span)


@pytest.mark.parametrize(
    ("script", "reply"),
    [(KEITHLEY_2000, "+9.9E37"), (DMM6500, "9.900000E+37"), (FLUKE, "9.90000000E+37")],
)
def test_each_spelling_of_an_overload(serve, reach, script, reply):
    (reading,) = reach(serve(script | {"READ?": reply}).address).read([DCV])
    assert reading[:2] == (None, Status.OVERLOAD)


@pytest.mark.parametrize(
    ("function", "node", "reply", "span"),
    [
        ("dcv", "VOLT:DC", "1010.000000", 1000),
        ("acv", "VOLT:AC", "757.500000", 750),
        ("dci", "CURR:DC", "3.1000", 3),
        ("ohm", "RES", "120000000.0", 1e8),
    ],
)
@pytest.mark.parametrize("end", [b"\n", b"\n\r"])
def test_the_top_ranges_of_a_keithley_2000(serve, reach, function, node, reply, span, end):
    replies = {"RANG?": reply, "NPLC?": "1.00", "REF:STAT?": "0"}
    script = {f"{node}:{query}": text for query, text in replies.items()}
    server = serve(KEITHLEY_2000 | script | {"FUNC?": f'"{node}"'}, end=end)
    (reading,) = reach(server.address, "keithley2000").read([Setup(function, range=span)])
    assert reading.scale.range == span
    assert {"SYST:REM", "FORM:ELEM READ"} < set(server.received)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (KEITHLEY_2000 | {"INIT:CONT?": "1"}, "INIT:CONT"),
        (DMM6500 | {"*LANG?": "TSP"}, "Choose SCPI"),
        (FLUKE | {"READ?": '+550,"Command not allowed in local"'}, "front panel"),
        (KEITHLEY_2000 | {"READ?": "+2.52742641E+01VDC,00INTCHAN"}, "not the reply expected"),
    ],
)
def test_a_meter_in_another_state_gives_no_reading(serve, reach, script, words):
    with pytest.raises(LinkFault, match=words):
        reach(serve(script).address).read([DCV])


@pytest.mark.parametrize(
    ("script", "query"),
    [
        (KEITHLEY_2000, "VOLT:DC:REF:STAT?"),
        (KEITHLEY_2000, "CALC:STAT?"),
        (DMM6500, "VOLT:DC:REL:STAT?"),
        (SDM3055, "VOLT:DC:NULL:STAT?"),
        (SDM3055, "CALC:SCAL:STAT?"),
    ],
)
def test_a_relative_reading_is_flagged(serve, reach, script, query):
    (reading,) = reach(serve(script | {query: ["0", "1"]}).address).read([DCV])
    assert reading[:2] == (None, Status.RELATIVE)


@pytest.mark.parametrize(
    "name",
    [
        "34410a",
        "keithley2000",
        "dmm6500",
        "sdm3045x",
        "sdm3055",
        "fluke8845a",
        "fluke8846a",
        "scpi",
    ],
)
def test_every_function_range_and_integration_time_of_a_simulator(name):
    model = load_model(name)
    setups = [Setup(function) for function in model.functions]
    spans = [Setup(f, span) for f, known in model.functions.items() for span in known.ranges]
    times = [Setup("dcv", nplc=nplc) for nplc in model.nplc]
    with simulate(name) as simulator, drive(simulator, name, *setups) as driver:
        true = [default_value(setup.function) for setup in setups]
        assert [r.value for r in driver.read(setups)] == pytest.approx(true, rel=0.01)
        assert [r.scale.range for r in driver.read(spans)] == [setup.range for setup in spans]
        assert [r.scale.nplc for r in driver.read(times)] == list(model.nplc)
