"""Listening, and leaving in order."""

import asyncio
import errno
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from importlib import import_module
from typing import Self

import uvicorn

from ..acquisition.awake import keep_awake
from ..config.experiments import experiments
from ..config.overrides import load_bench
from ..vocabulary.errors import InputError, MesurageError, quote
from ..vocabulary.language import _
from ..vocabulary.text import system_reason
from .app import create_app
from .state import ServerState, Settings

LAST_ANSWER_SECONDS = 3
# Each step of a commit waits this long for a thread that is computing. Python's own is 5 ms.
SWITCH_SECONDS = 0.0005
_ENDS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


class Server:
    """Holds its port from the start. On leaving, every run that it started has ended."""

    def __init__(self, settings: Settings) -> None:
        if settings.bench:
            load_bench(settings.bench)  # its mistakes are told at once
        with ExitStack() as held:
            self._socket = held.enter_context(_listen(settings.host, settings.port))
            port = self._socket.getsockname()[1]
            app = create_app(replace(settings, port=port))
            self.state: ServerState = app.state.server
            held.callback(self.state.close)
            config = uvicorn.Config(
                app,
                log_config=None,
                access_log=False,  # a line would hold the token
                proxy_headers=False,
                server_header=False,
                lifespan="off",
                timeout_keep_alive=75,  # longer than clients keep one, or a request could be cut
                ws="none",
                timeout_graceful_shutdown=LAST_ANSWER_SECONDS,
            )
            self._uvicorn = _Uvicorn(config)
            self._held = held.pop_all()
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
        self.url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._held.close()

    def run(self, ready: Callable[[], None] = lambda: None) -> None:
        """Until `stop`, or a signal if this is the main thread."""
        if threading.current_thread() is threading.main_thread():
            self._take_the_process()
            if self.state.classroom:
                _warm_up()
                self._held.enter_context(keep_awake())
        ready()
        try:
            asyncio.run(self._uvicorn.serve([self._socket]))
        finally:
            self.state.runner.close()  # while a second Ctrl-C still cannot cut it short

    def stop(self) -> None:
        if not self._uvicorn.should_exit:  # a second signal may come inside the first
            self._uvicorn.should_exit = True
            self.state.runner.stop_all()

    def _take_the_process(self) -> None:
        self._held.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(SWITCH_SECONDS)
        for end in (getattr(signal, name) for name in _ENDS if hasattr(signal, name)):
            if end.name != "SIGHUP" or signal.getsignal(end) != signal.SIG_IGN:  # as by nohup
                before = signal.signal(end, lambda *_signal: self.stop())
                self._held.callback(signal.signal, end, before)


class _Uvicorn(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Uvicorn's handlers raise the signal again, which would kill the runs unfinished."""
        yield


def _warm_up() -> None:
    """What a first run would load, while forty groups that start together waited for it."""
    for module in ("acquisition.simulation", "drivers.links.visa", "drivers.links.serial_port"):
        import_module(f"..{module}", __package__)
    for one in experiments():
        one.bench()


def show_in_browser(link: str) -> None:
    """Only for a person at a desktop: elsewhere a text browser would take the terminal."""
    desktop = sys.platform in ("win32", "darwin") or {"DISPLAY", "WAYLAND_DISPLAY"} & {*os.environ}
    if desktop and sys.stdout.isatty():
        threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()


def _listen(host: str, port: int) -> socket.socket:
    if not 0 <= port < 65536:
        raise InputError(_("A port is a number from 0 to 65535."))
    try:
        if not host.strip():  # which the system takes for every interface
            raise OSError(errno.EADDRNOTAVAIL, os.strerror(errno.EADDRNOTAVAIL))
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=512)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            problem = _(
                "Port {port} is in use, perhaps by another Mesurage. Stop that program, or choose "
                "another port with --port.",
                port=port,
            )
        else:
            problem = _(
                "Mesurage cannot listen on {host}, port {port} ({reason}). Check --host and "
                "--port.",
                host=quote(host),
                port=port,
                reason=system_reason(error) if isinstance(error, OSError) else error,
            )
        raise MesurageError(problem) from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # connections inherit it
    return listener
