"""What can be run: instrument models, and benches."""

from contextlib import suppress
from typing import Any

from fastapi import APIRouter
from markdown_it import MarkdownIt

from ...config.bench import Bench
from ...config.catalogue import load_model, model_files
from ...config.experiments import Experiment, experiments
from ...config.masking import without_secrets
from ...config.model import Model
from ...config.overrides import load_bench
from ...publishing.records.model import connection, function_status
from ...vocabulary.errors import InputError, quote
from ...vocabulary.language import _
from ...vocabulary.reading import FUNCTION_UNITS, SETTING_UNITS
from ..access import Caller, Identity
from ..answers import Refusal
from ..starting import FILE
from ..state import ServerState, State

router = APIRouter(prefix="/api", tags=["benches"])


@router.get("/instruments")
def models(caller: Caller) -> dict[str, Any]:
    """Each model, with its functions and their ranges, or what it can be set to."""
    found = []
    for name in sorted(model_files()):
        with suppress(InputError):  # a user's own file; `mesurage instruments` says what is wrong
            found.append(_model(load_model(name)))
    return {"instruments": found}


@router.get("/benches")
def benches(caller: Caller, state: State) -> dict[str, Any]:
    """Those that the caller may start."""
    own = []
    if (path := state.settings.bench) and not caller.group:
        try:
            own = [_own(load_bench(path), state)]
        except InputError as error:  # it is read again each time, so it can be edited
            own = [{"id": FILE, "title": path.name, "summary": str(error), "simulated": False}]
    return {"benches": [*own, *(_packaged(one, one.bench()) for one in _allowed(caller, state))]}


@router.get("/benches/{name}")
def bench(name: str, caller: Caller, state: State) -> dict[str, Any]:
    """With its worksheet as HTML, the keys that a run may change and, for the owner, its text."""
    chosen = next((one for one in _allowed(caller, state) if one.id == name), None)
    if chosen:
        found = chosen.bench()
        markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
        record = _packaged(chosen, found) | {"worksheet": markdown.render(chosen.worksheet())}
    elif name == FILE and state.settings.bench and not caller.group:
        found = load_bench(state.settings.bench)
        record = _own(found, state) | {"worksheet": None}
    else:
        raise Refusal(
            404, _("There is no bench {name}. Choose one from the list.", name=quote(name))
        )
    defaults = _defaults(found) | {"speed": chosen.speed if chosen else 1}
    text = None if caller.group else without_secrets(found.file.data, found.text)[1]
    return record | {"text": text, "defaults": defaults}


def _allowed(caller: Identity, state: ServerState) -> list[Experiment]:
    room = state.classroom if caller.group else None
    return [one for one in experiments() if not room or room.may_run(one.id)]


def _packaged(one: Experiment, found: Bench) -> dict[str, Any]:
    about = {"id": one.id, "title": one.title, "summary": one.summary}
    return about | {"simulated": True, "sweep": found.sweep is not None}


def _own(found: Bench, state: ServerState) -> dict[str, Any]:
    simulated = all(one.address.kind == "sim" for one in found.instruments.values())
    return {
        "id": FILE,
        "title": found.title or found.file.origin,
        "summary": found.file.origin,
        "simulated": simulated or state.settings.simulate,
        "sweep": found.sweep is not None,
    }


def _defaults(found: Bench) -> dict[str, Any]:
    if not (sweep := found.sweep):
        return {"count": found.schedule.count, "sweep": None}
    span = {"from": sweep.values[0], "to": sweep.values[-1], "points": len(sweep.values)}
    about = {"name": sweep.name, "set": sweep.setting, "unit": sweep.unit}
    return {"count": None, "sweep": span | {"count": sweep.count} | about}


def _model(model: Model) -> dict[str, Any]:
    functions = {} if model.is_source else model.functions
    return {
        "model": model.id,
        "name": model.name,
        "kind": model.kind,
        "protocol": model.protocol,
        "connection": connection(model),
        "channels": model.channels,
        "functions": {
            name: {
                "unit": FUNCTION_UNITS[name],
                "ranges": list(function.ranges),
                "accuracy": function_status(model, name) != "missing",
            }
            for name, function in functions.items()
        },
        "settings": {
            name: {"unit": SETTING_UNITS[name], "low": span.low, "high": span.high}
            for name, span in model.settings.items()
        },
    }
