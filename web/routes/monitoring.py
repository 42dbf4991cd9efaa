"""For programs that watch the server, at the paths where they usually look."""

from fastapi import APIRouter, Depends
from fastapi.responses import PlainTextResponse

from ...acquisition.store.runs import list_runs
from ...publishing.feeds.prometheus import MEDIA_TYPE
from ...vocabulary.errors import StoreError
from ..access import owner_only
from ..answers import Json
from ..state import State

router = APIRouter(tags=["monitoring"])


@router.get("/metrics", dependencies=[Depends(owner_only)], response_class=PlainTextResponse)
def metrics(state: State) -> PlainTextResponse:
    """The runs in progress and the latest ones, for Prometheus."""
    return PlainTextResponse(state.metrics.text(), media_type=MEDIA_TYPE)


@router.get("/health")
def health(state: State) -> Json:
    """200 while the server can do its work, else 503. It needs no token, so it gives no cause."""
    try:
        list_runs(state.database, limit=1)
        well = state.runner.storing and not state.runner.closing
    except StoreError:
        well = False
    return Json({"status": "ok" if well else "failing"}, 200 if well else 503)
