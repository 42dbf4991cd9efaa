"""Finding out what is at an address: listen first, and ask only a port that stayed silent."""

from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from time import perf_counter

from ..config.address import Address
from ..config.catalogue import identify, load_model, model_files
from ..config.model import Model, Wiring
from ..vocabulary.errors import InputError
from .connect import GREETING_SECONDS, UNKNOWN_WIRING, ask_identity, open_traced
from .driver import LinkFault
from .handheld import recognise
from .links.link import MAX_LINE
from .sources.korad import bare_identity

# Two frames of a meter that sends two a second.
LISTEN_SECONDS = 1.3
ASK_SECONDS = 0.6
USUAL_BAUDS = (9600, 115200, 19200, 4800, 38400, 57600, 2400, 1200)
_STREAMING = ("es51922", "fs9721", "fs9922")
_OWN_QUERIES = {"fluke-28x": "ID"}


@dataclass
class Finding:
    heard: bool = False
    identity: str = ""
    models: list[Model] = field(default_factory=list)  # several may send the same frames
    wiring: Wiring | None = None  # at which it was understood
    sent: list[str] = field(default_factory=list)
    problem: str = ""  # why it could not be opened


def known_models() -> list[Model]:
    models = []
    for name in model_files():
        with suppress(InputError):  # one faulty file must not hide the others
            models.append(load_model(name))
    return models


def probe(
    address: Address, models: Sequence[Model], *, send: bool = True, bauds: Sequence[int] = ()
) -> Finding:
    """`bauds` are tried as well as those of the models."""
    found = Finding()
    try:
        if address.kind in ("socket", "visa"):
            if send:
                _ask(address, UNKNOWN_WIRING, "*IDN?", GREETING_SECONDS, found)
            return found
        for wiring in _distinct(m.wiring for m in models if m.protocol in _STREAMING):
            if _listen(address, wiring, models, found):
                return found
        if send and not found.heard and address.kind == "serial":
            for query, wiring in _questions(models, bauds):
                if _ask(address, wiring, query, ASK_SECONDS, found):
                    break
    except LinkFault as fault:
        found.problem = str(fault)
    return found


def _distinct(wirings: Iterable[Wiring]) -> list[Wiring]:
    return list({(w.baud, w.framing, w.dtr, w.rts, w.reply_end): w for w in wirings}.values())


def _questions(models: Sequence[Model], bauds: Sequence[int]) -> list[tuple[str, Wiring]]:
    asked = [m for m in models if m.identity and m.protocol not in _OWN_QUERIES]
    rates = [UNKNOWN_WIRING.baud, *(m.wiring.baud for m in asked), *bauds]
    wirings = [replace(UNKNOWN_WIRING, baud=baud) for baud in rates]
    wirings += [m.wiring for m in asked if m.wiring.reply_end != UNKNOWN_WIRING.reply_end]
    own = {_OWN_QUERIES[m.protocol]: m.wiring for m in models if m.protocol in _OWN_QUERIES}
    unended = [m for m in asked if m.protocol == "korad"]
    # Last, as a question with no ending stays in the buffer of any other instrument.
    bare = [("*IDN?", wiring) for wiring in _distinct(m.wiring for m in unended)]
    return [*(("*IDN?", wiring) for wiring in _distinct(wirings)), *own.items(), *bare]


def _listen(address: Address, wiring: Wiring, models: Sequence[Model], found: Finding) -> bool:
    data = b""
    names: list[str] = []
    with closing(open_traced(address, wiring, LISTEN_SECONDS)) as link, suppress(LinkFault):
        deadline = perf_counter() + LISTEN_SECONDS
        while not names and len(data) < MAX_LINE and (wait := deadline - perf_counter()) > 0:
            data += link.receive(wait)
            names = recognise(data)
    found.heard |= bool(data)
    found.models = [m for m in models if m.protocol in names]
    # A bridge hides the baud rate, so it only orders the candidates.
    found.models.sort(key=lambda model: model.wiring.baud != wiring.baud)
    if found.models:
        found.wiring = found.models[0].wiring
    return bool(found.models)


def _ask(address: Address, wiring: Wiring, query: str, seconds: float, found: Finding) -> bool:
    with closing(open_traced(address, wiring, seconds)) as link, suppress(LinkFault):
        if found.sent:
            link.write("")  # ends what the last baud rate left in the instrument's buffer
        if query not in found.sent:
            found.sent.append(query)
        if wiring.command_end or query != "*IDN?":
            found.identity = ask_identity(link, None, query)
        elif identify(reply := bare_identity(link)):  # only the catalogue tells it from noise
            found.identity = reply
    found.heard |= link.heard
    if found.identity:
        model = identify(found.identity)
        found.wiring, found.models = wiring, [model] if model else []
    return bool(found.identity)
