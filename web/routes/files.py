"""A run as a file to download."""

from collections.abc import AsyncIterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Literal

from fastapi import APIRouter, Depends
from fastapi.responses import FileResponse

from ...vocabulary.language import _
from ..access import AskedRun, AskedStyle, Caller
from ..files import Order
from ..limits import MAX_DOWNLOADS
from ..state import State

router = APIRouter(prefix="/api/runs/{run}", tags=["runs"], default_response_class=FileResponse)


async def _folder(caller: Caller, state: State) -> AsyncIterator[Path]:
    """It goes once the answer is sent."""
    too_many = _("Other files are being prepared for you. Wait for them, then try again.")
    with (
        state.one_of(MAX_DOWNLOADS, "download", caller.group, too_many),
        TemporaryDirectory(prefix="mesurage-", ignore_cleanup_errors=True) as folder,
    ):
        yield Path(folder)


Folder = Annotated[Path, Depends(_folder)]


@router.get("/export")
async def export(
    run: AskedRun,
    caller: Caller,
    state: State,
    style: AskedStyle,
    folder: Folder,
    format: Literal["csv", "csv-fr", "regressi", "xlsx", "json"] = "csv",
) -> FileResponse:
    """The readings, as `mesurage export` writes them."""
    path = await state.files.make(Order(run.id, format, style, caller.group is not None), folder)
    return FileResponse(path, filename=path.name)


@router.get("/report")
async def report(
    run: AskedRun,
    caller: Caller,
    state: State,
    style: AskedStyle,
    folder: Folder,
    format: Literal["html", "pdf", "tex", "md"] = "html",
) -> FileResponse:
    """A report; in a zip archive, if its figures are separate files."""
    group = caller.group
    order = Order(run.id, format, style, group is not None, group.name if group else None)
    path = await state.files.make(order, folder)
    return FileResponse(path, filename=path.name)
