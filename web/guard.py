"""What every request passes first: its language, its Host and Origin, and its size."""

import ipaddress
import re
import socket

from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ..vocabulary.language import LANGUAGES, _, language
from .answers import Refusal, refusal
from .limits import MAX_REQUEST_BYTES
from .state import Settings, is_loopback

_HEADERS = {
    # Plotly and the working write their styles inline. Scripts never are.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",  # a link may hold a token
}


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        own = socket.gethostname().lower()
        self._names = {settings.host.lower(), own, f"{own.partition('.')[0]}.local"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        api = scope["path"].startswith("/api/") or scope["path"] in ("/metrics", "/health")
        headers = Headers(scope=scope)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                answer = MutableHeaders(scope=message)
                cache = {"Cache-Control": "no-store" if api else "no-cache"}
                for name, value in (_HEADERS | cache).items():
                    answer.setdefault(name, value)
            await send(message)

        asked = QueryParams(scope["query_string"]).get("lang")
        with language(asked if asked in LANGUAGES else self._settings.lang):
            try:
                self._check_sender(headers, api)
                receive = await _bounded(headers, receive)
            except Refusal as refused:
                await refusal(refused.status, str(refused))(scope, receive, send_guarded)
            else:
                await self._app(scope, receive, send_guarded)

    def _check_sender(self, headers: Headers, api: bool) -> None:
        host = headers.get("host", "").lower()
        found = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::[0-9]{1,5})?", host)
        if not found or not self._is_ours(found[1] or found[2]):
            raise Refusal(403, _("This server has another name. Use the link that it printed."))
        foreign = headers.get("origin", f"http://{host}").lower() != f"http://{host}"
        if foreign or (api and headers.get("sec-fetch-site") in ("cross-site", "same-site")):
            raise Refusal(403, _("Another site's page may not use this server."))

    def _is_ours(self, name: str) -> bool:
        """Anyone can point a name of their own at this computer, but not a number."""
        if is_loopback(name) or self._settings.loopback:
            return is_loopback(name)
        try:
            ipaddress.ip_address(name)
        except ValueError:
            return name in self._names
        return True


async def _bounded(headers: Headers, receive: Receive) -> Receive:
    """Reads the body first, since a chunked one does not say how long it is."""
    declared = headers.get("content-length", "0")
    size = int(declared) if declared.isdecimal() else 0
    body = bytearray()
    while max(size, len(body)) <= MAX_REQUEST_BYTES:
        message = await receive()
        body += message.get("body", b"")
        if not message.get("more_body") and len(body) <= MAX_REQUEST_BYTES:
            waiting = [{**message, "body": bytes(body)}]
            break
    else:
        problem = _("A request holds {most} bytes at most. Send less.", most=MAX_REQUEST_BYTES)
        raise Refusal(413, problem)

    async def replay() -> Message:
        return waiting.pop() if waiting else await receive()

    return replay
