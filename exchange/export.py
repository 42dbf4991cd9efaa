"""A stored run as a file for another program."""

from collections.abc import Callable, Mapping
from typing import Any, BinaryIO, NamedTuple

from ..acquisition.store.runs import Run
from .writing.lines import FRENCH, PLAIN, write_csv, write_json
from .writing.pages import sources_of


class Format(NamedTuple):
    extension: str
    media_type: str


FORMATS = {
    "csv": Format(".csv", "text/csv"),
    "csv-fr": Format(".csv", "text/csv"),
    "regressi": Format(".txt", "text/plain"),
    "xlsx": Format(".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "json": Format(".json", "application/json"),
}


def write_run(
    run: Run, format: str, file: BinaryIO, results: Callable[[], Mapping[str, Any]]
) -> None:
    """`file` need not be seekable. `results` gives what `--json` prints, and is called only for
    the formats that hold it."""
    sources = sources_of(run)
    if format in ("csv", "csv-fr"):
        write_csv(sources, file, PLAIN if format == "csv" else FRENCH)
    elif format == "regressi":
        from .writing.regressi import write_regressi

        write_regressi(run, sources, file)
    elif format == "json":
        write_json(sources, {**results(), "quantities": _quantities(run)}, file)
    else:
        from .writing.workbook import write_workbook

        write_workbook(sources, {**results(), "quantities": _quantities(run)}, file)


def _quantities(run: Run) -> list[dict[str, str]]:
    return [
        {
            "name": name,
            "model": run.instruments[quantity.instrument].model.id,
            "function": quantity.setup.function,
            "accuracy": str(quantity.section.data.get("accuracy", "")),
            "identity": run.instruments[quantity.instrument].identity,
        }
        for name, quantity in run.bench.measured.items()
    ]
