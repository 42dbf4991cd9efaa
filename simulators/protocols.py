"""The simulator of each protocol that a model's file can name."""

from ..config.model import Model
from ..vocabulary.plugins import protocol_class
from .instrument import Instrument

PROTOCOLS = {
    "scpi": "bench.scpi:ScpiMeter",
    "es51922": "handheld.es51922:Es51922",
    "rigol-scope": "scopes.rigol:RigolScope",
    "keithley": "bench.keithley:Keithley",
    "siglent-meter": "bench.siglent:SiglentMeter",
    "fluke-88": "bench.fluke:Fluke88",
    "generic-scpi": "bench.generic:GenericMeter",
    "rigol-meter": "bench.rigol:RigolMeter",
    "owon": "bench.owon:Owon",
    "fluke-28x": "handheld.fluke:Fluke28x",
    "ut61e-plus": "handheld.ut61e_plus:Ut61ePlus",
    "keysight-scope": "scopes.keysight:KeysightScope",
    "tektronix-scope": "scopes.tektronix:TektronixScope",
    "siglent-scope": "scopes.siglent:SiglentScope",
    "rigol-supply": "sources.rigol:RigolSupply",
    "rigol-generator": "sources.rigol:RigolGenerator",
    "korad": "sources.korad:Korad",
    "keysight-generator": "sources.keysight:KeysightGenerator",
    "siglent-generator": "sources.siglent:SiglentGenerator",
    "fs9721": "handheld.fs9721:Fs9721",
    "fs9922": "handheld.fs9922:Fs9922",
    "metex": "handheld.metex:Metex",
    "line": "line:LineSender",
    "manual": "line:LineSender",
}


def instrument_class(model: Model) -> type[Instrument]:
    found: type[Instrument] = protocol_class(model.protocol, PROTOCOLS, __package__)
    return found
