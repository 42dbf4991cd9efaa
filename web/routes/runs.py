"""Starting, following and going back over runs."""

from collections.abc import AsyncIterator
from typing import Annotated, Any

from anyio import to_thread
from fastapi import APIRouter, Depends, Header, Query
from fastapi.responses import Response, StreamingResponse
from pydantic import Field
from sqlalchemy import ColumnElement, and_, true

from ...acquisition.session import Session
from ...acquisition.store import schema
from ...acquisition.store.exclusions import excluded
from ...acquisition.store.runs import Run, find_run, list_runs
from ...api.compare import compare
from ...api.exclusions import series_named, set_aside
from ...api.stored import results_of, summary
from ...publishing.result import Result
from ...vocabulary.errors import InputError, quote, suggest
from ...vocabulary.language import _
from ...vocabulary.writing import Style
from .. import limits
from ..access import AskedRun, AskedStyle, Caller, run_for
from ..answers import Body, Json, Refusal
from ..calculation_answers import describe
from ..hiding import without_truth
from ..starting import NewRun, Text, group_plan, owner_plan
from ..state import ServerState, State
from ..stream import Stream, follower_from
from ..traces import reading_record

STOP_SECONDS = 10.0

router = APIRouter(prefix="/api/runs", tags=["runs"])


class Answer(Body):
    text: Text


class Exclusion(Body):
    quantity: Text
    readings: list[int] = Field(max_length=limits.MAX_PAGE, description="Numbered from 1.")
    reason: Annotated[str, Field(max_length=500)] = ""
    excluded: bool = Field(True, description="False puts them back.")


class Stored(Body):
    run: int
    name: Text


class Pair(Body):
    a: Stored
    b: Stored


@router.post("", status_code=201)
async def start(asked: NewRun, caller: Caller, state: State, style: AskedStyle) -> dict[str, int]:
    """Start a run. It goes on whether or not anyone follows it."""
    state.database.require_file()
    group = caller.group

    def begin() -> int:
        if group:
            assert state.classroom
            plan = group_plan(asked, group, state.classroom)
        else:
            plan = owner_plan(asked, state.settings)
        return state.runner.start(plan.bench, plan.options, style, group, plan.experiment)

    # A class starts all at once, which must not delay the readings of those who came first.
    return {"run": await to_thread.run_sync(begin, limiter=state.starting if group else None)}


@router.get("")
def runs(
    caller: Caller,
    state: State,
    limit: Annotated[int, Query(ge=1, le=500)] = 50,
    before: Annotated[int | None, Query(ge=1, le=10**9)] = None,
    running: bool = False,
) -> dict[str, Any]:
    """The latest runs that the caller may see, newest first."""
    number = schema.runs.c.id
    own: ColumnElement[bool] = number.in_(list(caller.group.runs)) if caller.group else true()
    own = and_(own, number < before) if before else own
    if running:
        unfinished = list_runs(state.database, and_(own, schema.runs.c.outcome.is_(None)))
        found = [run for run in unfinished if run.state == "running"]
    else:
        found = list_runs(state.database, own, limit + 1)
    records = []
    for run in reversed(found[-limit:]):
        group = state.classroom.group_of_run(run.id) if state.classroom else None
        record = summary(without_truth(run) if caller.group else run)
        records.append(record | {"group": group.name if group else None})
    return {"runs": records, "more": len(found) > limit}


@router.post("/compare")
def compare_runs(pair: Pair, caller: Caller, state: State, style: AskedStyle) -> Json:
    """Whether two stored results agree. An error that they share does not count."""
    a, b = (_result(run_for(caller, state, one.run), one.name, style) for one in (pair.a, pair.b))
    options = {key: getattr(style, key) for key in ("convention", "notation", "k", "coverage")}
    compared = compare(a, b, lang=style.lang, **options)
    return Json(describe(compared))


@router.get("/{run}")
async def view(run: AskedRun, state: State, style: AskedStyle, wait: bool = False) -> Response:
    """All that the page shows of a run. A long one is `partial` at first, unless `wait`."""
    analysed = await state.views.analysis(run, style, wait=wait)
    whole = await state.views.whole(run, state.runner.session(run.id), analysed)
    return Response(whole, media_type="application/json")


async def _a_stream(caller: Caller, state: State) -> AsyncIterator[None]:
    most = limits.MAX_GROUP_STREAMS if caller.group else limits.MAX_STREAMS
    too_many = _("{most} pages are already following runs. Close one.", most=most)
    with state.one_of(most, "stream", caller.group, too_many):
        yield


@router.get(
    "/{run}/events",
    dependencies=[Depends(_a_stream)],
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {}}}},
)
async def events(
    run: AskedRun,
    caller: Caller,
    state: State,
    style: AskedStyle,
    after: Annotated[str | None, Query(description="A view's cursor, or 0.")] = None,
    last_event_id: Annotated[str | None, Header()] = None,
) -> StreamingResponse:
    """Server-sent events: `reading`, `view`, and at last `end`."""
    follower = await state.views.read(lambda: follower_from(run, last_event_id or after))
    stream = Stream(state, run, style, follower)
    return StreamingResponse(stream.events(caller.group), media_type="text/event-stream")


@router.post("/{run}/stop")
def stop(run: AskedRun, state: State) -> dict[str, Any]:
    """End a run with what it has. Stopping one that has ended changes nothing."""
    driven = state.runner.stop(run.id, STOP_SECONDS)
    now = find_run(state.database, run.id).state
    if now == "running" and not driven:
        raise _not_ours()
    return {"run": run.id, "state": now}


@router.post("/{run}/answer")
def answer(given: Answer, run: AskedRun, state: State) -> dict[str, Any]:
    """Reply to the view's `question`."""
    _asking(state, run).questions.answer(given.text)
    return {"run": run.id}


@router.get("/{run}/readings")
def readings(
    run: AskedRun,
    quantity: str | None = None,
    first: Annotated[int, Query(alias="from", ge=1, le=10**12)] = 1,
    limit: Annotated[int, Query(ge=1, le=limits.MAX_PAGE)] = 100,
) -> Json:
    """The readings of one quantity, by default the first, from that number on."""
    series = series_named(run, next(iter(run.series), "") if quantity is None else quantity)
    count, aside = series.count(), excluded(series)
    records = [
        reading_record(run, one)
        | {"excluded": one.number in aside, "reason": aside.get(one.number)}
        for one in series.rows(first - 1, min(count, first - 1 + limit))
    ]
    return Json({"quantity": series.name, "unit": series.unit, "count": count, "readings": records})


@router.post("/{run}/exclusions")
def exclude(asked: Exclusion, run: AskedRun) -> dict[str, Any]:
    """Leave readings out of the results, with the reason. They stay in the database."""
    set_aside(run, asked.quantity, asked.readings, asked.reason, restore=not asked.excluded)
    aside = excluded(series_named(run, asked.quantity))
    return {"exclusions": [{"reading": number, "reason": why} for number, why in aside.items()]}


def _result(run: Run, name: str, style: Style) -> Result:
    results = {one.name: one for one in results_of(run, style)}
    if name not in results:
        problem = _("No result is named {name}.", name=quote(name))
        raise InputError(f"{problem} {suggest(name, results)}")
    return results[name]


def _asking(state: ServerState, run: Run) -> Session:
    session = state.runner.session(run.id)
    if not session and run.state == "running":
        raise _not_ours()
    if not session or session.questions.open is None:
        raise Refusal(409, _("This run is not waiting for an answer."))
    return session


def _not_ours() -> Refusal:
    return Refusal(409, _("Another program drives this run. Go to where it was started."))
