"""Who is asking, and how they want results written. Routes take these as parameters."""

import sys
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Annotated, Literal

from fastapi import Depends, Request
from fastapi.security import APIKeyQuery, HTTPAuthorizationCredentials, HTTPBearer

from ..acquisition.store.runs import Run, find_run
from ..vocabulary.errors import MesurageError, StoreError
from ..vocabulary.language import _, current_language
from ..vocabulary.writing import Style, choose_style
from .answers import Refusal
from .classroom import Group, same_secret
from .hiding import without_truth
from .limits import MAX_GROUP_REQUESTS
from .state import ServerState, State

_HEADER = HTTPBearer(auto_error=False)
_QUERY = APIKeyQuery(name="token", auto_error=False)  # for event streams and downloads


@dataclass(frozen=True)
class Identity:
    role: Literal["owner", "group"]
    group: Group | None = None


async def identify(
    request: Request,
    state: State,
    header: Annotated[HTTPAuthorizationCredentials | None, Depends(_HEADER)],
    query: Annotated[str | None, Depends(_QUERY)],
) -> Identity | None:
    token = header.credentials if header else query or ""
    found = None
    if not state.needs_token or same_secret(token, state.token):
        found = Identity("owner")
    elif state.classroom and (group := state.classroom.group_of(token)):
        found = Identity("group", group)
    request.state.role = found and found.role
    return found


Visitor = Annotated[Identity | None, Depends(identify)]


async def known(state: State, visitor: Visitor) -> AsyncIterator[Identity]:
    if visitor is None:
        raise Refusal(401, _("Open the link that mesurage serve printed, or join the class."))
    most = MAX_GROUP_REQUESTS if visitor.group else sys.maxsize
    too_many = _("Your group asks too much at once. Wait a moment, then try again.")
    with state.one_of(most, "request", visitor.group, too_many):
        yield visitor


Caller = Annotated[Identity, Depends(known)]


async def owner_only(caller: Caller) -> Identity:
    if caller.group:
        raise Refusal(403, _("Only the teacher can do that."))
    return caller


def run_for(caller: Identity, state: ServerState, number: int) -> Run:
    """The only way from a request to a run. To a group, another's run does not exist."""
    absent = Refusal(404, _("There is no run {run}. Choose one from the list.", run=number))
    if caller.group and number not in caller.group.runs:
        raise absent
    try:
        run = find_run(state.database, number)
    except StoreError:
        raise
    except MesurageError as error:
        raise absent from error
    return without_truth(run) if caller.group else run


def asked_run(run: int, caller: Caller, state: State) -> Run:
    return run_for(caller, state, run)


AskedRun = Annotated[Run, Depends(asked_run)]


async def asked_style(
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
) -> Style:
    return choose_style(current_language(), convention, notation, k, coverage)


AskedStyle = Annotated[Style, Depends(asked_style)]
