"""What one server holds."""

import ipaddress
import os
import re
import secrets
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from anyio import CapacityLimiter
from fastapi import Depends, Request

from ..acquisition.store.database import Database, Location, server_of
from ..api.metrics import Metrics
from ..vocabulary.errors import InputError
from ..vocabulary.language import _
from .answers import Refusal
from .classroom import Classroom, Group
from .files import Files
from .running import Runner
from .views import Views

USUAL_PORT = 8000


@dataclass(frozen=True)
class Settings:
    db: Location = None
    bench: Path | None = None
    host: str = "127.0.0.1"
    port: int = USUAL_PORT
    simulate: bool = False  # opens a class
    lang: str | None = None  # of a request that names none

    @property
    def loopback(self) -> bool:
        return is_loopback(self.host)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _owner_token() -> str:
    """A service that others poll needs one that outlives a restart."""
    token = os.environ.get("MESURAGE_TOKEN") or secrets.token_urlsafe(24)
    if not re.fullmatch(r"[A-Za-z0-9_-]{24,200}", token):
        raise InputError(
            _("MESURAGE_TOKEN needs 24 to 200 letters, digits, - or _. Change it, or unset it.")
        )
    return token


class ServerState:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.token = _owner_token()
        self.classroom = Classroom() if settings.simulate else None
        # In a class too, or a student at this computer could drop their token and be the owner.
        self.needs_token = settings.simulate or not settings.loopback
        measures = settings.simulate or settings.bench is not None or not server_of(settings.db)
        self.database = Database(settings.db, create=measures)
        self.runner = Runner(self.database)
        self.views = Views()
        self.metrics = Metrics(self.database)
        self.files = Files(settings.db)
        self.starting = CapacityLimiter(1)  # groups' runs are set up in turn
        self.busy: Counter[tuple[str, Group | None]] = Counter()

    @contextmanager
    def one_of(self, most: int, kind: str, group: Group | None, too_many: str) -> Iterator[None]:
        """Holds one of a caller's places. Only for the event loop, so it needs no lock."""
        if self.busy[kind, group] >= most:
            raise Refusal(429, too_many)
        self.busy[kind, group] += 1
        try:
            yield
        finally:
            self.busy[kind, group] -= 1

    def close(self) -> None:
        self.runner.close()
        self.views.close()
        self.files.close()
        self.database.close()


async def state_of(request: Request) -> ServerState:
    state: ServerState = request.app.state.server
    return state


State = Annotated[ServerState, Depends(state_of)]
