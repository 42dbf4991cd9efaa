"""The shape of every answer: strict JSON, and one message for each refusal."""

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict
from starlette.exceptions import HTTPException

from ..acquisition.exclusive import InUse
from ..publishing.as_json import as_json
from ..vocabulary.errors import InputError, InstrumentError, StoreError, quote
from ..vocabulary.language import _


class Refusal(InputError):
    """A refusal, with the HTTP status that names its kind."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


class Json(JSONResponse):
    def render(self, content: object) -> bytes:
        return as_json(content).encode()


class Body(BaseModel):
    """A misspelt key is refused: ignoring it would measure something else than was asked."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Problem(BaseModel):
    error: str


def refusal(status: int, message: str) -> Json:
    return Json({"error": message}, status, {"WWW-Authenticate": "Bearer"} if status == 401 else {})


async def explain(request: Request, error: Exception) -> Json:
    if isinstance(error, RequestValidationError):
        return refusal(400, _misshapen(error))
    if isinstance(error, HTTPException):
        unknown = _("There is no such route. They are listed in /api/openapi.json.")
        return refusal(
            error.status_code, unknown if error.status_code in (404, 405) else error.detail
        )
    stored = isinstance(error, StoreError)
    names_folders = stored or request.app.state.server.database.name in str(error)
    if names_folders and getattr(request.state, "role", None) != "owner":
        return refusal(503, _("The database cannot be used. Tell the teacher."))
    if stored:
        return refusal(503, str(error))
    usual = 409 if isinstance(error, InUse) else 502 if isinstance(error, InstrumentError) else 400
    return refusal(getattr(error, "status", usual), str(error))


def _misshapen(error: RequestValidationError) -> str:
    first = error.errors()[0]
    key = quote(".".join(map(str, first["loc"][1:])))
    if first["type"] == "json_invalid" or len(first["loc"]) < 2:
        return _("The request must be a JSON object, sent as application/json.")
    if first["type"] == "missing":
        return _("The request lacks {key}. Add it.", key=key)
    if first["type"] == "extra_forbidden":
        return _("The key {key} is unknown. The keys are listed in /api/openapi.json.", key=key)
    return _("The value of {key} is refused ({reason}).", key=key, reason=first["msg"])
