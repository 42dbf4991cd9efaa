"""The last resort for readings that the database would not take."""

import json
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..vocabulary.errors import MesurageError, StoreError
from ..vocabulary.files import replacing
from ..vocabulary.language import _
from .store.readings import StoredReading
from .store.runs import Run


def rescue(run: Run, readings: Sequence[StoredReading], cause: StoreError | None) -> StoreError:
    """Save them wherever there is room, and give the error that says where."""
    name = f"mesurage-run-{run.id}-{readings[0].time}.jsonl"
    text = "".join(json.dumps(reading.record()) + "\n" for reading in readings)
    outcome = _("{count} readings could not be saved anywhere.", count=len(readings))
    for folder in (
        lambda: Path(run.database.name).parent,
        Path.cwd,
        Path.home,
        tempfile.gettempdir,
    ):
        with suppress(OSError, MesurageError):
            path = Path(folder(), name)
            with replacing(path) as file:
                file.write(text.encode("utf-8"))
            outcome = _("{count} readings are saved in {path}.", count=len(readings), path=path)
            break
    return StoreError(f"{cause or ''} {outcome}".strip())
