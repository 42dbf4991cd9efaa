"""The optional libraries that some links need, and how to get them."""

from collections.abc import Callable
from importlib import import_module

from ..vocabulary.errors import quote
from ..vocabulary.language import N_, _
from .links.visa import chosen_backend, resource_manager


def _usb() -> None:
    if not import_module("usb.backend.libusb1").get_backend():
        import_module("libusb_package")


def _gpib() -> None:
    try:
        import_module("gpib_ctypes")
    except ImportError:
        import_module("Gpib")  # linux-gpib's own binding


_NEEDS: dict[str, tuple[Callable[[], object], str]] = {
    "usb": (_usb, N_('USB instruments need a library: pip install "mesurage[usb]"')),
    "gpib": (
        _gpib,
        N_("GPIB needs the card's driver (linux-gpib on Linux), and: pip install gpib-ctypes"),
    ),
    "hid": (
        lambda: import_module("hid"),
        N_('HID cables need a library: pip install "mesurage[hid]"'),
    ),
}
OPTIONAL = tuple(_NEEDS)


def lacking(interface: str) -> str:
    """What to install before this interface can be used; empty if nothing."""
    if interface not in _NEEDS:
        return ""
    load, advice = _NEEDS[interface]
    try:
        load()
    except Exception:  # a binding without its system library may raise anything
        return _(advice)
    return ""


def vendor_problem() -> str:
    """Why the VISA library that the user chose does not load; empty if it does."""
    try:
        resource_manager(chosen_backend())
    except Exception:
        return _(
            "The VISA library {name} cannot be loaded. Install it, or correct or remove "
            "MESURAGE_VISA.",
            name=quote(chosen_backend(), 200),
        )
    return ""
