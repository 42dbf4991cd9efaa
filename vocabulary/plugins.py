"""Finding a protocol's class, in the package or through an entry point."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from .errors import InputError, quote, suggest
from .language import _


def protocol_class(protocol: str, built_in: Mapping[str, str], package: str) -> Any:
    """`package` is also the name of the group of entry points."""
    if protocol in built_in:
        module, name = built_in[protocol].split(":")
        return getattr(import_module(f"{package}.{module}"), name)
    from importlib.metadata import entry_points

    added = entry_points(group=package)
    if protocol not in added.names:
        problem = _("{group} has no protocol {name}.", group=package, name=quote(protocol))
        raise InputError(f"{problem} {suggest(protocol, [*built_in, *added.names])}")
    try:
        return added[protocol].load()
    except Exception as error:  # someone else's code
        raise InputError(
            _(
                "The plug-in for the protocol {name} cannot be loaded: {reason}. Install it again.",
                name=quote(protocol),
                reason=quote(repr(error), 200),
            )
        ) from error
