"""Closing a console window on Windows ends the process before any signal handler can run."""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_ENDS = (2, 5, 6)  # CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT and CTRL_SHUTDOWN_EVENT


@contextmanager
def before_closing(act: Callable[[], None]) -> Iterator[None]:
    """Windows calls `act` in a thread of its own, and waits about five seconds for it."""
    if sys.platform == "win32":

        def notice(event: int) -> bool:
            if event in _ENDS:
                act()
            return False  # the other handlers still have their turn

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(notice)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)
    else:
        yield
