"""From an address to a driver whose link is proved and in step."""

import re
from time import perf_counter

from ..config.address import Address
from ..config.catalogue import identify
from ..config.model import Model, Wiring
from ..vocabulary.errors import quote
from ..vocabulary.language import _
from .driver import Driver, LinkFault
from .links.link import Link
from .links.opening import open_link, unreachable
from .protocols import driver_class
from .trace import follow

GREETING_SECONDS = 2.5
# A 34401A needs two stop bits, and an instrument that needs one takes the second for a pause.
UNKNOWN_WIRING = Wiring(framing="8N2")
# A maker's name and two more fields, which no reading, list or error report looks like.
_IDENTITY = re.compile(r"[^,]*?[A-Za-z]{2}[ -~]*,[ -~]*,")


def connect(
    address: Address,
    model: Model | None,
    wiring: Wiring | None = None,
    timeout: float | None = None,
) -> Driver:
    """With no model, the instrument is asked. With no timeout, one is fitted to its settings."""
    asks = model is None or driver_class(model).answers_idn
    wiring = wiring or (model.wiring if model else UNKNOWN_WIRING)
    link = open_traced(address, wiring, timeout or GREETING_SECONDS)
    try:
        if asks:
            link.identity = ask_identity(link, model)
        model = _model_of(link, model)
        return driver_class(model)(link, model, timeout)
    except BaseException:
        link.close()
        raise


def open_traced(address: Address, wiring: Wiring, timeout: float) -> Link:
    """Open a link, which writes to the trace if one is being kept."""
    note = follow(address.typed)
    try:
        link = open_link(address, wiring, timeout)
    except LinkFault as fault:
        if note:
            note("fault", cause=fault.cause, message=str(fault))
        raise
    if note:
        settings = {"baud": wiring.baud, "framing": wiring.framing}
        note("open", kind=address.kind, **(settings if address.kind == "serial" else {}))
        link.note = note
    return link


def ask_identity(link: Link, model: Model | None, query: str = "*IDN?") -> str:
    """Discard all that comes before the identity: it answers someone else's query."""
    try:
        link.drain()
        link.write(query)
        deadline = perf_counter() + link.timeout
        while True:
            line = link.line(deadline).decode("latin-1")
            if (model and model.matches(line)) or _IDENTITY.match(line[:200]):
                return line
    except LinkFault as fault:
        if link.heard:
            cause = "identity" if fault.cause == "timeout" else fault.cause
            problem = _(
                "{address} sends data but no identity. Check the address and the baud rate.",
                address=link.address.typed,
            )
        else:
            cause, problem = "unreachable", str(unreachable(link.address))
        if model is None and (link.heard or link.address.kind == "serial"):
            problem += " " + _("A handheld meter gives no identity: name it with --model.")
        raise LinkFault(cause, problem) from fault


def _model_of(link: Link, named: Model | None) -> Model:
    if named and (not link.identity or not named.identity or named.matches(link.identity)):
        return named
    if named:
        raise wrong_model(link.address, link.identity, named)
    if found := identify(link.identity):
        return found
    raise LinkFault("identity", unknown_model(link.address, link.identity))


def wrong_model(address: Address, identity: str, named: Model) -> LinkFault:
    return LinkFault(
        "identity",
        _(
            "{address} answers {identity}, so it is not a {model}. Check the address and "
            "the model.",
            address=address.typed,
            identity=quote(identity, 100),
            model=named.name,
        ),
    )


def unknown_model(address: Address, identity: str) -> str:
    return _(
        "{address} answers {identity}, which is not a model that Mesurage knows. Check the "
        "address. If it is a SCPI multimeter, try --model scpi.",
        address=address.typed,
        identity=quote(identity, 100),
    )
