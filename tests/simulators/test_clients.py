"""The real drivers through the real libraries, and a client that others wrote."""

import re
import shutil
import subprocess
from contextlib import closing

import pytest
from mesurage.config.address import parse_address
from mesurage.config.catalogue import load_model
from mesurage.simulators.signals import default_value
from mesurage.vocabulary.reading import Setup, Status
from simulated import drive, simulate


@pytest.mark.parametrize("name", ["34401a", "34461a", "34465a", "ds1054z"])
def test_every_function_reads_its_true_value(name):
    setups = [Setup(function) for function in load_model(name).functions]
    with simulate(name) as simulator, drive(simulator, name, *setups) as driver:
        readings = driver.read(setups)
    for setup, reading in zip(setups, readings, strict=True):
        true = default_value(setup.function)
        margin = (0.25 * true or 0.5) if name == "ds1054z" else 0.01 * true
        assert (reading.status, reading.value) == (Status.OK, pytest.approx(true, abs=margin))


@pytest.mark.parametrize(
    ("function", "true", "span"),
    [("dcv", -0.1, 0.22), ("acv", 230, 1000), ("aci", 2, 10), ("freq", 1e4, 22e3)],
)
def test_a_ut61e_is_read_with_its_range(function, true, span):
    with (
        simulate("ut61e", {function: true}, dial=function, speed=100) as simulator,
        drive(simulator, "ut61e") as driver,
    ):
        reading, other = driver.read([Setup(function), Setup("ohm")])
    assert (reading.value, reading.scale.range) == (pytest.approx(true, rel=0.01), span)
    assert other.status is Status.WRONG_FUNCTION


@pytest.mark.parametrize(
    ("name", "values", "setup", "status"),
    [
        ("34461a", {}, Setup("dcv", range=1.0), Status.OVERLOAD),
        ("ut61e", {"dcv": 1500}, Setup("dcv"), Status.OVERLOAD),
        ("ds1054z", {}, Setup("vpp", range=4.0), Status.CLIPPED),
        ("ds1054z", {}, Setup("vpp", offset=3.0), Status.CLIPPED),
        ("ds1054z", {"vmean": 3}, Setup("vpp", coupling="ac"), Status.OK),
        ("ds1054z", {"vpp": 50}, Setup("vpp", probe=10.0), Status.OK),
        ("ds1054z", {"vpp": 0, "vmean": 2}, Setup("freq"), Status.INVALID),
    ],
)
def test_what_cannot_be_measured_is_flagged(name, values, setup, status):
    with simulate(name, values, speed=100) as simulator, drive(simulator, name, setup) as driver:
        assert driver.read([setup])[0].status is status


@pytest.mark.parametrize(
    ("name", "function"), [("34461a", "dcv"), ("ut61e", "dcv"), ("ds1054z", "vrms")]
)
def test_a_seed_repeats_a_run_whatever_the_timing(name, function):
    setups = [Setup(function)]

    def run(seed, speed, early):
        with (
            simulate(name, seed=seed, drift=0.01, speed=speed) as simulator,
            drive(simulator, name, *setups) as driver,
        ):
            for _ in range(early):
                driver.read(setups)
            values = []
            for elapsed in range(8):
                simulator.cue(elapsed)
                values.append(driver.read(setups)[0].value)
            return values

    first = run(7, 50, 0)
    assert len(set(first)) == 8
    assert first == run(7, 400, 3) != run(8, 400, 0)


@pytest.mark.filterwarnings("ignore:It is not known whether this device")
def test_pymeasure_reads_and_sets_a_34401a():
    hp = pytest.importorskip("pymeasure.instruments.hp")
    ends = {"read_termination": "\n", "write_termination": "\n"}
    with simulate("34401a") as simulator:
        meter = hp.HP34401A(simulator.address, visa_library="@py", timeout=10_000, **ends)
        with closing(meter.adapter):
            assert meter.reading == pytest.approx(4.7, rel=1e-4)
            meter.function_ = "R2W"
            meter.range_, meter.nplc = 1e4, 1
            assert (meter.function_, meter.range_, meter.nplc) == ("R2W", 1e4, 1)
            assert not meter.autorange
            assert meter.reading == pytest.approx(523.5, rel=1e-3)
            assert meter.check_errors() == []


@pytest.mark.parametrize("name", ["34461A", "34465A"])
def test_qcodes_reads_and_sets_a_keysight_meter(name):
    keysight = pytest.importorskip("qcodes.instrument_drivers.Keysight")
    with simulate(name.lower()) as simulator:
        meter = getattr(keysight, f"Keysight{name}")("dmm", simulator.address, visalib="@py")
        with closing(meter):
            assert meter.IDN()["model"] == name
            assert meter.volt() == pytest.approx(4.7, rel=1e-4)
            meter.range(100)
            assert (meter.range(), meter.NPLC()) == (100, 10)
            assert meter.res() == pytest.approx(523.5, rel=1e-3)


def sigrok(driver, simulator, *options):
    """The volts that it prints. Without both a driver and `conn`, it would scan the network."""
    if not (program := shutil.which("sigrok-cli")):
        pytest.skip("sigrok-cli is not installed")
    link = f"{driver}:conn=tcp-raw/127.0.0.1/{parse_address(simulator.address).port}"
    # Its exit code says nothing: version 0.7.2 fails an assertion of its own as it leaves.
    done = subprocess.run(
        [program, "--driver", link, *options, "-O", "analog"],
        capture_output=True,
        encoding="utf-8",
        timeout=60,
        check=False,
    )
    found = re.findall(r"(?m)^(\w+): (-?[\d.]+) ([mµ]?)V", done.stdout)
    assert found, done.stderr
    factors = {"": 1, "m": 1e-3, "µ": 1e-6}
    return [float(text) * factors[prefix] for name, text, prefix in found if name.endswith("1")]


@pytest.mark.parametrize("name", ["34401a", "34465a"])
def test_sigrok_reads_a_meter(name):
    with simulate(name, {"dcv": -1.2345}) as simulator:
        volts = sigrok("scpi-dmm", simulator, "--samples", "3")
    assert volts == pytest.approx([-1.2345] * 3, rel=2e-4)


def test_sigrok_reads_the_trace_of_a_ds1054z():
    with simulate("ds1054z", {"vpp": 3}) as simulator:
        volts = sigrok("rigol-ds", simulator, "--frames", "1")
    assert len(volts) == 1200
    assert (min(volts), max(volts)) == pytest.approx((-1.5, 1.5), abs=0.35)
