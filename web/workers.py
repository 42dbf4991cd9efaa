"""Heavy work in other processes, of low priority, so that it never delays a reading.

A thread would share the interpreter with the pollers, and could not be stopped.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import LifoQueue
from typing import Any, TypeVar, cast

from ..vocabulary.errors import InputError, MesurageError, StoreError
from ..vocabulary.language import _

T = TypeVar("T")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Workers:
    """Each process starts when it is first needed, and ends with its parent."""

    def __init__(self, count: int, seconds: float) -> None:
        self.seconds = seconds
        self._idle = LifoQueue[subprocess.Popen[bytes] | None]()  # the warm one is taken first
        for _one in range(count):
            self._idle.put(None)

    def run(self, function: Callable[..., T], *arguments: object) -> T:
        """Waits for a free process. The function, its arguments and its answer are pickled."""
        process = self._idle.get()
        try:
            if process and process.poll() is not None:
                _end(process)
                process = None
            process = process or _start()
            answer, error = self._ask(process, (function, arguments))
        finally:
            self._idle.put(process)
        if error:
            raise error
        return cast(T, answer)

    def close(self) -> None:
        """End the idle processes. Later work starts new ones."""
        with self._idle.mutex:
            for process in filter(None, self._idle.queue):
                _end(process)

    def _ask(self, process: subprocess.Popen[bytes], job: object) -> tuple[Any, Exception | None]:
        assert process.stdin and process.stdout
        deadline = threading.Timer(self.seconds, process.kill)
        deadline.daemon = True
        deadline.start()
        try:
            pickle.dump(job, process.stdin)
            process.stdin.flush()
            answer, error = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as cause:
            _end(process)
            raise InputError(
                _(
                    "The calculation was stopped: the page allows {seconds} s. Use fewer draws or "
                    "points, or the command line.",
                    seconds=f"{self.seconds:g}",
                )
            ) from cause
        finally:
            deadline.cancel()
        return answer, error


def _start() -> subprocess.Popen[bytes]:
    flags = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)
    flags |= getattr(subprocess, "CREATE_NO_WINDOW", 0)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],  # -P: a student's numbers.py shadows nothing
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | _ONE_THREAD,
        creationflags=flags,
    )


def _end(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError), process:
        process.kill()


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's
    if sys.platform != "win32":
        os.nice(10)
    jobs, answers = sys.stdin.buffer, sys.stdout.buffer
    with Path(os.devnull).open(encoding="utf-8") as sys.stdin, suppress(EOFError, BrokenPipeError):
        sys.stdout = sys.stderr
        while True:
            answers.write(pickle.dumps(_attempt(*pickle.load(jobs))))
            answers.flush()


def _attempt(
    function: Callable[..., object], arguments: tuple[object, ...]
) -> tuple[object, Exception | None]:
    try:
        return function(*arguments), None
    except MesurageError as error:
        kinds = (InputError, StoreError, MesurageError)  # their subclasses may not unpickle
        return None, next(kind for kind in kinds if isinstance(error, kind))(str(error))
    except Exception:
        return None, RuntimeError(traceback.format_exc())


if __name__ == "__main__":
    _serve()
