"""The frame formats, by protocol."""

from . import es51922, fs9721, fs9922, metex, ut61e_plus_frames

FORMATS = {
    "es51922": es51922.FORMAT,
    "fs9721": fs9721.FORMAT,
    "fs9922": fs9922.FORMAT,
    "metex": metex.FORMAT,
    "ut61e-plus": ut61e_plus_frames.FORMAT,
}
# The model to name for a protocol, where it is not the protocol's own name.
USUAL_MODELS = {"es51922": "ut61e", "ut61e-plus": "ut61e+"}


def recognise(data: bytes) -> list[str]:
    """The protocols of which these bytes hold a valid frame."""
    return [
        protocol
        for protocol, form in FORMATS.items()
        if any(form.parse(frame) for frame in form.pattern.findall(data))
    ]
