"""A run as a person or a program watches it. Everything shown has been committed."""

import json
import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..acquisition.opening import Options
from ..acquisition.session import Session
from ..acquisition.store.readings import Follower
from ..api.acquiring import acquire
from ..api.monitoring import Watcher
from ..config.bench import Bench
from ..publishing.as_json import as_json as json_line
from ..publishing.results import Results
from ..vocabulary.language import _
from ..vocabulary.writing import Style
from .console import err, is_terminal
from .display import save, show


def watch(
    bench: Bench,
    options: Options,
    style: Style,
    *,
    db: str | None,
    stream: bool,
    as_json: bool,
    plot: str | None,
    report: str | None,
    trace: str | None,
    details: Mapping[str, Any] | None = None,
) -> Results:
    """Run the bench, and show its results. `details` are further keys for their JSON."""
    with ExitStack() as stack:
        watchers: list[Watcher] = [stack.enter_context(_stop_on_signals())]
        if trace:
            from ..drivers.trace import tracing

            stack.enter_context(tracing(Path(trace)))
        if stream:
            watchers.append(_Stream())
        if bench.asks and not options.simulate:
            manual = (name for name, i in bench.instruments.items() if i.address.kind == "manual")
            err(
                _("Type each reading as the meter shows it, with its last zeros. q ends the run.")
                if any(map(bench.read_on, manual))
                else _("Set the source at each point, as you are asked. q ends the run.")
            )
        elif is_terminal(sys.stderr) and not (stream and is_terminal(sys.stdout)):
            from .progress import LiveProgress

            watchers.append(stack.enter_context(LiveProgress()))
        results = acquire(bench, options, db, style, watchers)
    results.details |= details or {}
    if stream and as_json:
        sys.stdout.write(json_line(results.as_dict()) + "\n")
    elif stream:
        sys.stderr.write(f"{results}\n")  # standard output stays one JSON line for each reading
    else:
        show(results, as_json=as_json)
    save(results, plot, report, db)
    return results


class _Stream:
    """Reads the store, not a queue, so that a slow reader costs neither memory nor readings."""

    def __init__(self) -> None:
        self._follower: Follower | None = None

    def __call__(self, session: Session, _final: bool) -> None:
        self._follower = self._follower or Follower(session.run, session.earlier)
        for reading in self._follower.fresh():
            sys.stdout.write(json.dumps(reading.record()) + "\n")
        sys.stdout.flush()


@contextmanager
def _stop_on_signals() -> Iterator[Watcher]:
    """Once a run has begun, a signal only asks it to end: no write is ever cut short."""
    sessions: list[Session] = []

    def stop(_number: int, _frame: object) -> None:
        if not sessions:
            raise KeyboardInterrupt
        sessions[0].stop()
        if sessions[0].questions.open:  # nothing else gets out of input()
            raise KeyboardInterrupt

    def watcher(session: Session, _final: bool) -> None:
        sessions[:] = [session]

    earlier: dict[int, Any] = {}
    if threading.current_thread() is threading.main_thread():
        names = ("SIGINT", "SIGTERM", "SIGBREAK")
        numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
        earlier = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield watcher
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
