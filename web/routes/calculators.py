"""The commands series, calc, compare and fit, on text that was typed or pasted."""

import asyncio
import atexit
import mimetypes
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import asdict
from typing import Literal, TypeVar

from anyio import CapacityLimiter, to_thread
from anyio.lowlevel import RunVar
from fastapi import APIRouter, Response

from ...vocabulary.language import _
from ...vocabulary.writing import Style
from .. import calculation_answers, limits
from ..access import AskedRun, AskedStyle, Caller, Identity
from ..answers import Json, Refusal
from ..calculations import Calc, Calculation, Compare, Fit, Series
from ..recalculation import Recalculation, recalculate
from ..state import State
from ..workers import Workers

T = TypeVar("T")
Report = Literal["html", "pdf", "tex", "md"] | None

router = APIRouter(prefix="/api", tags=["calculators"])
workers = Workers(limits.CALCULATORS, limits.MAX_CALCULATION_SECONDS)
atexit.register(workers.close)


@router.post("/series")
async def series(asked: Series, who: Caller, style: AskedStyle, report: Report = None) -> Response:
    """The mean of readings, with types A and B. With `report`, a file to download."""
    return await _respond(asked, who, style, report)


@router.post("/calc")
async def calc(asked: Calc, who: Caller, style: AskedStyle, report: Report = None) -> Response:
    """Propagate uncertainties through formulas. With `report`, a file to download."""
    return await _respond(asked, who, style, report)


@router.post("/compare")
async def compare(
    asked: Compare, who: Caller, style: AskedStyle, report: Report = None
) -> Response:
    """Tell whether two values agree. With `report`, a file to download."""
    return await _respond(asked, who, style, report)


@router.post("/fit")
async def fit(asked: Fit, who: Caller, style: AskedStyle, report: Report = None) -> Response:
    """Fit an equation to a table's points. With `report`, a file to download."""
    return await _respond(asked, who, style, report)


@router.post("/runs/{run}/recalculate")
async def again(
    run: AskedRun, asked: Recalculation, who: Caller, state: State, style: AskedStyle
) -> Response:
    """A run's results with a course's formulas, or another fit of it. Nothing is stored."""
    return Json(await _turns().take(who, recalculate, state.settings.db, run.id, asked, style))


class _Turns:
    """A caller uses one worker at a time, so that nobody can keep the class waiting."""

    def __init__(self) -> None:
        self._waiting = Counter[Identity]()
        self._own = defaultdict[Identity, asyncio.Lock](asyncio.Lock)
        self._threads = CapacityLimiter(limits.CALCULATORS)  # those that wait hold no thread

    async def take(self, who: Identity, function: Callable[..., T], *arguments: object) -> T:
        if self._waiting[who] >= limits.MAX_CALCULATIONS:
            raise Refusal(429, _("Your earlier calculations have not ended. Wait, then try again."))
        self._waiting[who] += 1
        try:
            async with self._own[who]:
                return await to_thread.run_sync(
                    lambda: workers.run(function, *arguments), limiter=self._threads
                )
        finally:
            self._waiting[who] -= 1


_TURNS = RunVar[_Turns]("turns")  # one for each server's event loop


def _turns() -> _Turns:
    _TURNS.set(turns := _TURNS.get(None) or _Turns())
    return turns


async def _respond(asked: Calculation, who: Identity, style: Style, report: Report) -> Response:
    asked.check()
    turns = _turns()
    if report is None:
        return Json(await turns.take(who, calculation_answers.answer, asked, asdict(style)))
    name = f"mesurage-{type(asked).__name__.lower()}.{report}"
    name, data = await turns.take(who, calculation_answers.report, asked, asdict(style), name)
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(data, headers=headers, media_type=mimetypes.guess_type(name)[0])
