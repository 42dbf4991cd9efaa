"""The application: the routes under /api, and the page's files."""

import gzip
import mimetypes
import threading
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from ..vocabulary.errors import MesurageError
from ..vocabulary.version import VERSION
from .answers import Json, Problem, explain
from .guard import Guard
from .routes import about, benches, calculators, classroom, files, monitoring, runs
from .state import ServerState, Settings

STATIC = Path(__file__).parent / "static"
_PACKING = threading.Lock()  # so that forty first requests pack it once


def create_app(settings: Settings) -> FastAPI:
    """Its `state.server` must be closed in the end."""
    refused: dict[int | str, dict[str, Any]] = {"4XX": {"model": Problem, "description": "Refused"}}
    app = FastAPI(
        title="Mesurage",
        version=VERSION,
        openapi_url="/api/openapi.json",
        docs_url=None,  # these two pages would load their scripts from the internet
        redoc_url=None,
        default_response_class=Json,
        dependencies=[Depends(_language)],
        responses=refused,
    )
    for kind in (MesurageError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, explain)
    for routes in (about, benches, runs, files, calculators, classroom, monitoring):
        app.include_router(routes.router)
    app.get("/vendor/plotly.min.js", include_in_schema=False)(_plotly)
    # Windows' registry may call these plain text, which a browser then refuses to run.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app.mount("/", StaticFiles(directory=STATIC, html=True))
    app.add_middleware(Guard, settings=settings)
    app.state.server = ServerState(settings)
    return app


async def _language(lang: Literal["en", "fr"] | None = None) -> None:
    """Describes and checks the parameter. The guard has already put it in force."""


def _plotly(request: Request) -> Response:
    """Megabytes, which a whole class fetches over one wireless network."""
    packed = "gzip" in request.headers.get("accept-encoding", "")
    headers = {"Cache-Control": "max-age=86400", "Vary": "Accept-Encoding"}
    headers |= {"Content-Encoding": "gzip"} if packed else {}
    with _PACKING:
        script = _plotly_script(packed)
    return Response(script, headers=headers, media_type="text/javascript")


@cache
def _plotly_script(packed: bool) -> bytes:
    package = find_spec("plotly")  # found, not imported
    assert package and package.origin
    script = (Path(package.origin).parent / "package_data" / "plotly.min.js").read_bytes()
    return gzip.compress(script, 2) if packed else script
