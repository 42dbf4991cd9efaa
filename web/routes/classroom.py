"""Joining a class, and the teacher's view of it."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response

from ...config import experiments as packaged
from ...exchange.export import FORMATS
from ...vocabulary.language import _
from ..access import AskedStyle, owner_only
from ..answers import Body, Refusal
from ..class_link import invitation
from ..class_results import busiest_experiment, pooled
from ..classroom import MAX_ATTEMPTS, MAX_GROUPS, MAX_NAME, Classroom, Group
from ..state import State

router = APIRouter(prefix="/api/class", tags=["class"])
_TEACHER = [Depends(owner_only)]


async def _classroom(state: State) -> Classroom:
    if state.classroom is None:
        raise Refusal(404, _("No class is open. Start one with mesurage serve --simulate."))
    return state.classroom


Class = Annotated[Classroom, Depends(_classroom)]


class Joining(Body):
    code: str
    name: str


class Rules(Body):
    """A key that is left out stays as it is. A null experiment lets each group choose."""

    experiment: str | None = None
    open: bool = True


class Revealing(Body):
    experiment: str
    revealed: bool = True


@router.post("/join")
async def join(body: Joining, classroom: Class, request: Request) -> dict[str, str]:
    """Make a group, and give its token. It needs the class's code, and no token."""
    group = classroom.join(body.code, body.name, request.client.host if request.client else "")
    return {"token": group.token, "group": group.name}


@router.get("", dependencies=_TEACHER)
def view(
    state: State,
    classroom: Class,
    request: Request,
    style: AskedStyle,
    experiment: str | None = None,
    result: str | None = None,
) -> dict[str, Any]:
    """The invitation, the groups, and their pooled results of one experiment."""
    shown, settings = _shown(classroom, experiment), state.settings
    return {
        "code": classroom.code,
        **invitation(classroom.code, settings.host, settings.port, request.url.hostname or ""),
        **_rules(classroom),
        "limits": {"groups": MAX_GROUPS, "name": MAX_NAME, "wrong_codes": MAX_ATTEMPTS},
        "groups": [_described(group) for group in classroom.groups()],
        "experiments": [one.id for one in packaged.experiments()],
        "shown": shown,
        "revealed": (shown, classroom.circuit_seed) in classroom.revealed,
        "pooled": pooled(classroom, state.database, shown, result, style) if shown else None,
    }


@router.get("/table", dependencies=_TEACHER, response_class=Response)
def table(
    state: State,
    classroom: Class,
    style: AskedStyle,
    experiment: str | None = None,
    result: str | None = None,
) -> Response:
    """The pooled results as an Excel workbook. It holds the true value only once revealed."""
    from ...exchange.writing.class_table import class_table

    shown = _shown(classroom, experiment)
    record = pooled(classroom, state.database, shown, result, style) if shown else None
    if not record:
        raise Refusal(409, _("No group has a result yet. Try again when one has measured."))
    saved = {"Content-Disposition": f'attachment; filename="class-{shown}.xlsx"'}
    return Response(class_table(record), headers=saved, media_type=FORMATS["xlsx"].media_type)


@router.post("", dependencies=_TEACHER)
async def set_rules(body: Rules, classroom: Class) -> dict[str, Any]:
    """Choose the experiment, or close the class to new groups."""
    if "experiment" in body.model_fields_set:
        chosen = body.experiment
        classroom.experiment = None if chosen is None else packaged.experiment(chosen).id
    if "open" in body.model_fields_set:
        classroom.open = body.open
    return _rules(classroom)


@router.post("/reveal", dependencies=_TEACHER)
async def reveal(body: Revealing, classroom: Class) -> dict[str, bool]:
    """Put an experiment's true values in the teacher's view, or take them out."""
    change = classroom.revealed.add if body.revealed else classroom.revealed.discard
    change((packaged.experiment(body.experiment).id, classroom.circuit_seed))
    return {"revealed": body.revealed}


@router.post("/circuit", dependencies=_TEACHER, status_code=204)
def new_circuit(state: State, classroom: Class) -> None:
    """Hide other true values. Runs on the former circuit are stopped, and no longer pooled."""
    for group in classroom.groups():
        _stop(state, group)
    classroom.new_circuit()


@router.post("/groups/{number}/remove", dependencies=_TEACHER)
def remove(number: int, state: State, classroom: Class) -> dict[str, Any]:
    """Its token is refused, its run is stopped and its result leaves the pool."""
    group = classroom.remove(number)
    _stop(state, group)
    return _described(group)


@router.post("/groups/{number}/admit", dependencies=_TEACHER)
async def admit(number: int, classroom: Class) -> dict[str, Any]:
    """Let a removed group back in; or let one more device join a group under its name."""
    return _described(classroom.admit(number))


def _shown(classroom: Classroom, asked: str | None) -> str | None:
    if asked:
        return packaged.experiment(asked).id
    return classroom.experiment or busiest_experiment(classroom)


def _stop(state: State, group: Group) -> None:
    if group.runs:
        state.runner.stop(group.runs[-1])


def _rules(classroom: Classroom) -> dict[str, Any]:
    return {"experiment": classroom.experiment, "open": classroom.open}


def _described(group: Group) -> dict[str, Any]:
    return {key: getattr(group, key) for key in ("id", "name", "runs", "removed", "expected")}
