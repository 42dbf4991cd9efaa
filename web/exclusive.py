"""Telling when two addresses are one instrument."""

import ipaddress
import os
import re
import socket
from collections.abc import Hashable

from ..config.address import Address
from ..config.bench import Bench


def instrument_keys(bench: Bench) -> dict[Hashable, str]:
    """A key for each real instrument, however its address is spelt, and that spelling."""
    addresses = (one.address for one in bench.instruments.values())
    return {_key(one): one.typed for one in addresses if one.kind not in ("sim", "manual")}


def _key(address: Address) -> Hashable:
    if address.host:
        return _number_of(address.host), address.port
    if address.kind == "serial" and address.target.startswith("/"):
        return os.path.realpath(address.target)
    # VISA lets the first board's number, the usual device's name and the class be left out.
    text = re.sub(r"^([a-z]+)0::", r"\1::", address.target.lower())
    return address.kind, text.removesuffix("::instr").removesuffix("::inst0")


def _number_of(host: str) -> str:
    try:
        return str(ipaddress.ip_address(socket.gethostbyname(host)))
    except (OSError, ValueError):  # connecting will say what is wrong with it
        return host.lower()
