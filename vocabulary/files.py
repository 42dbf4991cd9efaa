"""Writing a file so that it is whole or untouched, whatever happens."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex
from typing import BinaryIO

from .errors import MesurageError
from .language import _
from .text import system_reason


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """The file takes its place once the block has ended well."""
    target = path.resolve()
    draft = target.parent / f".{target.name[:100]}.{token_hex(4)}.tmp"
    try:
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            with path.open("wb") as file:
                yield file
            return
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise MesurageError(
            _(
                "{path} cannot be written ({reason}). Check its folder, or choose another name.",
                path=path,
                reason=system_reason(error),
            )
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
