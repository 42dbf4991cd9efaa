import pytest
from mesurage.drivers.driver import LinkFault
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.reading import Scale, Setup, Status
from scripted import split_at, wait_until
from transcripts import SCOPE

VPP = Setup("vpp")
STATUS, ITEM = ":TRIG:STAT?", ":MEAS:ITEM? {},CHAN1".format


@pytest.fixture
def scope(serve, reach):
    def scope(changes=(), setups=(VPP,), timeout=None):
        server = serve(SCOPE | dict(changes))
        driver = reach(server.address, timeout=timeout)
        driver.prepare(setups)
        return driver, server

    return scope


def test_a_reading_split_at_every_byte_carries_its_scale(scope):
    # This identity was captured by the on-device tests of the rigol_ds1000z package.
    driver, server = scope({"*IDN?": "RIGOL TECHNOLOGIES,DS1104Z,DS1ZA224812889,00.04.04.SP4"})
    for position in range(1, 13):
        server.script[STATUS] = [split_at(b"AUTO\n", position % 5), "STOP"]
        server.script[ITEM("VPP")] = split_at(b"2.040000e+00\n", position)
        assert driver.read([VPP])[0][:3] == (2.04, Status.OK, Scale(4, 0.02, offset=0, probe=10))


def test_a_stale_stop_is_not_taken_for_a_new_record(scope):
    driver, server = scope({STATUS: ["STOP", "STOP", "AUTO", "WAIT", "TD", "STOP"]})
    server.received.clear()
    driver.read([VPP])
    steps = [c for c in server.received if c in (":RUN", ":SING", STATUS, ITEM("VPP"))]
    assert steps == [":RUN", *[STATUS] * 3, ":SING", *[STATUS] * 3, *[ITEM("VPP")] * 2, STATUS]


@pytest.mark.parametrize("status", ["STOP", "WAIT"])
def test_with_no_new_record_nothing_is_measured(scope, status):
    driver, server = scope({STATUS: status})
    driver._timeout = 0.1
    with pytest.raises(LinkFault, match="no new acquisition"):
        driver.read([VPP])
    assert ITEM("VPP") not in server.received


def test_a_steady_voltage_is_triggered_by_force(scope):
    driver, server = scope({STATUS: "WAIT"})

    def force(send=driver._force):
        server.script[STATUS] = "STOP"
        send()

    driver._force = force
    assert driver.read([VPP])[0].status is Status.OK
    assert ":TFOR" in server.received


def test_a_scope_restarted_while_it_is_read_gives_nothing(scope):
    driver, _ = scope({STATUS: ["AUTO", "STOP", "AUTO"]})
    assert driver.read([VPP])[0][:2] == (None, Status.INVALID)


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({ITEM("VMAX"): "1.980000e+00"}, Status.OK),
        ({ITEM("VMAX"): "2.000000e+00"}, Status.CLIPPED),
        ({ITEM("VMIN"): "-2.000000e+00"}, Status.CLIPPED),
        ({ITEM("VMAX"): "9.9E37"}, Status.CLIPPED),
        # An offset of −1 V puts the screen between −1 V and 3 V.
        ({":CHAN1:OFFS?": "-1.000000e+00"}, Status.CLIPPED),
        ({":CHAN1:OFFS?": "-5.000000e-01", ITEM("VMAX"): "2.400000e+00"}, Status.OK),
        ({":CHAN1:COUP?": "GND"}, Status.INVALID),
        # Both are handled by public DS1000Z clients, the second with its stray empty line.
        ({ITEM("VPP"): "9.9E37"}, Status.INVALID),
        ({ITEM("VPP"): "measure error!\n"}, Status.INVALID),
    ],
)
def test_clipping_and_missing_results(scope, changes, status):
    driver, _ = scope(changes)
    assert driver.read([VPP])[0].status is status


def test_all_quantities_share_one_record_and_a_phase_checks_both_channels(scope):
    setups = [VPP, Setup("freq"), Setup("phase")]
    changes = {
        ITEM("FREQ"): "1.000000e+03",
        ITEM("PER"): "1.000000e-03",
        ":MEAS:ITEM? RPH,CHAN1,CHAN2": "4.500000e+01",
        ":MEAS:ITEM? VMAX,CHAN2": "2.000000e+00",
    }
    driver, server = scope(changes, setups)
    _, frequency, phase = driver.read(setups)
    assert frequency[:3] == (1000, Status.OK, Scale(0.012, 1e-5, offset=0, probe=10))
    assert (phase.status, phase.scale.period) == (Status.CLIPPED, 0.001)
    assert server.received.count(":SING") == 1


def test_the_probe_goes_first_and_the_scale_is_read_back(scope):
    setup = Setup("vpp", range=3.9, probe=10, offset=0.5)
    driver, server = scope(setups=[setup])
    sent = [c for c in server.received if c.startswith(":CHAN1") and "?" not in c]
    assert sent == [":CHAN1:DISP 1", ":CHAN1:PROB 10", ":CHAN1:SCAL 0.4875", ":CHAN1:OFFS -0.5"]
    assert driver.read([setup])[0].scale.range == 4


def test_a_probe_that_did_not_take_is_a_fault(scope):
    with pytest.raises(LinkFault, match='probe at "10" instead of "1"'):
        scope(setups=[Setup("vpp", probe=1)])


def test_a_mean_is_never_taken_through_ac_coupling_unasked(scope):
    mean = [Setup("vmean")]
    driver, server = scope({ITEM("VAVG"): "0.000000e+00"}, mean)
    assert ":CHAN1:COUP DC" in server.received
    server.script[":CHAN1:COUP?"] = "AC"
    with pytest.raises(LinkFault, match="coupling"):
        driver.read(mean)


def test_settings_need_not_share_a_number_style(scope):
    driver, _ = scope({":TIM:MAIN:SCAL?": "2.0000000e-04"})
    assert driver.read([VPP])[0].status is Status.OK


@pytest.mark.parametrize(
    "setups",
    [
        [Setup("vpp", range=4), Setup("vrms", range=8)],
        [Setup("vpp", coupling="ac"), Setup("vmean")],
        [Setup("vpp", channel=5)],
        [Setup("vpp", coupling="dc\n*RST")],
    ],
)
def test_impossible_settings_are_never_sent(serve, reach, setups):
    server = serve(SCOPE)
    with pytest.raises(InputError):
        reach(server.address).prepare(setups)
    assert server.received == ["*IDN?"]


@pytest.mark.parametrize(
    "changes",
    [
        {ITEM("VPP"): "2.04"},
        {ITEM("VPP"): "40000e+00"},
        {ITEM("VPP"): ("2.000000e+00", 0.01, "2.000000e+00")},
        {STATUS: "ST"},
        {":TIM:MAIN:SCAL?": "0.000000e+00"},
    ],
)
def test_cut_or_shifted_replies_are_faults(scope, changes):
    driver, _ = scope(changes)
    with pytest.raises(LinkFault) as caught:
        driver.read([VPP])
    assert caught.value.cause == "garbled"


def test_closing_leaves_the_scope_running(scope):
    driver, server = scope()
    driver.read([VPP])
    driver.close()
    wait_until(lambda: server.departures)
    assert server.received[-2:] == [":TRIG:SWE AUTO", ":RUN"]
