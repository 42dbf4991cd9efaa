"""The link by which students join, as a phone on the same network can reach it."""

import socket
from functools import lru_cache
from ipaddress import ip_address
from typing import Any

import segno

from .state import is_loopback

# Interfaces of virtual machines, containers and tunnels, which a phone in the room cannot reach.
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vbox", "virtualbox", "vmnet", "vmware", "tun")
_EVERY_INTERFACE = {"0.0.0.0": socket.AF_INET, "::": socket.AF_INET6}


def invitation(code: str, listening: str, port: int, visited: str) -> dict[str, Any]:
    """`listening` is the server's --host, and `visited` the host in the teacher's browser.

    `links` has the likeliest first. Only where `reach` is "network" can another device use them.
    """
    if is_loopback(listening):
        hosts, reach = [listening], "computer"
    elif listening not in _EVERY_INTERFACE:
        hosts, reach = [listening], "network"
    else:
        hosts = [] if is_loopback(visited) or visited in _EVERY_INTERFACE else [visited]
        hosts += [host for host in own_addresses(_EVERY_INTERFACE[listening]) if host != visited]
        hosts, reach = (hosts, "network") if hosts else ([visited], "offline")
    sites = [
        f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}" for host in hosts
    ]
    return {"reach": reach, "links": [_link(f"{site}/#/join/{code}") for site in sites]}


def own_addresses(family: socket.AddressFamily) -> list[str]:
    """From the system's table of interfaces: no packet is sent and no name is looked up."""
    import psutil

    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (any(word in name.lower() for word in _VIRTUAL), ip_address(entry.address))
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == family
    ]
    found.sort(key=lambda pair: (pair[0], not pair[1].is_private))
    usable = (one for _virtual, one in found if not (one.is_loopback or one.is_link_local))
    return [str(address) for address in usable]


@lru_cache(maxsize=32)
def _link(url: str) -> dict[str, str]:
    picture = segno.make_qr(url, error="m").svg_data_uri(omitsize=True, light="#fff")
    return {"url": url, "qr": picture}
