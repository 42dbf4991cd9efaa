"""Copying a bench's runs to the central database: once, all along, or during one run."""

import logging
import threading
import time
from contextlib import closing, suppress
from contextvars import copy_context
from typing import TYPE_CHECKING, Any

from ..acquisition.store.database import Database, Location, need_postgres
from ..config.central import Server, bench_name, parse_server
from ..vocabulary.errors import InputError, MesurageError, StoreError
from ..vocabulary.language import _, language
from ..vocabulary.writing import choose_style

if TYPE_CHECKING:
    from ..acquisition.session import Session

EVERY_SECONDS = 1.0
RETRY_SECONDS = 2.0
LAST_SYNC_SECONDS = 5.0  # how long the end of a run waits for the server

log = logging.getLogger("mesurage")


def sync(
    url: str,
    *,
    follow: bool = False,
    name: str | None = None,
    db: Location = None,
    lang: str | None = None,
) -> list[dict[str, Any]]:
    """Copy what is new to a PostgreSQL database, and list the runs that changed there.

    With `follow`, go on until an interrupt, whether the server is there or not.
    """
    with (
        language(choose_style(lang).lang),
        closing(_Courier(parse_server(url), bench_name(name))) as courier,
        Database(db, create=follow) as database,
    ):
        if database.server:
            raise InputError(_("Sync starts from a bench's own file. Give its path with --db."))
        if follow:
            with suppress(KeyboardInterrupt):
                courier.follow(database)
        else:
            courier.deliver(database)
        if courier.refusals:
            raise StoreError("\n".join(courier.refusals.values()))
        return list(courier.changed.values())


class _Courier:
    def __init__(self, server: Server, bench: str) -> None:
        need_postgres()
        from ..acquisition.store.syncing import Syncer

        self._syncer = Syncer(server, bench)
        self.changed: dict[int, dict[str, Any]] = {}
        self.refusals: dict[int, str] = {}
        self._problems, self._told = set[str](), set[int]()

    def close(self) -> None:
        self._syncer.close()

    def deliver(self, database: Database, like: int | None = None) -> None:
        for run, step in self._syncer.steps(database, like):
            if step.verdict == "diverged":
                self.refusals[run.id] = _(
                    "Run {run} was not copied: central run {other} is the same run, continued "
                    "differently in another copy of this database file. Nothing was mixed. Keep "
                    "this file, or sync it to another database.",
                    run=run.id,
                    other=step.run,
                )
            elif step.verdict != "behind":
                record = {"run": run.id, "central_run": step.run, "readings": 0}
                self.changed.setdefault(run.id, record)["readings"] += step.readings

    def follow(self, database: Database) -> None:
        from ..acquisition.store.central_schema import Unfit

        while True:
            failure = self.attempt(database, fatal=(Unfit,))
            time.sleep(RETRY_SECONDS if failure else EVERY_SECONDS)

    def attempt(
        self, database: Database, like: int | None = None, fatal: tuple[type[Exception], ...] = ()
    ) -> Exception | None:
        """Deliver, and log each cause of failure once until it succeeds."""
        failure = None
        try:
            self.deliver(database, like)
        except fatal:
            raise
        except Exception as error:
            failure = error
        for run in self.refusals.keys() - self._told:
            self._told.add(run)
            log.warning("%s", self.refusals[run])
        problem = str(failure) if isinstance(failure, MesurageError) else repr(failure)
        if failure and problem not in self._problems:
            self._problems.add(problem)
            log.warning("%s %s", problem, _("The readings stay on this bench meanwhile."))
        elif self._problems and not failure:
            self._problems.clear()
            log.info("%s", _("The central database has caught up."))
        return failure


class CentralCopy:
    """A run's watcher. All that meets the server is on another thread, so it delays nothing."""

    def __init__(self, server: Server, bench: str) -> None:
        self._courier, self._name = _Courier(server, bench), server.name
        self._thread: threading.Thread | None = None
        self._ended, self._whole = threading.Event(), threading.Event()

    def __call__(self, session: "Session", final: bool) -> None:
        if not self._thread:
            work = (self._keep_up, session.run.database.name, session.run.id)
            self._thread = threading.Thread(
                target=copy_context().run, args=work, name="sync", daemon=True
            )
            self._thread.start()

    def close(self) -> None:
        """Also after a run that failed, whose outcome is worth sending."""
        self._ended.set()
        if not self._thread:
            return
        with suppress(KeyboardInterrupt):
            self._thread.join(LAST_SYNC_SECONDS)
        if not self._whole.is_set():
            message = _(
                "{database} may lack the end of this run. The next run of this bench file will "
                "send it, as would: mesurage sync",
                database=self._name,
            )
            log.warning("%s", message)

    def _keep_up(self, file: str, run: int) -> None:
        # Its own connections: the run's are closed without waiting for this thread.
        with suppress(StoreError), closing(self._courier), Database(file) as database:
            while not self._ended.is_set():
                failure = self._courier.attempt(database, run)
                self._ended.wait(RETRY_SECONDS if failure else EVERY_SECONDS)
            # Twice: the first may only find that the server had restarted.
            if any(not self._courier.attempt(database, run) for _try in range(2)):
                self._whole.set()
