"""The runs that this server drives. Each has its own thread, so no browser holds one up."""

import logging
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass, field

from ..acquisition.exclusive import claim_instruments
from ..acquisition.opening import Options
from ..acquisition.session import Session
from ..acquisition.store.database import Database
from ..api.acquiring import supervise
from ..api.monitoring import monitoring
from ..api.sweeps import check_fit
from ..config.bench import Bench
from ..vocabulary.errors import MesurageError
from ..vocabulary.language import _
from ..vocabulary.writing import Style
from .answers import Refusal
from .classroom import Group
from .limits import MAX_GROUP_RUNS, MAX_RUNNING

TICK_SECONDS = 0.2

log = logging.getLogger("mesurage")


@dataclass(eq=False)
class _Job:
    group: Group | None
    experiment: str | None
    session: Session | None = None  # None while it connects
    done: threading.Event = field(default_factory=threading.Event)


class Runner:
    def __init__(self, database: Database) -> None:
        self.closing = False
        self._database = database
        self._jobs: tuple[_Job, ...] = ()  # replaced whole, so that reading it needs no lock
        self._lock = threading.Lock()

    def start(
        self,
        bench: Bench,
        options: Options,
        style: Style,
        group: Group | None = None,
        experiment: str | None = None,
    ) -> int:
        """The number of the new run, once its instruments have answered."""
        if bench.fit:
            check_fit(bench, bench.fit)
        job = _Job(group, experiment)
        started: Future[int] = Future()
        work = (self._drive, job, bench, options, style, started)
        with self._lock:
            self._admit(job)
            threading.Thread(target=copy_context().run, args=work, name="run").start()
            self._jobs += (job,)
        return started.result()

    @property
    def storing(self) -> bool:
        """Whether the database takes the readings of every run."""
        return not any(job.session and job.session.recorder.trouble for job in self._jobs)

    def session(self, run: int) -> Session | None:
        return next((j.session for j in self._jobs if j.session and j.session.run.id == run), None)

    def stop(self, run: int, patience: float = 0.0) -> bool:
        """Whether this server was driving it."""
        for job in self._jobs:
            if job.session and job.session.run.id == run:
                job.session.stop()
                job.done.wait(patience)
                return True
        return False

    def stop_all(self) -> None:
        """No run starts after this. It takes no lock, so a signal handler may call it."""
        self.closing = True
        for job in self._jobs:
            if job.session:
                job.session.stop()

    def close(self) -> None:
        with self._lock:
            self.stop_all()
        for job in self._jobs:
            job.done.wait()

    def _admit(self, job: _Job) -> None:
        own = [other for other in self._jobs if other.group is job.group]
        if self.closing:
            raise Refusal(503, _("The server is stopping."))
        if job.group and own:
            raise Refusal(409, _("Your group is already measuring. Stop that run first."))
        if job.group and len(job.group.runs) >= MAX_GROUP_RUNS:
            problem = _("A group makes {most} runs at most. Tell the teacher.", most=MAX_GROUP_RUNS)
            raise Refusal(429, problem)
        if len(own) >= MAX_RUNNING:
            raise Refusal(429, _("{most} runs are under way. Stop one first.", most=MAX_RUNNING))

    def _drive(
        self, job: _Job, bench: Bench, options: Options, style: Style, started: Future[int]
    ) -> None:
        try:
            with (
                self._holding(job),
                claim_instruments(bench, options, self._database),
                monitoring(bench, style) as monitors,
            ):
                job.session = session = Session(bench, self._database, options)
                if job.group:
                    job.group.add_run(session.run.id, job.experiment, options.circuit_seed or 0)
                if self.closing:
                    session.stop()
                started.set_result(session.run.id)
                supervise(session, monitors, TICK_SECONDS)
        except BaseException as error:
            if not started.done():
                started.set_exception(error)
                return
            problem = str(error) if isinstance(error, MesurageError) else repr(error)
            log.error("%s", _("Run {run} failed: {why}", run=started.result(), why=problem))

    @contextmanager
    def _holding(self, job: _Job) -> Iterator[None]:
        try:
            yield
        finally:
            with self._lock:
                self._jobs = tuple(other for other in self._jobs if other is not job)
            job.done.set()
