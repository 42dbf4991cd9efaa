from types import SimpleNamespace

import pytest
from mesurage.acquisition.station import Station
from mesurage.config.single import single_bench
from mesurage.drivers.driver import LinkFault


@pytest.fixture
def plugged(monkeypatch):
    """Serial numbers by port. Each driver that is opened tells its port."""
    ports = {}

    def comports():
        return [
            SimpleNamespace(device=port, vid=0x403, pid=0x6001, serial_number=number)
            for port, number in ports.items()
        ]

    def connect(address, model, *_settings):
        return SimpleNamespace(port=address.target, identity="", model=model, prepare=len)

    monkeypatch.setattr("serial.tools.list_ports.comports", comports)
    monkeypatch.setattr("mesurage.acquisition.station.connect", connect)
    return ports


def station():
    bench = single_bench("COM3", "U", {"model": "ut61e"})
    return Station(bench.instruments["instrument"], bench.read_on("instrument"))


def test_an_adapter_is_followed_to_its_new_name(plugged):
    plugged.update(COM3="A1", COM4="B2")
    meter = station()
    assert meter.open().port == "COM3"
    plugged.update(COM3="B2", COM4=None)
    with pytest.raises(LinkFault, match="0403:6001:A1"):
        meter.open()  # its old name now leads to another meter
    plugged.update(COM7="A1")
    assert meter.open().port == "COM7"


@pytest.mark.parametrize("number", [None, "0001"])
def test_without_a_serial_number_of_its_own_only_the_name_counts(plugged, number):
    plugged.update(COM3=number, COM4=number)
    meter = station()
    meter.open()
    del plugged["COM3"]
    assert meter.open().port == "COM3"
