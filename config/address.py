"""Where an instrument is."""

import re
from typing import Literal, NamedTuple

from ..vocabulary.errors import InputError, quote
from ..vocabulary.language import _

_HOST = r"[A-Za-z0-9._-]+"


class Address(NamedTuple):
    """`target` is what the library opens: a VISA string, a pyserial port or URL, a model, or
    what follows "hid:".
    """

    kind: Literal["socket", "visa", "serial", "hid", "sim", "manual"]
    target: str
    typed: str  # as the user wrote it, for messages
    host: str = ""
    port: int = 0


def parse_address(text: str) -> Address:
    typed = text.strip()
    if found := re.fullmatch(r"(?i)sim:(.+)", typed):
        return Address("sim", found[1].strip().lower(), typed)
    if typed.lower().startswith("hid:"):
        return _hid(typed)
    if found := re.fullmatch(rf"(?i)(socket|rfc2217)://({_HOST}):(\d{{1,5}})(\?\S*)?", typed):
        return Address("serial", typed, typed, found[2], _port(found[3], typed))
    found = re.fullmatch(rf"(?i)TCPIP\d*::({_HOST})::(\d{{1,5}})::SOCKET", typed)
    if found := found or re.fullmatch(rf"({_HOST}):(\d{{1,5}})", typed):
        host, port = found[1], _port(found[2], typed)
        return Address("socket", f"TCPIP::{host}::{port}::SOCKET", typed, host, port)
    # pyserial opens these itself: it can lock the port and set DTR and RTS, and pyvisa-py cannot.
    if found := re.fullmatch(r"(?i)(?:ASRL)?(?:\\\\\.\\)?COM(\d+):?(?:::INSTR)?", typed):
        return Address("serial", f"COM{found[1]}", typed)
    if found := re.fullmatch(r"(?i)ASRL(\d+)(?:::INSTR)?", typed):
        return Address("serial", f"COM{found[1]}", typed)
    if found := re.fullmatch(r"(?:ASRL)?((?:/|socket://|rfc2217://)[^\0\n]+?)(?:::INSTR)?", typed):
        return Address("serial", found[1], typed)
    if re.fullmatch(r"(?i)(?:TCPIP|USB|GPIB)\d*::[!-~]+(?<!::SOCKET)", typed):
        return Address("visa", typed, typed)
    raise _unreadable(typed)


def _hid(typed: str) -> Address:
    if not re.fullmatch(r"(?i)hid:([0-9a-f]{4}:[0-9a-f]{4}(:[ -~]{1,126})?)?", typed):
        raise InputError(
            _(
                "{text} is not the address of a USB cable. Write hid: alone, hid:VID:PID as in "
                "hid:10c4:ea80, or hid:VID:PID:SERIAL.",
                text=quote(typed),
            )
        )
    return Address("hid", typed[len("hid:") :], typed)


def _port(digits: str, typed: str) -> int:
    if not 0 < int(digits) < 65536:
        raise _unreadable(typed)
    return int(digits)


def _unreadable(typed: str) -> InputError:
    return InputError(
        _(
            "{text} is not an instrument address. Write COM3, /dev/ttyUSB0, host:5025, "
            "TCPIP::host::5025::SOCKET, another VISA resource, or sim:34461a for a simulator.",
            text=quote(typed),
        )
    )
