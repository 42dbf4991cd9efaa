import sys
from time import perf_counter

import pytest
from mesurage.config.address import parse_address
from mesurage.drivers.driver import LinkFault
from mesurage.drivers.handheld import ut61e_plus
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.reading import Scale, Setup

hx = bytes.fromhex
DCV = [Setup("dcv")]
CP2110, CH9329, UT_D04 = (0x10C4, 0xEA80), (0x1A86, 0xE429), (0x1A86, 0xE008)
ACKNOWLEDGED, UT161B = hx("ABCD04FF00027B"), hx("ABCD085554313631420303")
UT61E_PLUS = hx("ABCD0855543631452B0300")  # built like the captured UT161B
# antoinecellerier/dmm-tools, tests/golden/ut61eplus/, and sigrok-dumps, uart/uni-t_ut-d04_cable.
READING = hx("ABCD10023020312E363130390302303030039E")
VC820 = hx("172F3D475D61758995A0B8C0D4E8")


class Hid:
    """Stands in for the module and for its device."""

    def __init__(self):
        self.cables, self.queue, self.stream, self.features, self.written = [], [], [], [], []
        self.name, self.path, self.closed, self.fails = UT61E_PLUS, None, False, False

    def enumerate(self, vendor, product):
        return [
            {"path": repr(cable).encode(), "serial_number": cable[2]}
            for cable in self.cables
            if cable[:2] == (vendor, product)
        ]

    def device(self):
        return self

    def open_path(self, path):
        if self.fails:
            raise OSError("open failed")
        self.path = path

    def set_nonblocking(self, flag):
        assert flag

    def send_feature_report(self, report):
        self.features.append(report)
        return len(report)

    def write(self, report):
        self.written.append(report)
        reply = ACKNOWLEDGED + self.name if hx("ABCD035F01DA") in report else READING
        if report[0]:
            self.queue += [bytes([1, byte]) for byte in reply]
        else:
            self.queue.append((bytes([len(reply)]) + reply).ljust(64, b"\0"))
        return len(report)

    def read(self, size, milliseconds):
        if self.fails:
            raise OSError("read error")
        if milliseconds and not self.queue:
            self.queue += self.stream
        return list(self.queue.pop(0)) if self.queue else []

    def close(self):
        self.closed = True


@pytest.fixture(autouse=True)
def hid(monkeypatch):
    monkeypatch.setitem(sys.modules, "hid", module := Hid())
    monkeypatch.setattr(ut61e_plus, "DISPLAY_SECONDS", 0.05)
    return module


def d04_reports(frame):
    return [r.ljust(8, b"\0") for byte in frame for r in (b"\xf0", bytes([0xF1, byte]))]


@pytest.mark.parametrize(
    ("cable", "features", "request_"),
    [
        (CP2110, [hx("4101"), hx("500000258000000300")], hx("06ABCD035E01D9")),
        (CH9329, [], hx("0006ABCD035E01D9") + bytes(57)),
    ],
)
def test_a_ut61e_plus_on_either_cable(hid, reach, cable, features, request_):
    hid.cables = [(*cable, "A"), (*UT_D04, "")]
    driver, start = reach("hid:", "ut61e+"), perf_counter()
    readings = driver.read(DCV * 3)
    assert [reading[:3] for reading in readings] == [(1.6109, "ok", Scale(2.2, 1e-4))] * 3
    assert perf_counter() - start > 0.08  # it waits for the display to change
    assert (hid.features, hid.written[-1]) == (features, request_)
    hid.fails = True
    with pytest.raises(LinkFault, match="was lost"):
        driver.read(DCV)
    driver.close()


def test_a_look_alike_with_other_ranges_is_refused(hid, reach):
    hid.cables, hid.name = [(*CP2110, "A")], UT161B
    with pytest.raises(LinkFault, match=r"UT161B.*not a UNI-T UT61E\+"):
        reach("hid:", "ut61e+")


@pytest.mark.parametrize(
    ("model", "frame", "old", "setup", "value"),
    [
        ("vc820", VC820, hx("17273D4055677F8B9FA0B8C0D4E8"), "006009000003", -0.0077),
        ("ut61e", b"103303;000:0\r\n", b"101111;000:0\r\n", "00004B000003", 3.303),
    ],
)
def test_a_stream_through_the_ut_d04(hid, reach, model, frame, old, setup, value):
    hid.cables, hid.stream = [(*UT_D04, ""), (*CP2110, "A")], d04_reports(frame)
    driver = reach("hid:", model)
    hid.queue += d04_reports(old * 3)
    assert driver.read(DCV)[0][:2] == (value, "ok")
    assert (hid.features, hid.written) == ([hx(setup)], [])


def test_one_of_several_cables_is_chosen_by_its_serial_number(hid, reach):
    hid.cables = [(*CP2110, "A1"), (*CP2110, "B2")]
    with pytest.raises(LinkFault, match=r"hid:10c4:ea80:A1.*hid:10c4:ea80:B2"):
        reach("hid:", "ut61e+")
    reach("HID:10C4:EA80:B2", "ut61e+")
    assert b"B2" in hid.path


@pytest.mark.parametrize(
    ("address", "words"),
    [("hid:", "udev"), ("hid:1a86:e429", "No such cable"), ("hid:1234:5678", "Choose from")],
)
def test_a_cable_that_cannot_be_opened(hid, reach, address, words):
    hid.cables, hid.fails = [(*CP2110, "A")], True
    with pytest.raises(LinkFault, match=words):
        reach(address, "ut61e+")


@pytest.mark.parametrize("module", [None, object()])
def test_a_missing_library_is_named(monkeypatch, reach, module):
    monkeypatch.setitem(sys.modules, "hid", module)
    with pytest.raises(LinkFault, match=r'pip install "mesurage\[hid\]"'):
        reach("hid:", "ut61e+")


@pytest.mark.parametrize("text", ["hid:10c4", "hid:1234", "hid:10c4:zzzz", "hid:10c4:ea80:"])
def test_a_bad_address(text):
    with pytest.raises(InputError, match="hid:VID:PID"):
        parse_address(text)
