"""The bytes, against those that real instruments were seen to send."""

import re
import time
from dataclasses import replace

import pytest
from mesurage.config.catalogue import identify, load_model
from mesurage.simulators.server import Simulator
from mesurage.simulators.signals import Steady
from simulated import PATIENCE, Client, simulate, talk


@pytest.mark.parametrize("name", ["34401a", "34461a", "34465a", "ds1054z"])
def test_the_identity_names_the_model_and_a_simulated_unit(name):
    def identity(seed):
        with talk(name, seed=seed) as client:
            return client.ask("*IDN?")

    assert identify(identity(1)).id == name
    assert re.fullmatch(r"SIM\d{7}", identity(1).split(",")[2])
    assert identity(1) == identity(1) != identity(2)


def test_the_replies_of_a_34401a():
    with talk("34401a", {"dcv": -4.7}) as meter:
        assert re.fullmatch(r"-4\.\d{8}E\+00", meter.ask("READ?"))
        assert meter.ask("FUNC?;VOLT:DC:RANG?;RANG:AUTO?") == '"VOLT";+1.00000000E+01;1'
        assert meter.ask("CONF:VOLT:DC 0.1,3e-7;:CONF?") == '"VOLT +1.000000E-01,+3.000000E-07"'
        assert meter.ask("VOLT:NPLC?;RANG:AUTO?") == "+1.00000000E+00;0"
        assert meter.ask("READ?") == "-9.90000000E+37"
        assert meter.ask('FUNC "VOLT:AC";FUNC?') == '"VOLT:AC"'
        assert meter.ask("*RST;FUNC?;VOLT:NPLC?") == '"VOLT";+1.00000000E+01'


def test_a_meter_fills_its_memory_and_nulls():
    with talk("34461a") as meter:
        assert meter.ask("SAMP:COUN 3;:TRIG:COUN 2;:INIT;DATA:POIN?") == "+6"
        values = [float(text) for text in meter.ask("FETC?").split(",")]
        assert values == pytest.approx([4.7] * 6, rel=1e-3)
        assert float(meter.ask("MEAS:RES?")) == pytest.approx(523.5, rel=1e-3)
        assert meter.ask("CALC:STAT ON;:READ?") == "+0.00000000E+00"


@pytest.mark.parametrize(
    ("dial", "true", "captured"),
    [
        ("dcv", 3.303, "31 30 33 33 30 33 3B 30 30 30 3A 30 0D 0A"),
        ("dci", 0.0005786, "31 30 35 37 38 36 3D 30 30 30 3A 30 0D 0A"),
        ("ohm", 2.89, "30 30 30 32 38 39 33 30 30 30 32 30 0D 0A"),
        ("ohm", 1e12, "36 32 32 35 38 30 33 31 30 30 32 30 0D 0A"),
        ("cap", 0.0004484, "35 30 34 34 38 34 36 30 30 30 32 30 0D 0A"),
        ("cap", 77e-12, "30 30 30 30 37 37 36 30 30 30 32 30 0D 0A"),
    ],
)
def test_a_ut61e_sends_the_frames_of_a_real_one(dial, true, captured):
    exact = replace(load_model("ut61e"), tables=())
    signal = Steady({(dial, 1): true})
    with (
        Simulator(exact, signal, seed=1, noise={dial: 0}, dial=dial) as meter,
        Client(meter) as port,
    ):
        assert port.file.read(14) == bytes.fromhex(captured)


def test_a_rigol_sends_its_preamble_and_record(monkeypatch):
    monkeypatch.setattr("mesurage.simulators.imperfections.Calibration.draw", lambda *_: 0.0)
    with talk("ds1054z", {"vpp": 2, "vmean": 3}) as scope:
        scope.write(":TIM:SCAL 0.002;:CHAN1:OFFS -3;:STOP")
        # A real one's at 2 ms/div, 1 V/div and -3 V, but for its horizontal position.
        assert (
            scope.ask(":WAV:PRE?") == "0,0,1200,1,2.000000e-05,-1.200000e-02,0,4.000000e-02,-75,127"
        )
        scope.write(":WAV:DATA?")
        block = scope.file.read(1212)
        assert scope.ask(":WAV:YINC?;YOR?;YREF?") == "4.000000e-02;-75;127"
        assert (
            scope.ask(":WAV:STAR 2;STOP 4;DATA?").encode("latin-1") == b"#9000000003" + block[12:15]
        )
    assert (block[:11], block[-1:]) == (b"#9000001200", b"\n")
    volts = [(code + 75 - 127) * 0.04 for code in block[11:-1]]
    assert (min(volts), max(volts)) == pytest.approx((2, 4), abs=0.05)


def test_a_rigol_rounds_its_settings_and_has_no_result_on_a_hidden_channel():
    with talk("ds1054z") as scope:
        assert scope.ask(":CHAN1:PROB 10;PROB?;SCAL?") == "1.000000e+01;1.000000e+01"
        assert scope.ask(":TIM:MAIN:SCAL 0.0018;SCAL?") == "2.000000e-03"
        assert scope.ask(":MEAS:ITEM? VPP,CHAN3") == "9.9E37"
        assert scope.ask(":SYST:ERR?") == '0,"No error"'


def test_a_stopped_rigol_reads_stop_while_it_arms_and_gives_its_old_record():
    with talk("ds1054z", speed=1e-6) as scope:
        old = scope.ask(":STOP;:MEAS:ITEM? VRMS,CHAN1")
        scope.write(":SING")
        assert scope.ask(":TRIG:STAT?") == "STOP"
        assert scope.ask(":MEAS:ITEM? VRMS,CHAN1") == old
        assert scope.ask(":TRIG:SWE AUTO;:RUN;:TRIG:STAT?") == "TD"
        assert scope.ask(":SING;:TRIG:STAT?") == "STOP"
        assert scope.ask(":MEAS:ITEM? VRMS,CHAN1") != old


def test_a_steady_voltage_waits_for_a_forced_trigger():
    with simulate("ds1054z", {"vpp": 0, "vmean": 2}, speed=100) as sim, Client(sim) as scope:
        assert scope.ask(":TRIG:STAT?") == "AUTO"
        scope.write(":STOP;:SING")
        deadline = time.monotonic() + PATIENCE
        while scope.ask(":TRIG:STAT?") != "WAIT":
            assert time.monotonic() < deadline
        assert scope.ask(":TFOR;:TRIG:STAT?") == "STOP"
