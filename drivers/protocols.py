"""The driver of each protocol that a model's file can name."""

from importlib import import_module

from ..config.model import Model
from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _
from .driver import Driver

PROTOCOLS = {
    "scpi": "bench.scpi:ScpiMeter",
    "es51922": "handheld.meter:FrameMeter",
    "rigol-scope": "scopes.rigol:RigolScope",
}


def driver_class(model: Model) -> type[Driver]:
    if model.protocol not in PROTOCOLS:
        problem = _("No driver speaks the protocol {name}.", name=quote(model.protocol))
        raise InputError(f"{problem} {suggest(model.protocol, PROTOCOLS)}")
    module, name = PROTOCOLS[model.protocol].split(":")
    found: type[Driver] = getattr(import_module(f".{module}", __package__), name)
    return found
