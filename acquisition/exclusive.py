"""One run at a time on a real instrument: a second would change its range under the first."""

import hashlib
import os
import re
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from ..config.address import Address
from ..config.bench import Bench
from ..vocabulary.errors import InstrumentError, quote
from ..vocabulary.language import _
from .opening import Options
from .store.database import Database
from .store.lock import RunLock

_SCPI_PORT = 5025


class InUse(InstrumentError):
    """Another run has the instrument."""


@contextmanager
def claim_instruments(bench: Bench, options: Options, database: Database) -> Iterator[None]:
    """Against every run of this database, whichever process drives it."""
    addresses = [] if options.simulate else [one.address for one in bench.instruments.values()]
    places = {place_of(one): one.typed for one in addresses if one.kind not in ("sim", "manual")}
    with ExitStack() as held:
        for place, typed in places.items():
            lock = RunLock(database, hashlib.sha256(os.fsencode(place)).hexdigest())
            if not lock.take():
                problem = _("Another run is using {address}. Stop it first.", address=quote(typed))
                raise InUse(problem)
            held.callback(lock.release)
        yield


def place_of(address: Address) -> str:
    """The same for each spelling of an address."""
    if address.host:
        return f"{_number_of(address.host)}:{address.port}"
    if address.kind == "serial" and address.target.startswith("/"):
        return os.path.realpath(address.target)
    # VISA lets the first board's number, the usual device's name and the class be left out.
    text = re.sub(r"^([a-z]+)0::", r"\1::", address.target.lower()).removesuffix("::instr")
    if found := re.fullmatch(r"tcpip::([^:]+)(?:::inst0|::hislip0)?", text):
        return f"{_number_of(found[1])}:{_SCPI_PORT}"
    return f"{address.kind}:{text}"


def _number_of(host: str) -> str:
    try:
        return socket.gethostbyname(host)
    except (OSError, ValueError):  # connecting will say what is wrong with it
        return host.lower()
