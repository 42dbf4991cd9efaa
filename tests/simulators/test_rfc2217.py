from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest
from mesurage.config.address import parse_address
from mesurage.config.catalogue import load_model
from mesurage.drivers.connect import connect
from mesurage.drivers.driver import LinkFault
from mesurage.simulators.rfc2217 import _carry
from mesurage.vocabulary.reading import Setup
from simulated import Client, simulate

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:serial")
# As documented: baud rate and framing. All four need DTR on and RTS off.
FAMILIES = {
    "ut61e": (19200, "7O1"),
    "fs9721": (2400, "8N1"),
    "fs9922": (2400, "8N1"),
    "metex": (1200, "7N2"),
}


def outcome(served, named=None, timeout=10, **changes):
    model = load_model(named or served)
    with simulate(served, {"dcv": 1.5}, noise={"dcv": 0}, speed=20, rfc2217=True) as simulator:
        assert simulator.address.startswith("rfc2217://127.0.0.1:")
        address, wiring = parse_address(simulator.address), replace(model.wiring, **changes)
        try:
            with closing(connect(address, model, wiring, timeout)) as driver:
                driver.prepare([Setup("dcv")])
                return round(driver.read([Setup("dcv")])[0].value, 1)
        except LinkFault as fault:
            return str(fault)


def outcomes(models, *changes, **options):
    """Together, since pyserial sleeps for most of a second over each."""
    cases = [(model, options | change) for model in models for change in changes or [{}]]
    with ThreadPoolExecutor(len(cases)) as pool:
        return list(pool.map(lambda case: outcome(case[0], **case[1]), cases))


def test_each_model_is_read_with_its_own_settings():
    for model, (baud, framing) in FAMILIES.items():
        wiring = load_model(model).wiring
        assert (wiring.baud, wiring.framing, wiring.dtr, wiring.rts) == (baud, framing, True, False)
    assert outcomes([*FAMILIES, "ut61e+", "34401a"]) == [1.5] * 6


def test_a_cable_with_no_power_is_silent():
    for message in outcomes(FAMILIES, {"dtr": False}, {"rts": True}, timeout=0.3):
        assert "Nothing answers" in message
        assert "DTR and RTS" in message


def test_wrong_settings_give_no_reading_and_are_named():
    *streams, polled = FAMILIES
    wrong = {"baud": 9600}, {"framing": "7E1"}
    for message in outcomes(streams, *wrong):
        assert "no valid frame: line noise, a wrong baud rate" in message
    for message in outcomes([polled], *wrong, timeout=0.3):
        assert "baud rate" in message


def test_another_family_at_the_same_baud_rate_is_named():
    assert "another family of meters, FS9922" in outcome("ut61b", "ut60e")


def test_seven_bits_read_as_eight_match_a_capture():
    # sigrokproject/sigrok-dumps, uart/uni-t_ut61e.
    heard = _carry(b"000076600002\r\n", (19200, 7, "O"), (19200, 8, "N"))
    assert heard.hex() == "b0b0b0b037b6b6b0b0b0b0320d8a"


def test_a_client_that_breaks_the_protocol_is_dropped():
    with simulate("metex", rfc2217=True) as simulator, Client(simulator) as client:
        client.socket.sendall(b"\xff\xfa\x2c\x01\xff\xf0")  # a baud rate with no value
        assert client.file.read().startswith(b"\xff")
