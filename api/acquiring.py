"""Taking readings: one quantity, or a bench."""

import hashlib
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from ..acquisition.exclusive import claim_instruments
from ..acquisition.opening import Options
from ..acquisition.session import Session
from ..acquisition.store.database import Database, Location
from ..acquisition.store.runs import find_run
from ..config.bench import Bench
from ..config.overrides import Overrides, load_bench
from ..config.single import single_bench
from ..publishing.result import Result
from ..publishing.results import Results
from ..vocabulary.errors import StoreError
from ..vocabulary.language import language
from ..vocabulary.writing import Style, choose_style
from .keyboard import answer_questions
from .monitoring import Watcher, monitoring
from .stored import required, results_of

TICK_SECONDS = 0.02

Amount = str | float | None


def measure(
    address: str,
    *,
    model: str | None = None,
    function: str | None = None,
    range: Amount = None,
    channel: int | None = None,
    n: int | None = None,
    every: Amount = None,
    duration: Amount = None,
    burst: int | None = None,
    timeout: Amount = None,
    name: str | None = None,
    accuracy: str | None = None,
    reference: Amount = None,
    seed: int | None = None,
    db: Location = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
    **keys: Any,
) -> Result:
    """Read one quantity, ten times unless told otherwise. `keys` are those of a bench file."""
    style = choose_style(lang, convention, notation, k, coverage)
    keys |= {"model": model, "function": function, "range": range, "channel": channel}
    keys |= {"count": n, "every": every, "duration": duration, "timeout": timeout}
    keys |= {"accuracy": accuracy, "reference": reference, "burst": burst}
    with language(style.lang):
        results = acquire(single_bench(address, name, keys), Options(seed=seed), db, style)
    results[0].warnings = [*results[0].warnings, *results.warnings]
    return results[0]


def run(
    bench: str | os.PathLike[str],
    *,
    simulate: bool = False,
    resume: bool = False,
    seed: int | None = None,
    n: int | None = None,
    duration: Amount = None,
    speed: float = 1.0,
    independent: bool = False,
    db: Location = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
) -> Results:
    """Run a bench file. An interrupt ends it, and gives the results so far."""
    style = choose_style(lang, convention, notation, k, coverage)
    with language(style.lang):
        loaded = load_bench(Path(bench), Overrides({"count": n, "duration": duration}, independent))
        return acquire(loaded, Options(simulate, seed, speed, source_of(bench), resume), db, style)


def source_of(bench: str | os.PathLike[str]) -> str:
    """Tells bench files apart, without putting anyone's folders in a database."""
    return hashlib.sha256(os.fsencode(Path(bench).resolve())).hexdigest()[:32]


def acquire(
    bench: Bench, options: Options, db: Location, style: Style, watchers: Sequence[Watcher] = ()
) -> Results:
    if bench.fit:
        from .sweeps import check_fit

        check_fit(bench, bench.fit)
    with (
        _unwinding_on_signals() if bench.sweep else nullcontext(),
        monitoring(bench, style) as monitors,
        Database(db, create=True) as database,
        claim_instruments(bench, options, database),
    ):
        session = Session(bench, database, options)
        supervise(session, [*watchers, *monitors, answer_questions])
        return required(results_of(find_run(database, session.run.id), style))


@contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """A signal that would end the process on the spot leaves it time to switch a source off."""

    def leave(number: int, _frame: object) -> None:
        raise SystemExit(128 + number)

    names = ("SIGTERM", "SIGHUP", "SIGBREAK")
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    allowed = threading.current_thread() is threading.main_thread()
    fatal = [n for n in numbers if allowed and signal.getsignal(n) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


def supervise(session: Session, watchers: Sequence[Watcher], tick: float = TICK_SECONDS) -> None:
    """See a run through to its end."""

    def look(final: bool = False) -> None:
        for watcher in watchers:
            with suppress(StoreError):  # the recorder reports it, and holds the readings
                watcher(session, final)

    try:
        with suppress(KeyboardInterrupt):
            look()
            while not session.wait(tick):
                look()
    finally:
        session.close(look)
    look(final=True)
