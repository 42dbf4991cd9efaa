"""What is plugged in, and a bench file to start from."""

import json
import os
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from pathlib import Path
from typing import Any

from ..config.address import parse_address
from ..config.catalogue import load_model
from ..config.model import Model
from ..drivers import libraries, listing
from ..drivers.discovery import Finding, known_models, probe
from ..vocabulary.errors import InputError, MesurageError, quote
from ..vocabulary.language import _, language
from ..vocabulary.text import printable, system_reason
from ..vocabulary.writing import choose_style

_AT_ONCE = 64
_NAMES = {"multimeter": "meter", "oscilloscope": "scope"}
Record = dict[str, Any]


def scan(
    *,
    network: bool = False,
    listen_only: bool = False,
    output: str | os.PathLike[str] | None = None,
    lang: str | None = None,
) -> Record:
    """The `instruments` found, `notes` on what could not be searched, and a starting `bench`.

    The network is searched only on request. `output` names a new file for the bench.
    """
    with language(choose_style(lang).lang):
        if output is not None and os.path.lexists(output):
            raise InputError(_("{path} exists already. Choose another name.", path=output))
        places, notes = _places(network)
        models = known_models()
        with ThreadPoolExecutor(_AT_ONCE) as pool:
            jobs = [
                pool.submit(copy_context().run, _examine, place, models, not listen_only)
                for place in places
            ]
        found = [job.result() for job in jobs]
        bench = _bench([one for one in found if one["models"]])
        if output is not None and bench:
            _create(Path(output), bench)
        return {"instruments": found, "notes": notes, "bench": bench or None}


def _places(network: bool) -> tuple[list[listing.Place], list[str]]:
    listers = {"serial": listing.serial, "usb": listing.usb, "gpib": listing.gpib}
    listers |= {"hid": listing.hid} | ({"network": listing.network} if network else {})
    places: dict[str, listing.Place] = {}
    notes = []
    for interface, lister in listers.items():
        if advice := libraries.lacking(interface):
            notes.append(advice)
            continue
        try:
            for place in lister():
                places.setdefault(place.address, place)
        except Exception as error:  # the libraries share no base class
            notes.append(
                _(
                    "The {interface} listing failed: {detail}. See: mesurage doctor",
                    interface=interface,
                    detail=quote(error, 200),
                )
            )
    return list(places.values()), notes


def _examine(place: listing.Place, models: list[Model], send: bool) -> Record:
    try:
        address = parse_address(place.address)
    except InputError as error:
        found, serial = Finding(problem=str(error)), False
    else:
        found, serial = probe(address, models, send=send), address.kind == "serial"
    return {
        **place._asdict(),
        "models": [model.id for model in found.models],
        "identity": found.identity or None,
        "baud": found.wiring.baud if serial and found.wiring else None,
        "sent": found.sent,
        "message": _verdict(found),
    }


def _verdict(found: Finding) -> str:
    if found.identity and found.models:
        return found.models[0].name
    if found.identity:
        return _(
            "{identity} is not a known model. If it is a SCPI multimeter, try --model scpi.",
            identity=quote(found.identity, 100),
        )
    if found.models:
        return _(
            "Its frames are those of: {models}. Check the model, which sets the accuracy.",
            models=", ".join(model.id for model in found.models),
        )
    if found.problem:
        return found.problem
    if found.heard:
        return _("It sends data that is not recognised.")
    return _("No answer.") if found.sent else _("Nothing was heard, and nothing was sent.")


def _bench(found: list[Record]) -> str:
    blocks, measures = [], False
    for number, one in enumerate(found, 1):
        model = load_model(one["models"][0])
        name = f"{_NAMES.get(model.kind, model.kind)}{number}"
        lines = [
            f"# {printable(one['identity'] or one['message'])}",
            f"[instruments.{name}]",
            f"address = {_string(one['address'])}",
            f"model = {_string(model.id)}",
        ]
        if one["baud"] not in (None, model.wiring.baud):
            lines.append(f"link = {{ baud = {one['baud']} }}")
        if model.is_source:  # commented out, as only a sweep uses it, and that switches it on
            blocks.append("\n# ".join(lines))
            continue
        measures = True
        lines += [
            f"\n[quantities.X{number}]",
            f'instrument = "{name}"',
            f'function = "{next(iter(model.functions))}"  # {", ".join(model.functions)}',
        ]
        blocks.append("\n".join(lines))
    return "\n\n".join([*blocks, "[schedule]\ncount = 10\n"]) if measures else ""


def _string(text: str) -> str:
    """JSON's escapes are TOML's, but for DEL."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _create(path: Path, text: str) -> None:
    try:
        with path.open("x", encoding="utf-8", errors="replace") as file:
            file.write(text)
    except OSError as error:
        raise MesurageError(
            _(
                "{path} cannot be written ({reason}). Check its folder, or choose another name.",
                path=path,
                reason=system_reason(error),
            )
        ) from error
