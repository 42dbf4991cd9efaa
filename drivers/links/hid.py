"""A link through one of UNI-T's USB cables, which are HID devices and not serial ports."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from ...vocabulary.errors import quote
from ...vocabulary.language import _
from ..driver import LinkFault
from .link import MAX_LINE, WAIT_SECONDS, Link

_REPORT_BYTES = 64
_EIGHT_BITS = 3


class _Chip(NamedTuple):
    setup: Callable[[int], list[bytes]]  # the feature reports, for a baud rate
    pack: Callable[[bytes], bytes] | None  # None if the cable only listens
    idle: int = 0  # the first byte of a report is this plus the number of data bytes


_CP2110 = _Chip(
    lambda baud: [b"\x41\x01", b"\x50" + baud.to_bytes(4) + bytes([0, 0, _EIGHT_BITS, 0])],
    lambda data: bytes([len(data)]) + data,
)
_CH9329 = _Chip(
    lambda _baud: [], lambda data: (bytes([0, len(data)]) + data).ljust(1 + _REPORT_BYTES, b"\0")
)
# At eight bits, a seven-bit meter's parity comes through for its parser to check.
_CH9325 = _Chip(
    lambda baud: [b"\0" + baud.to_bytes(4, "little") + bytes([_EIGHT_BITS])], None, 0xF0
)
_OWN_CABLES = {"10c4:ea80": _CP2110, "1a86:e429": _CH9329}  # those of the UT61E+
_UT_D04 = {"1a86:e008": _CH9325, "04fa:2490": _CH9325}
CABLES = _OWN_CABLES | _UT_D04


class HidLink(Link):
    def _open(self) -> None:
        library = self._library()
        self._chip, path = self._find(library)
        self._device = library.device()
        try:
            self._device.open_path(path)
            self._device.set_nonblocking(True)
            for report in self._chip.setup(self.wiring.baud):
                _check(self._device.send_feature_report(report))
        except OSError as error:
            self._device.close()
            raise self._refusal(
                _(
                    "Close any other program that uses the cable. On Linux, give yourself access "
                    "to it with a udev rule."
                )
            ) from error

    def _library(self) -> ModuleType:
        advice = _('HID cables need a library: pip install "mesurage[hid]"')
        try:
            library = import_module("hid")
        except ImportError as error:
            raise self._refusal(advice) from error
        if not hasattr(library, "device"):  # another package installs a module of this name
            raise self._refusal(advice)
        return library

    def _find(self, library: ModuleType) -> tuple[_Chip, bytes]:
        target = self.address.target
        named, serial = target[:9].lower(), target[10:]
        if named and named not in CABLES:
            raise self._refusal(_("Choose from: {choices}.", choices=", ".join(CABLES)))
        usual = _OWN_CABLES if "usb-hid" in self.wiring.interfaces else _UT_D04
        wanted = [named] if named else list(usual)
        found = {
            device["path"]: (cable, device["serial_number"] or "")
            for cable in wanted
            for device in library.enumerate(int(cable[:4], 16), int(cable[5:], 16))
            if not serial or device["serial_number"] == serial
        }
        if not found:
            raise self._refusal(
                _(
                    "No such cable is plugged in ({cables}). Plug it in, and check the address "
                    "and the model.",
                    cables=", ".join(wanted),
                )
            )
        if len(found) > 1:
            names = (f"hid:{cable}:{number}".rstrip(":") for cable, number in found.values())
            raise self._refusal(
                _(
                    "Several cables match: {cables}. Give the address of one, or unplug the "
                    "others.",
                    cables=", ".join(quote(name, 80) for name in names),
                )
            )
        [(path, (cable, _number))] = found.items()
        return CABLES[cable], path

    def _refusal(self, advice: str) -> LinkFault:
        problem = _("{address} cannot be opened.", address=self.address.typed)
        return LinkFault("unreachable", f"{problem} {advice}")

    def _send(self, data: bytes) -> None:
        if self._chip.pack:
            _check(self._device.write(self._chip.pack(data)))

    def _receive(self, wait: float) -> bytes:
        data, milliseconds = b"", round(1000 * min(wait, WAIT_SECONDS))
        # To the end of the queue: the UT-D04 fills it with empty reports, and old data hides there.
        for _report in range(MAX_LINE):
            if not (report := bytes(self._device.read(_REPORT_BYTES, milliseconds))):
                break
            milliseconds = 0
            if 0 < (count := report[0] - self._chip.idle) < len(report):
                data += report[1 : 1 + count]
        return data

    def _release(self) -> None:
        self._device.close()


def _check(written: int) -> None:
    """The library gives -1 where it could raise."""
    if written < 0:
        raise OSError
