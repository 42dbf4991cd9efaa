"""The simulator of each protocol that a model's file can name."""

from importlib import import_module

from ..config.model import Model
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from .instrument import Instrument

PROTOCOLS = {
    "scpi": "bench.scpi:ScpiMeter",
    "es51922": "handheld.es51922:Es51922",
    "rigol-scope": "scopes.rigol:RigolScope",
}


def instrument_class(model: Model) -> type[Instrument]:
    if model.protocol not in PROTOCOLS:
        problem = _("No simulator speaks the protocol {name}.", name=quote(model.protocol))
        raise InputError(f"{problem} {suggest(model.protocol, PROTOCOLS)}")
    module, name = PROTOCOLS[model.protocol].split(":")
    found: type[Instrument] = getattr(import_module(f".{module}", __package__), name)
    return found
