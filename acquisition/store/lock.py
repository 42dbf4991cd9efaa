"""Who drives a run. The system lets go of this lock when its process dies, however it dies."""

from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ...vocabulary.errors import StoreError
from ...vocabulary.language import _
from ...vocabulary.text import system_reason
from .database import Database


class RunLock:
    def __init__(self, database: Database, uid: str) -> None:
        self._path = Path(f"{database.path}-{uid[:12]}.lock")
        self._lock = FileLock(self._path, thread_local=False)

    def take(self) -> bool:
        try:
            self._lock.acquire(timeout=0.5)  # long enough to outlast someone's `is_held`
        except Timeout:
            return False
        except OSError as error:
            raise StoreError(
                _(
                    "{path} cannot be written ({reason}). Name a database elsewhere with --db.",
                    path=self._path,
                    reason=system_reason(error),
                )
            ) from error
        return True

    def release(self) -> None:
        self._lock.release()
        with suppress(OSError):
            self._path.unlink()

    def is_held(self) -> bool:
        if not self._path.exists():
            return False
        try:
            with self._lock.acquire(timeout=0):
                return False
        except OSError:  # Timeout is one; so is another user's file, which we cannot test
            return True
