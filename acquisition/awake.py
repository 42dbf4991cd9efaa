"""Keeping the computer from going to sleep during a run."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import copy_context

from ..vocabulary.language import _

DELAY_SECONDS = 30.0  # no computer sleeps sooner, and a short run is spared a slow import

log = logging.getLogger("mesurage")


@contextmanager
def keep_awake() -> Iterator[None]:
    done = threading.Event()
    thread = threading.Thread(target=copy_context().run, args=(_hold, done), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join(2)


def _hold(done: threading.Event) -> None:
    if done.wait(DELAY_SECONDS):
        return
    from wakepy import keep

    with keep.running(on_fail="pass") as mode:
        if not mode.active:
            log.info(_("This computer cannot be kept awake. If it can sleep, turn that off."))
        done.wait()
